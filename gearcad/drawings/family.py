"""What a family of teeth provides to draw a `ToothedPart`."""

from collections.abc import Iterable
from importlib import import_module
from typing import Protocol, TypeAlias

import shapely

from gearcad.drawings.sketch import Sketch
from gearcad.drawings.view import View
from gearengine.gears.teeth import Teeth

DataRow: TypeAlias = tuple[str, str, str]
"""A row of the gear data table: what it is, its symbol, and its value."""


class DrawingFamily(Protocol):
    """The module `drawings/<family>.py`. Each function takes teeth of its own family."""

    CENTER_DISTANCE: str
    """What the gear data table calls the center distance of a mesh that drives these teeth."""

    def views(self, view: View, teeth: Teeth, /) -> Sketch:
        """The dimensioned views for the part's own drawing."""

    def size(self, teeth: Teeth, /) -> complex:
        """The true width and height of `views` without their dimensions, as x + iy in mm."""

    def section(self, view: View, teeth: Teeth, /) -> Sketch:
        """The part as the assembly's developed section cuts it."""

    def silhouette(self, teeth: Teeth, /) -> shapely.Polygon:
        """The area that `section` covers, in true size."""

    def size_rows(self, view: View, teeth: Teeth, /) -> Iterable[DataRow]:
        """The rows of the gear data table that give the teeth's sizes."""

    def notes(self, teeth: Teeth, /) -> Iterable[str]:
        """The family's own notes for the part's drawing."""


def drawing_family(teeth: Teeth) -> DrawingFamily:
    """The module that draws these teeth."""
    return import_module(f"gearcad.drawings.{teeth.family}")
