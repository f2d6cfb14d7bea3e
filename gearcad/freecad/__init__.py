"""The FreeCAD workbench.

`workbench/` is copied into FreeCAD and runs in its Python, so it imports nothing of gearcad.
It starts `server.py` in gearcad's Python, and exchanges lines of JSON with it.
"""
