"""Parts seen from the side, with no dimensions: cut open, or whole as shafts are."""

from typing import Any

import shapely
from shapely import affinity

from gearcad.drawings import shapes
from gearcad.drawings.dimensions import center_line
from gearcad.drawings.shapes import Band
from gearcad.drawings.sketch import (
    BLANK,
    CHAIN,
    FINE,
    FINE_OPAQUE,
    OPAQUE,
    THICK,
    THIN,
    THIN_SOLID,
    Sketch,
)
from gearcad.drawings.view import View
from gearengine.machine.parts import Part, Toothed


def is_drawn_whole(part: Part) -> bool:
    """ISO 128 leaves solid shafts and pins uncut."""
    return part.role in ("shaft", "pin") and part.bore is None


def scaled(view: View, shape: Any) -> Any:
    return affinity.scale(shape, view.scale, view.scale, origin=(0, 0))


def draw_cut(sketch: Sketch, shape: Any, rising: bool = True) -> None:
    """A cut face on paper, hatched more closely the thinner it is."""
    if shape.is_empty:
        return
    sketch.region(shape, BLANK)
    sketch.hatch(shape, min(max(0.6 * shape.area / shape.length, 1.0), 3.0), rising)
    sketch.region(shape, THICK)


def background(view: View, part: Part) -> Sketch:
    """What lies behind the plane of a section."""
    sketch, bands = Sketch(), shapes.bands_of(view.machine, part)
    sketch.region(scaled(view, shapes.silhouette(part, bands)))
    for y in shapes.bore_edges(part.bore) if part.bore else ():
        sketch.line([view.at(0, y), view.at(bands[-1].end, y)], THICK)
    for gear, start, end in view.machine.spans(part):
        if isinstance(gear, Toothed) and (web := gear.web):
            left, right = ((start + end + side * web.thickness) / 2 for side in (-1, 1))
            for half in (0.5, -0.5):
                inner, outer = half * web.inner_diameter, half * web.outer_diameter
                sketch.box(view.at(left, inner), view.at(right, outer))
    return sketch


def section(view: View, part: Part, rising: bool = True) -> Sketch:
    """What lies in the plane of a section."""
    sketch, bands = Sketch(), shapes.bands_of(view.machine, part)
    metal = scaled(view, shapes.cut_faces(view.machine, part, bands))
    if part.role == "circlip":
        sketch.region(metal, THIN_SOLID)
    elif part.role == "bearing":
        _bearing(sketch, metal)
    else:
        draw_cut(sketch, metal, rising)
    for band in bands:
        if band.core != band.radius:
            teeth = scaled(view, band.teeth())
            sketch.region(teeth)
            sketch.region(shapes.mirrored(teeth))
        _pitch_lines(sketch, view, band)
    for y, _ in shapes.hole_heights(part):
        pierced = [band for band in bands if band.radius > abs(y)] or bands
        center_line(sketch, view.at(pierced[0].start, y), view.at(pierced[-1].end, y))
    for hole in part.cross_holes:
        center_line(sketch, view.at(hole.z, 0), view.at(hole.z, radius_at(bands, hole.z)))
    return sketch


def whole(view: View, part: Part) -> Sketch:
    """From outside, without keyseats and cross holes."""
    sketch = Sketch()
    # Thick lines would run together in a groove that is drawn reduced.
    style = OPAQUE if view.scale >= 1 else FINE_OPAQUE
    for band in shapes.bands_of(view.machine, part):
        edge = [view.at(*point) for point in band.edge(band.radius)]
        sketch.polygon([*edge, *(point.conjugate() for point in reversed(edge))], style)
        for chamfer, point in zip(band.chamfers, edge[1:3], strict=True):
            if chamfer:
                sketch.line([point, point.conjugate()], FINE)
        if band.core != band.radius and not band.pitch_radius:
            for y in (band.core, -band.core):
                sketch.line([view.at(band.start, y), view.at(band.end, y)])
        _pitch_lines(sketch, view, band)
    return sketch


def broken_out(view: View, part: Part) -> Sketch:
    """Local sections around the keyseats of a shaft that is drawn whole, with +X up."""
    sketch, bands = Sketch(), shapes.bands_of(view.machine, part)
    metal = shapes.cut_faces(view.machine, part, bands)
    pockets, surroundings = [], []
    for seat in part.keyseats:
        top = radius_at(bands, seat.start + seat.length / 2)
        pockets.append(shapely.box(seat.start, seat.floor, seat.start + seat.length, top))
        surroundings.append(pockets[-1].buffer(0.4 * seat.floor, quad_segs=3))
    if pockets:
        around = scaled(view, shapely.union_all(surroundings) & metal)
        sketch.hatch(around, 1.2, rising=False)
        sketch.region(around, THIN)
        sketch.region(scaled(view, shapely.union_all(pockets)))
    return sketch


def radius_at(bands: list[Band], z: float) -> float:
    """At a shoulder, the larger one."""
    return max((b.radius for b in bands if b.start - 1e-9 <= z <= b.end + 1e-9), default=0.0)


def _pitch_lines(sketch: Sketch, view: View, band: Band) -> None:
    for y in (band.pitch_radius, -band.pitch_radius) if band.pitch_radius else ():
        sketch.line([view.at(band.start, y) - 2, view.at(band.end, y) + 2], CHAIN)


def _bearing(sketch: Sketch, rings: Any) -> None:
    """Two races and a ball, in the usual proportions."""
    for ring in shapely.get_parts(rings):
        left, bottom, right, top = ring.bounds
        middle, depth = (bottom + top) / 2, top - bottom
        radius = min(0.28 * depth, 0.36 * (right - left))
        sketch.region(ring)
        races = ring - shapely.box(
            left - 1, middle - 0.6 * radius, right + 1, middle + 0.6 * radius
        )
        sketch.hatch(races, 0.9)
        sketch.region(races, FINE)
        sketch.circle(complex((left + right) / 2, middle), radius, FINE_OPAQUE)
