"""Views of a gear, cluster, spacer or carrier: a section along the axis, and its left end."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gearcad.drawings import bodies, fits, shapes
from gearcad.drawings import dimensions as dimension
from gearcad.drawings.dimensions import FIRST, STEP, Label
from gearcad.drawings.lettering import text_width
from gearcad.drawings.shapes import Band
from gearcad.drawings.sketch import CHAIN, FINE, FINE_OPAQUE, OPAQUE, THICK, Sketch
from gearcad.drawings.view import TIMES, View
from gearcad.solids import profiles
from gearengine.machine.parts import Bore, Part, Round, Toothed

BETWEEN_VIEWS = 14.0

UPRIGHT = 1j
"""Turns +X upward. Every outline is its own mirror image in the X axis."""


class Diameter(NamedTuple):
    radius: float
    start: float
    end: float
    text: str
    groove: bool = False


def wheel_views(view: View, part: Part) -> Sketch:
    """In first-angle projection, the view from the left stands on the right."""
    sketch = _side(view, part)
    plain = all(isinstance(s, Round) and not s.splines for s in part.sections)
    if not plain or part.holes or (part.bore and part.bore != Bore(part.bore.diameter)):
        end = _end(view, part)
        sketch.add(end, sketch.right + BETWEEN_VIEWS - end.left)
    return sketch


def _side(view: View, part: Part) -> Sketch:
    sketch, bands = bodies.background(view, part), shapes.bands_of(view.machine, part)
    sketch.add(bodies.section(view, part))
    length, radius = shapes.extent(view.machine, part)
    dimension.center_line(sketch, 0, view.at(length, 0))
    _dimension_diameters(sketch, view, part, bands)

    def foot(z: float) -> complex:
        return view.at(z, -max(bodies.radius_at(bands, z), shapes.ring_radius(part)))

    stations = {band.end for band in bands} | {hole.z for hole in part.cross_holes}
    stations |= {seat.start + share * seat.length for seat in part.keyseats for share in (0, 1)}
    for row, z in enumerate(sorted(stations)):
        y = -view.scale * radius - FIRST - row * STEP
        datum = complex(0, y + STEP) if row else foot(0.0)
        dimension.horizontal(sketch, datum, foot(z), y, view.length(z))
    for section, start, end in view.machine.spans(part):
        if isinstance(section, Toothed) and (web := section.web):
            middle, height = (start + end) / 2, (web.inner_diameter + web.outer_diameter) / 4
            left, right = (view.at(middle + side * web.thickness / 2, height) for side in (-1, 1))
            y = view.scale * radius + FIRST
            dimension.horizontal(sketch, left, right, y, view.length(web.thickness))
    dimension.callouts(sketch, list(_remarks(view, part, bands)), sketch.top + FIRST)
    return sketch


def _dimension_diameters(sketch: Sketch, view: View, part: Part, bands: list[Band]) -> None:
    """Each on the side where its extension lines cross least metal, the smallest innermost.

    A groove is dimensioned in place.
    """
    length = bands[-1].end
    sides: tuple[list[Diameter], list[Diameter]] = ([], [])
    within: list[float] = []
    for item in sorted(_diameters(view, part, bands)):
        larger = [band for band in bands if band.radius > item.radius]
        crossed = (
            sum(band.end - band.start for band in larger if band.end <= item.start),
            sum(band.end - band.start for band in larger if band.start >= item.end),
        )
        x = view.scale * (item.start + item.end) / 2
        if min(crossed) and item.groove and all(abs(x - other) > STEP for other in within):
            within.append(x)
            point = complex(x, view.scale * item.radius)
            if view.scale * 2 * item.radius > text_width(item.text) + 2 * dimension.ARROW:
                dimension.vertical(sketch, point, point.conjugate(), x, item.text)
                continue
        gaps = item.start, length - item.end
        sides[min((0, 1), key=lambda s: (crossed[s], gaps[s], len(sides[s])))].append(item)
    for side, items in enumerate(sides):
        for row, item in enumerate(items):
            reach = FIRST + row * STEP
            x = view.scale * length + reach if side else -reach
            point = view.at(item.end if side else item.start, item.radius)
            dimension.vertical(sketch, point, point.conjugate(), x, item.text)


def _diameters(view: View, part: Part, bands: list[Band]) -> Iterator[Diameter]:
    length, bore = bands[-1].end, part.bore
    if bore and not bore.hexagonal and bore.flat is None:
        yield Diameter(
            bore.diameter / 2,
            0,
            length,
            view.diameter(bore.diameter, fits.bore_fit(view.machine, part)),
        )
        if bore.splines:
            major = bore.splines.major_diameter
            yield Diameter(major / 2, 0, length, view.diameter(major, fits.HUB.major))
    if radius := shapes.ring_radius(part):
        yield Diameter(radius, 0, length, view.diameter(2 * radius, fits.RING))
    for band in bands:
        if not band.pitch_radius:
            seat = Round(2 * band.radius, band.end - band.start)
            fit = fits.seat_fit(view.machine, part, seat, band.start, band.end)
            text = view.diameter(seat.diameter, fit if fit == fits.SEATS["bearing"] else "")
            yield Diameter(band.radius, band.start, band.end, text, groove=True)
    spans = [span for span in view.machine.spans(part) if isinstance(span[0], Toothed)]
    for section, start, end in spans:
        assert isinstance(section, Toothed)
        gear = view.machine.gears[section.gear]
        tip, pitch = abs(float(gear.tip_diameter)), abs(float(gear.reference_diameter))
        fit = fits.INTERNAL_TIP if gear.internal else fits.TIP
        yield Diameter(tip / 2, start, end, view.diameter(tip, fit))
        if len(spans) == 1:
            yield Diameter(pitch / 2, start, end, f"({view.diameter(pitch)})")
        for size in (section.web.inner_diameter, section.web.outer_diameter) if section.web else ():
            yield Diameter(size / 2, start, end, view.diameter(size))


def _remarks(view: View, part: Part, bands: list[Band]) -> Iterator[Label]:
    spans = list(view.machine.spans(part))
    several = sum(isinstance(section, Toothed) for section in part.sections) > 1
    for section, start, end in spans:
        if isinstance(section, Round):
            yield from chamfer_labels(view, section, start, end)
            if section.splines:
                point = view.at((start + end) / 2, section.diameter / 2)
                yield point, fits.FIXED.designation(section.splines)
        elif several:
            gear = view.machine.gears[section.gear]
            yield view.at((start + end) / 2, float(gear.tip_diameter) / 2), f"z = {gear.teeth:g}"
    for hole in part.cross_holes:
        point = view.at(hole.z + hole.diameter / 2, bodies.radius_at(bands, hole.z))
        yield point, f"{view.diameter(hole.diameter)} for set screw"
    for seat in part.keyseats:
        size = view.length(seat.width, fits.KEYSEAT)
        point = view.at(seat.start + seat.length / 2, seat.floor)
        yield point, f"Keyseat {size}, floor {view.length(seat.floor)} from axis"


def chamfer_labels(view: View, section: Round, start: float, end: float) -> Iterator[Label]:
    before, after = section.chamfers
    for size, z in ((before, start + before / 2), (after, end - after / 2)):
        if size:
            yield view.at(z, (section.diameter - size) / 2), view.chamfer(size)


def _end(view: View, part: Part) -> Sketch:
    """Sections are drawn from the far end forward, each hiding what is behind it."""
    sketch, factor = Sketch(), UPRIGHT * view.scale
    radius = view.scale * shapes.extent(view.machine, part)[1]
    for section in reversed(part.sections):
        if isinstance(section, Round):
            sketch.contour(profiles.round_contour(section), factor, OPAQUE)
            if section.chamfers[0] and not section.splines:
                sketch.circle(0, view.scale * (section.diameter / 2 - section.chamfers[0]), FINE)
            continue
        gear = view.machine.gears[section.gear]
        if section.outer_diameter:
            sketch.circle(0, view.scale * section.outer_diameter / 2)
        sketch.contour(profiles.tooth_contour(gear), factor, FINE_OPAQUE)
        sketch.circle(0, view.scale * abs(float(gear.reference_diameter)) / 2, CHAIN)
        for size in (section.web.inner_diameter, section.web.outer_diameter) if section.web else ():
            sketch.circle(0, view.scale * size / 2)
    labels = _holes(sketch, view, part)
    if part.bore:
        sketch.contour(profiles.bore_contour(part.bore), factor, THICK)
        labels += _dimension_bore(sketch, view, part, part.bore, radius)
    dimension.center_cross(sketch, 0, radius)
    dimension.callouts(sketch, labels, sketch.top + STEP, slant=0.5)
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
        where = _spacing(angles)
        size = view.diameter(diameter, fits.hole_fit(part))
        text = f"{len(centers)} {TIMES} {size} on {view.diameter(circle)}, {where}"
        labels.append((max(centers, key=lambda c: c.imag) + radius * (0.6 + 0.8j), text))
    return labels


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

    def upward(fit: str) -> None:
        text = view.length(high - low, fit)
        dimension.vertical(sketch, view.at(0, high), view.at(0, low), level, text)

    if bore.splines:
        across(bore.splines.width, fits.HUB.width)
        land = cmath.rect(view.scale * radius, math.pi / 2 - math.pi / bore.splines.count)
        return [(land, fits.HUB.designation(bore.splines))]
    if bore.keyway:
        across(bore.keyway.width, fits.keyway_fit(part))
        upward(fits.key_depth_limits(view, bore.keyway.width, hub=True))
    elif bore.hexagonal:
        upward("H11 A/F")
    elif bore.flat is not None:
        upward("H11")
        text = view.diameter(bore.diameter, fits.bore_fit(view.machine, part))
        dimension.horizontal(sketch, view.at(-radius, 0), view.at(radius, 0), -level, text)
    return []
