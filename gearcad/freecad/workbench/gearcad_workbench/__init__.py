"""gearcad's designs as objects of a FreeCAD document. Saved documents name this package."""

from .design import build, insert
from .errors import GearcadError

__all__ = ["GearcadError", "build", "insert"]
