"""Many designs from one table: a catalog, or a parameter study."""
