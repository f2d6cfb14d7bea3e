"""CadQuery solids of what the engine decided, and their triangles."""
