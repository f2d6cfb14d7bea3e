"""A finished design as parts, where they sit, and which gears mesh."""
