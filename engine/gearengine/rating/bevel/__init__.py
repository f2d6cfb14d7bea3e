"""The rating of bevel gears after ISO 10300:2023, method B1."""
