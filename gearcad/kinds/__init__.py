"""One module for each kind of design: it hands a design file to the engine."""
