"""The model of a machine: members, parts, meshes, positions and load cases."""
