"""What a family of teeth provides to be drawn: the module `drawings/<family>.py`."""

from collections.abc import Iterable
from importlib import import_module
from typing import Protocol, TypeAlias

import shapely

from gearcad.drawings.sketch import Sketch
from gearcad.drawings.view import View
from gearengine.gears.teeth import ShapedData, Teeth
from gearengine.machine.parts import Part, Toothed

DataRow: TypeAlias = tuple[str, str, str]
"""A row of the gear data table: what it is, its symbol, and its value."""


class DrawingFamily(Protocol):
    """For teeth that are a whole `ToothedPart`. Each function takes teeth of its own family."""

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


class ShapedDrawing(Protocol):
    """For `ShapedTeeth`. Each function takes the figures of teeth of its own family."""

    def data_rows(self, view: View, data: ShapedData, /) -> Iterable[DataRow]:
        """The rows of the gear data table, but for those of the mate."""

    def dimension(self, sketch: Sketch, view: View, data: ShapedData, start: float, /) -> None:
        """Add the family's own dimensions to the side view of a blank that starts at that z."""

    def notes(self, data: ShapedData, /) -> Iterable[str]:
        """The family's own notes for the part's drawing."""


def shaped_drawing(data: ShapedData) -> ShapedDrawing:
    """The module that draws the teeth with these figures."""
    return import_module(f"gearcad.drawings.{data.gear.family}")


def dimension_blanks(sketch: Sketch, view: View, part: Part) -> None:
    """Add to a part's side view the dimensions of each of its `ShapedTeeth`."""
    for section, start, _ in view.machine.spans(part):
        data = view.design.teeth[section.gear] if isinstance(section, Toothed) else None
        if isinstance(data, ShapedData):
            shaped_drawing(data).dimension(sketch, view, data, start)


def drawing_family(teeth: Teeth) -> DrawingFamily:
    """The module that draws these teeth."""
    return import_module(f"gearcad.drawings.{teeth.family}")
