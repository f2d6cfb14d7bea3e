"""The geometry of teeth and of their meshes, with one module or folder for each family."""
