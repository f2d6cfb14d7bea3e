"""Views of a shaft: from outside with its keyseats in front, and cross-sections below."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from string import ascii_uppercase

import numpy as np
import shapely

from gearcad.drawings import bodies, fits, geometric, symbols
from gearcad.drawings import dimensions as dimension
from gearcad.drawings.dimensions import FIRST, STEP, Label
from gearcad.drawings.family import dimension_blanks
from gearcad.drawings.shapes import AxialSection
from gearcad.drawings.sketch import FINE, HEAVY, THICK, Sketch
from gearcad.drawings.steps import Step, center_hole, steps_of
from gearcad.drawings.symbols import Tolerance
from gearcad.drawings.view import SCALES, TIMES, View
from gearcad.solids.contours import round_contour
from gearengine.gears.bevel.data import BevelData
from gearengine.machine.parts import Keyseat, Part, Round, Toothed

LEAST_SECTION = 24.0
"""mm on paper: a thinner cross-section is enlarged."""

BETWEEN = 14.0
LETTER = 5.0
SECTION_LETTERS = [letter for letter in ascii_uppercase if letter not in "ABIOQ"]
"""A and B are the datums."""

SEAT_FINISH, SEAL_FINISH = "Ra 0.8", "Ra 0.2 to 0.8"
ASIDE = 5.0
"""mm on paper, from one leader to the next where there is room."""


@dataclass(frozen=True)
class SectionCut:
    """A cross-section; equal ones share a letter."""

    section: Round
    keyseat: Keyseat | None = None
    fit: fits.SplineFit = fits.FIXED


def shaft_views(view: View, shape: AxialSection) -> Sketch:
    """The dimensioned side view, with the cross-sections in a row below it."""
    sketch, part, segments = bodies.whole(view, shape), shape.part, shape.segments
    length, radius = shape.length, shape.radius
    for seat in part.keyseats:
        ends = [(seat.start + seat.width / 2, 0), (seat.start + seat.length - seat.width / 2, 0)]
        slot = shapely.LineString(ends).buffer(seat.width / 2)
        sketch.region(bodies.scaled(view, slot), THICK)
    for hole in part.cross_holes:
        sketch.circle(view.at(hole.z, 0), view.scale * hole.diameter / 2)
    dimension.center_line(sketch, 0, view.at(length, 0))
    dimension_blanks(sketch, view, part)

    steps = steps_of(view.machine, part)
    seats = [step for step in steps if step.is_bearing_seat and part.role == "shaft"]
    # Both bearings of an overhung gear may share one seat.
    datums = dict(zip("AB", seats[:1] + seats[1:][-1:], strict=False))
    axis = ("-".join(datums),) if datums else ()
    cuts = sorted(_cuts(view, part, steps), key=lambda found: found[0])
    letters = dict(zip(dict.fromkeys(cut for _, cut in cuts), SECTION_LETTERS, strict=False))
    for z, cut in cuts:
        _cutting_plane(sketch, view.at(z, cut.section.diameter / 2), letters[cut])
    reach = max(sketch.top, view.scale * radius) + 2
    planes = [z for z, _ in cuts]
    places = {step: _diameter_place(view, part, step, planes) for step in steps}
    labels = [_diameter(view, step, z) for step, z in places.items()]
    labels += [*_fillets(view, shape), *_radial_frames(view, part, places, planes, axis)]
    if part.role == "shaft":
        labels += _center_holes(sketch, view, steps)
    dimension.labels_above(sketch, labels, reach, upright=True)

    feet = {round(b.end, 6): -shape.radius_at(b.end) for b in segments}
    inner = [seat.start + share * seat.length for seat in part.keyseats for share in (0, 1)]
    feet |= {round(z, 6): 0.0 for z in (*inner, *(hole.z for hole in part.cross_holes))}
    origin, last = view.at(0, -segments[0].radius), view.at(length, -segments[-1].radius)
    if len(feet) > 1:
        lengths = [(view.at(z, y), view.length(z)) for z, y in sorted(feet.items()) if z > 0]
        lowest = max([reach, *(view.scale * seat.diameter / 2 + 9 for seat in datums.values())])
        faces = list(_axial_frames(view, steps, axis, -lowest - 1)) if axis else []
        dimension.running(sketch, origin, lengths, -lowest - (6 if faces else 4), faces)
    else:
        dimension.horizontal(sketch, origin, last, -reach - FIRST, view.length(length))
    for letter, step in datums.items():
        symbols.datum(sketch, view.at(places[step], -step.diameter / 2), -1j, letter)

    row, x = Sketch(), 0.0
    for cut, letter in letters.items():
        drawn = _cross_section(view, cut, letter, axis)
        row.add(drawn, x - drawn.left)
        x = row.right + BETWEEN
    sketch.place(row, complex((view.scale * length - row.width) / 2, sketch.bottom - BETWEEN))
    return sketch


def _cuts(view: View, part: Part, steps: list[Step]) -> Iterator[tuple[float, SectionCut]]:
    """One through each keyseat, and one through the longest stretch of each size of splines."""
    stretches: dict[SectionCut, tuple[float, float]] = {}
    for step in steps:
        section, start, end = step.section, step.start, step.end
        if isinstance(section, Toothed):
            continue
        plain = Round(section.diameter, 0.0, splines=section.splines)
        if section.splines and not step.is_groove:
            cut = SectionCut(plain, fit=fits.spline_fit(view.machine, part))
            stretches[cut] = max(stretches.get(cut, (0.0, 0.0)), (end - start, start))
        for seat in part.keyseats:
            if start <= (middle := seat.start + seat.length / 2) < end:
                yield middle, SectionCut(plain, replace(seat, start=0.0, length=0.0))
    yield from ((start + 0.4 * length, cut) for cut, (length, start) in stretches.items())


def _cutting_plane(sketch: Sketch, top: complex, letter: str) -> None:
    for point, outward in ((top, 1j), (top.conjugate(), -1j)):
        sketch.line([point + outward, point + 6 * outward], HEAVY)
        sketch.line([point + 4 * outward - 6, point + 4 * outward])
        dimension.arrow(sketch, point + 4 * outward, 1)
    sketch.text(top - 3.5 + 5.5j, letter, size=LETTER, masked=True)


def _cylinder(step: Step) -> tuple[float, float]:
    """Where a step has its full diameter, between its chamfers and fillets."""
    section = step.section
    fillets = section.fillets if isinstance(section, Round) else (None, None)
    first, last = (
        f.corners[-1][0] if f else c for f, c in zip(fillets, section.chamfers, strict=True)
    )
    return step.start + first, step.end - last


def _diameter_place(view: View, part: Part, step: Step, planes: list[float]) -> float:
    """At a bevel gear's crown; or else in the widest stretch of the step that holds nothing."""
    teeth = view.design.teeth[step.section.gear] if isinstance(step.section, Toothed) else None
    if isinstance(teeth, BevelData):
        return step.start + max(teeth.gear.blank.outline, key=lambda corner: corner[1])[0]
    blocked = [(seat.start, seat.start + seat.length) for seat in part.keyseats]
    blocked += [(h.z - h.diameter / 2, h.z + h.diameter / 2) for h in part.cross_holes]
    blocked += [(z - 7 / view.scale, z) for z in planes]
    if step.seal_land and step.is_bearing_seat:
        blocked.append(step.seal_land)
    low, high = _cylinder(step)
    edges = sorted({low, high, *(z for span in blocked for z in span if low < z < high)})
    gaps = [(a, b) for a, b in pairwise(edges) if not any(p <= a < q for p, q in blocked)]
    a, b = max(gaps, key=lambda gap: gap[1] - gap[0], default=(low, high))
    if view.scale * (b - a) < 2 < view.scale * (high - low) / 4:
        a, b = (low + high) / 2, high
    return (a + b) / 2


def _diameter(view: View, step: Step, z: float) -> Label:
    text = view.diameter(step.diameter, step.fit)
    if isinstance(step.section, Toothed):
        text += f", z = {view.design.teeth[step.section.gear].teeth}"
    elif step.is_groove:
        text += f", {view.length(step.end - step.start, fits.GROOVE_WIDTH)} wide"
    finish = SEAT_FINISH if step.fit.endswith(("6", "7")) else ""
    return Label((view.at(z, step.diameter / 2),), symbols.words(text, finish), across=True)


def _radial_frames(
    view: View, part: Part, places: dict[Step, float], planes: list[float], axis: tuple[str, ...]
) -> Iterator[Label]:
    """The frames of seats, ends, seal lands and teeth, each beside its step's diameter."""
    design, splined = view.design, [s for s in places if s.is_splined and not s.is_groove]
    longest = max(splined, key=lambda step: step.end - step.start, default=None)
    for step, place in places.items():
        section, diameter = step.section, step.diameter
        taken = [place, *(z - share / view.scale for z in planes for share in (0, 3, 6))]
        tolerance, remark = None, ""
        is_only_datum = axis == ("A",) and step.is_bearing_seat
        if is_only_datum or (part.role == "pin" and step.fit == fits.PIN):
            tolerance = Tolerance("cylindricity", geometric.bearing_seat(diameter))
        elif not axis:
            pass
        elif isinstance(section, Toothed):
            if flanks := geometric.flank_tolerances(design, section.gear):
                tolerance, remark = Tolerance("runout", flanks.F_rT / 1000, axis), "teeth"
                diameter = float(view.machine.gears[section.gear].reference_diameter)
        elif section.splines:
            if step is longest:
                diameter, hubs = (
                    section.splines.minor_diameter,
                    (h for s in splined for h in s.hubs),
                )
                tolerance = Tolerance("runout", geometric.hub_seat(design, diameter, hubs), axis)
                remark = "minor Ø, all splines"
        elif step.is_bearing_seat:
            tolerance = Tolerance("total runout", geometric.bearing_seat(diameter), axis)
        elif step.hubs or step.end_key:
            tolerance = Tolerance("runout", geometric.hub_seat(design, diameter, step.hubs), axis)
        elif step.seal_land:
            tolerance = Tolerance("runout", geometric.seal_land(diameter), axis)
        if tolerance:
            taken.append(z := _beside(view, _cylinder(step), place, taken))
            yield Label((view.at(z, diameter / 2),), symbols.frame(view, tolerance, remark))
        if step.seal_land:
            z = _beside(view, step.seal_land, sum(step.seal_land) / 2, taken)
            yield Label((view.at(z, diameter / 2),), symbols.words("Seal land", SEAL_FINISH))


def _beside(view: View, stretch: tuple[float, float], wanted: float, taken: list[float]) -> float:
    """The place in a stretch that is nearest to the one wanted, and clear of those taken."""
    places = np.linspace(*stretch, 21)[2:-2]
    clear = np.minimum(view.scale * np.abs(places[:, None] - taken).min(axis=1), ASIDE)
    return float(places[np.argmax(clear - 1e-3 * view.scale * np.abs(places - wanted))])


def _axial_frames(
    view: View, steps: list[Step], axis: tuple[str, ...], y: float
) -> Iterator[Label]:
    """For each shoulder that a part rests on, a frame that points at its extension line."""
    for left, right in pairwise(steps):
        small, large, side = (
            (right, left, 1) if right.diameter < left.diameter else (left, right, -1)
        )
        faces = (one.start if side > 0 else one.end for one in small.seated)
        is_seat = small.is_bearing_seat or (small.hubs and not small.is_splined)
        if (
            is_seat
            and large.diameter > small.diameter
            and any(abs(z - left.end) < 1e-6 for z in faces)
        ):
            point = complex(view.scale * left.end, y)
            tolerance = Tolerance("total runout", geometric.abutment(small.diameter), axis)
            yield Label(
                (point, point + side * ASIDE), symbols.frame(view, tolerance, leftward=True)
            )


def _center_holes(sketch: Sketch, view: View, steps: list[Step]) -> Iterator[Label]:
    """Draw the sign of ISO 6411 for a center hole that stays, at each end, and give its label."""
    for step, z, outward in ((steps[0], steps[0].start, -1), (steps[-1], steps[-1].end, 1)):
        tip = view.at(z, 0)
        sketch.line([tip + outward * 4.3 + 2.5j, tip, tip + outward * 4.3 - 2.5j], FINE)
        yield Label((tip + outward * 4, tip + outward * 9), symbols.words(center_hole(step)))


def _fillets(view: View, shape: AxialSection) -> Iterator[Label]:
    """Each fillet or relief groove, at the middle of its arc."""
    for segment in shape.segments:
        for fillet, z, side in zip(
            segment.fillets, (segment.start, segment.end), (1, -1), strict=True
        ):
            if fillet:
                inset = fillet.radius * (1 - 0.5**0.5)
                point = view.at(z + side * inset, segment.radius - fillet.relief_depth + inset)
                relief = f"DIN 509-E{fillet.radius:g}{TIMES}{fillet.relief_depth:g}"
                text = relief if fillet.relief_depth else f"R{view.length(fillet.radius)}"
                yield dimension.corner_label(point, side, text)


def _cross_section(view: View, cut: SectionCut, letter: str, axis: tuple[str, ...]) -> Sketch:
    """Seen from the left, so that +X is on the right."""
    diameter, splines = cut.section.diameter, cut.section.splines
    enough = (scale for scale in reversed(SCALES) if scale * diameter >= LEAST_SECTION)
    own = replace(view, scale=max(view.scale, next(enough, SCALES[0])))
    sketch, radius = Sketch(), diameter / 2
    points = round_contour(cut.section).subdivided().points
    metal = shapely.Polygon(np.column_stack([points.real, points.imag]))
    level = own.scale * radius + FIRST
    if seat := cut.keyseat:
        metal -= shapely.box(seat.floor, -seat.width / 2, diameter, seat.width / 2)
        corner = own.at(seat.floor, seat.width / 2)
        text = own.length(seat.width, fits.KEYSEAT)
        dimension.vertical(sketch, corner.conjugate(), corner, level, text)
        if axis:
            tolerance = Tolerance("symmetry", geometric.key_symmetry(seat.width), axis)
            knee = complex(level, corner.imag + 6)
            sketch.line([complex(level, corner.imag), knee])
            sketch.add(symbols.frame(own, tolerance), knee)
        text = fits.key_depth(own, radius + seat.floor, seat.width, hub=False)
        dimension.horizontal(sketch, own.at(-radius, 0), corner.conjugate(), -level, text)
    elif splines:
        corner = own.at((radius**2 - splines.width**2 / 4) ** 0.5, splines.width / 2)
        text = own.length(splines.width, cut.fit.width)
        dimension.vertical(sketch, corner.conjugate(), corner, level, text)
        text = own.diameter(diameter, cut.fit.major)
        dimension.horizontal(sketch, own.at(-radius, 0), own.at(radius, 0), -level, text)
        sketch.text(-1j * (level + STEP), cut.fit.designation(own, splines))
    bodies.draw_cut(sketch, bodies.scaled(own, metal))
    dimension.center_cross(sketch, 0, own.scale * radius)
    title = f"{letter}-{letter}" + (f" ({own.scale_text})" if own.scale != view.scale else "")
    sketch.text(1j * (own.scale * radius + 6), title, size=LETTER)
    return sketch
