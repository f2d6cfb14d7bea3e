"""The view from the left of a gear, cluster, spacer or carrier, with its bore and holes."""

import cmath
import math
from itertools import pairwise

from gearcad.drawings import dimensions as dimension
from gearcad.drawings import fits, geometric, shapes, symbols
from gearcad.drawings.dimensions import FIRST, Label
from gearcad.drawings.shapes import AxialSection
from gearcad.drawings.sketch import CHAIN, FINE, FINE_OPAQUE, OPAQUE, THICK, Sketch
from gearcad.drawings.symbols import BOX, Tolerance
from gearcad.drawings.view import TIMES, View
from gearcad.solids.contours import bore_contour, round_contour, tooth_contour
from gearengine.gears.teeth import ShapedData
from gearengine.machine.parts import Bore, Part, Round

UPRIGHT = 1j
"""Turns +X upward. Every outline is its own mirror image in the X axis."""


def end_view(view: View, shape: AxialSection) -> Sketch:
    """The view. Sections are drawn from the far end forward, each hiding what is behind it."""
    sketch, part = Sketch(), shape.part
    factor, radius = UPRIGHT * view.scale, view.scale * shape.radius
    for section in reversed(part.sections):
        if isinstance(section, Round):
            sketch.contour(round_contour(section), factor, OPAQUE)
            if section.chamfers[0] and not section.splines:
                sketch.circle(0, view.scale * (section.diameter / 2 - section.chamfers[0]), FINE)
            continue
        if isinstance(data := view.design.teeth[section.gear], ShapedData):
            blank = view.machine.shaped[section.gear].blank
            sketch.circle(0, view.scale * blank.diameter / 2, OPAQUE)
            for edge in {blank.outline[0][1], min(blank.outline)[1]} - {blank.diameter / 2}:
                sketch.circle(0, view.scale * edge)
            sketch.circle(0, view.scale * data.reference_diameter / 2, CHAIN)
            continue
        gear = view.machine.gears[section.gear]
        if section.outer_diameter:
            sketch.circle(0, view.scale * section.outer_diameter / 2)
        sketch.contour(tooth_contour(gear), factor, FINE_OPAQUE)
        sketch.circle(0, view.scale * abs(float(gear.reference_diameter)) / 2, CHAIN)
        for size in (section.web.inner_diameter, section.web.outer_diameter) if section.web else ():
            sketch.circle(0, view.scale * size / 2)
    labels = _holes(sketch, view, part)
    if part.bore:
        if part.bore.chamfer:
            sketch.circle(0, view.scale * (part.bore.diameter / 2 + part.bore.chamfer), FINE)
        sketch.contour(bore_contour(part.bore), factor, OPAQUE if part.bore.chamfer else THICK)
        labels += _dimension_bore(sketch, view, part, part.bore, radius)
    dimension.center_cross(sketch, 0, radius)
    dimension.labels_above(sketch, labels, sketch.top + 1)
    return sketch


def _holes(sketch: Sketch, view: View, part: Part) -> list[Label]:
    """Seen from the left, a part's +Y is on the right."""
    circles: dict[tuple[float, float], list[complex]] = {}
    for hole in part.holes:
        key = round(2 * math.hypot(hole.x, hole.y), 6), hole.diameter
        circles.setdefault(key, []).append(view.at(hole.y, hole.x))
    labels = []
    for (circle, diameter), centers in circles.items():
        radius = view.scale * diameter / 2
        sketch.circle(0, view.scale * circle / 2, CHAIN)
        for center in centers:
            sketch.circle(center, radius, OPAQUE)
            outward = radius * (center / abs(center) if center else 1j)
            dimension.center_line(sketch, center - outward, center + outward)
        angles = sorted(round(math.degrees(math.atan2(c.real, c.imag)), 3) % 360 for c in centers)
        size = view.diameter(diameter, fits.PRESSED_PIN if part.role == "carrier" else "")
        text = f"{len(centers)} {TIMES} {size} on {view.diameter(circle)}, {_spacing(angles)}"
        label = symbols.words(text)
        if part.role == "carrier" and view.design.meshes:
            label.add(_pin_hole_frames(view, part), label.right)
        point = max(centers, key=lambda c: c.imag) + radius * (0.6 + 0.8j)
        labels.append(Label((point, point + 3 + 4j), label))
    return labels


def _pin_hole_frames(view: View, carrier: Part) -> Sketch:
    """The holes' position, and above it their squareness, which keeps the planets parallel."""
    design, plate = view.design, carrier.sections[-1]
    zone = geometric.pin_position(design)
    frames = symbols.frame(view, Tolerance("position", zone, ("B", "A"), is_cylinder=True))
    depth = plate.length if isinstance(plate, Round) else 0.0
    if (square := geometric.pin_squareness(design, depth)) and square < zone:
        upper = symbols.frame(view, Tolerance("perpendicularity", square, ("B",), is_cylinder=True))
        frames.line([0, 1j * BOX])
        frames.add(upper, 1j * BOX)
    return frames


def _spacing(angles: list[float]) -> str:
    pitch = 360 / len(angles)
    if len(angles) > 1 and all(abs(b - a - pitch) < 0.002 for a, b in pairwise(angles)):
        return "equally spaced" + (f" from {angles[0]:g}°" if angles[0] else "")
    return "at " + ", ".join(f"{angle:g}°" for angle in angles)


def _dimension_bore(
    sketch: Sketch, view: View, part: Part, bore: Bore, outside: float
) -> list[Label]:
    level, radius = outside + FIRST, bore.diameter / 2
    low, high = shapes.bore_sides(bore)

    def across(width: float, fit: str) -> None:
        right, left = view.at(width / 2, high), view.at(-width / 2, high)
        dimension.horizontal(sketch, left, right, level, view.length(width, fit))

    def upward(text: str) -> None:
        dimension.vertical(sketch, view.at(0, high), view.at(0, low), level, text)

    if bore.splines:
        across(bore.splines.width, fits.HUB.width)
        land = cmath.rect(view.scale * radius, math.pi / 2 - math.pi / bore.splines.count)
        return [
            Label(
                (land, land * (1 + 5 / abs(land))),
                symbols.words(fits.HUB.designation(view, bore.splines)),
            )
        ]
    if bore.keyway:
        across(bore.keyway.width, fits.keyway_fit(view.machine, part))
        if not geometric.is_plastic(view.design, part):
            tolerance = Tolerance("symmetry", geometric.key_symmetry(bore.keyway.width), ("A",))
            edge = complex(view.scale * bore.keyway.width / 2, level)
            sketch.line([edge, edge + 5])
            sketch.add(symbols.frame(view, tolerance), edge + 5)
        upward(fits.key_depth(view, high - low, bore.keyway.width, hub=True))
    elif bore.hexagonal:
        upward(f"{view.length(high - low, 'H11')} A/F")
        symbols.datum(sketch, complex(level, view.scale * low), -1j, "A")
    elif bore.flat is not None:
        upward(view.length(high - low, "H11"))
        text = view.diameter(bore.diameter, fits.bore_fit(view.machine, part))
        dimension.horizontal(sketch, view.at(-radius, 0), view.at(radius, 0), -level, text)
        symbols.datum(sketch, complex(view.scale * radius, -level), 1, "A")
    return []
