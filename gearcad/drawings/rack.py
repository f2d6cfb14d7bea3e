"""Views of a rack: from the front, and across a gap."""

import shapely

from gearcad.drawings import bodies
from gearcad.drawings import dimensions as dimension
from gearcad.drawings.dimensions import FIRST, STEP
from gearcad.drawings.sketch import FINE, OPAQUE, Sketch
from gearcad.drawings.view import View
from gearcad.solids.rack import contour
from gearengine.gears.rack import Rack


def views(view: View, teeth: Rack) -> Sketch:
    rack, sketch, back = teeth, Sketch(), teeth.tip_height - teeth.height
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


def section(view: View, rack: Rack, facing: int = 1) -> Sketch:
    """The reference line is at y = 0, and the teeth point up if `facing` is 1, down if -1."""
    sketch, root = Sketch(), -facing * rack.root_depth
    bar = shapely.box(0, facing * (rack.tip_height - rack.height), rack.face_width, root)
    bodies.draw_cut(sketch, bodies.scaled(view, bar))
    sketch.box(view.at(0, root), view.at(rack.face_width, facing * rack.tip_height), OPAQUE)
    dimension.center_line(sketch, 0, view.at(rack.face_width, 0))
    return sketch


def size(rack: Rack) -> complex:
    """The true width and height of `views`, as x + iy."""
    return complex(rack.length + rack.face_width, rack.height)


def silhouette(rack: Rack) -> shapely.Polygon:
    """What `section` covers, in true size."""
    return shapely.box(0, rack.tip_height - rack.height, rack.face_width, rack.tip_height)
