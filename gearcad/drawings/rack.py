"""What drawings show of a rack: the `DrawingFamily` of its teeth."""

from collections.abc import Iterator

import shapely

from gearcad.drawings import bodies
from gearcad.drawings import dimensions as dimension
from gearcad.drawings.dimensions import FIRST, STEP
from gearcad.drawings.family import DataRow
from gearcad.drawings.sketch import FINE, OPAQUE, Sketch
from gearcad.drawings.view import View
from gearcad.solids.rack import contour
from gearengine.gears.rack import Rack

CENTER_DISTANCE = "Axis to rack's reference line"


def views(view: View, rack: Rack) -> Sketch:
    """The rack from the front, and its section across a gap."""
    sketch, back = Sketch(), rack.tip_height - rack.height
    sketch.contour(contour(rack), view.scale, FINE)
    dimension.center_line(sketch, 0, view.at(rack.length, 0))
    left, right, below = view.at(0, back), view.at(rack.length, back), view.scale * back - FIRST
    dimension.horizontal(sketch, left, right, below, view.length(rack.length))
    if rack.teeth > 1:
        first, second = (view.at(n * rack.pitch, rack.tip_height) for n in (0.5, 1.5))
        dimension.horizontal(sketch, second, first, first.imag + FIRST, view.length(rack.pitch))

    end = section(view, rack)
    left, right = view.at(0, back), view.at(rack.face_width, back)
    dimension.horizontal(end, left, right, below, view.length(rack.face_width))
    for row, y in enumerate((0.0, rack.tip_height)):
        x = right.real + FIRST + row * STEP
        dimension.vertical(end, right, view.at(rack.face_width, y), x, view.length(y - back))
    sketch.add(end, sketch.right + 14 - end.left)
    return sketch


def section(view: View, rack: Rack) -> Sketch:
    """A cut across a gap, with the reference line at y = 0 and the teeth upward."""
    sketch, root = Sketch(), -rack.root_depth
    bar = shapely.box(0, rack.tip_height - rack.height, rack.face_width, root)
    bodies.draw_cut(sketch, bodies.scaled(view, bar))
    sketch.box(view.at(0, root), view.at(rack.face_width, rack.tip_height), OPAQUE)
    dimension.center_line(sketch, 0, view.at(rack.face_width, 0))
    return sketch


def size(rack: Rack) -> complex:
    """The true width and height of `views`, as x + iy."""
    return complex(rack.length + rack.face_width, rack.height)


def silhouette(rack: Rack) -> shapely.Polygon:
    """What `section` covers, in true size."""
    return shapely.box(0, rack.tip_height - rack.height, rack.face_width, rack.tip_height)


def size_rows(view: View, rack: Rack) -> Iterator[DataRow]:
    """The rack's sizes for the gear data table."""
    yield "Pitch along the rack", "p_t", view.units.number(rack.pitch, "mm", 4)
    yield "Tooth depth", "h", view.units.number(rack.tip_height + rack.root_depth, "mm")
    yield "Normal tooth thickness", "s_n", view.units.number(rack.thickness_at(0.0), "mm")
    yield "Face width", "b", view.length(rack.face_width)


def notes(rack: Rack) -> list[str]:
    """For helical teeth, a note on which face is drawn."""
    return ["The teeth are drawn as they are on the rear face."] if rack.helix_angle else []
