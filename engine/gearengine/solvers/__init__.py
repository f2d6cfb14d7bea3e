"""General optimizers. They share the interface in `problem` and know nothing of gears."""
