"""From a request to a `Design`, with one module or folder for each kind of design."""
