"""The walls of a part's sections."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from gearcad.solids.outlines import bore_outline, circle_outline, tooth_outline
from gearcad.solids.sweeps import Parabola, Sweep
from gearcad.solids.walls import AnyWall, ShapedWall, Wall, make_wall
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.model import Machine
from gearengine.machine.parts import Part, Round, Toothed

MOST_TURNS = 5
"""Of a helix over the face width. Beyond this it is a screw."""

UNIT_CIRCLE = circle_outline(2.0)
"""Turned sections are this outline, scaled by their radii."""

SAME_LENGTH = 1e-9
"""mm; less than this between two radii or heights is round-off."""


def part_walls(machine: Machine, part: Part) -> list[AnyWall]:
    """The walls of a part, before the cuts that `make_body` adds."""
    spans = list(machine.spans(part))
    first, length = spans[0][0], spans[-1][2]
    if isinstance(first, Toothed) and first.outer_diameter:
        outside = make_wall(UNIT_CIRCLE, _turned(Round(first.outer_diameter, length), 0.0))
        teeth = [replace(w, inward=True) for w in _gear_walls(machine.gears[first.gear], first, 0)]
        return [outside, *reversed(teeth)]
    walls: list[AnyWall] = []
    run: list[Sweep] = []  # turned lengths that meet without a step share one wall
    for piece in (piece for span in spans for piece in _pieces(machine, *span)):
        if run and (
            isinstance(piece, AnyWall) or abs(piece.scales[0] - run[-1].scales[1]) > SAME_LENGTH
        ):
            walls.append(make_wall(UNIT_CIRCLE, run))
            run = []
        if isinstance(piece, AnyWall):
            walls.append(piece)
        else:
            run.append(piece)
    if run:
        walls.append(make_wall(UNIT_CIRCLE, run))
    if part.bore:
        radius, chamfer = part.bore.diameter / 2, part.bore.chamfer if part.bore.is_round else 0.0
        sweeps = _chamfered(0.0, length, (chamfer, chamfer), radius, inward=True)
        walls.append(make_wall(bore_outline(part.bore), sweeps, inward=True))
    return walls


def _pieces(
    machine: Machine, section: Toothed | Round, start: float, end: float
) -> list[AnyWall | Sweep]:
    """A section along its profile: finished walls, and sweeps of the unit circle."""
    if isinstance(section, Round):
        return [*_turned(section, start)]
    if shaped := machine.shaped.get(section.gear):
        return [ShapedWall(shaped, start)]
    teeth = _gear_walls(machine.gears[section.gear], section, start)
    if (web := section.web) is None:
        return [*teeth]
    depth = (end - start - web.thickness) / 2
    hubs, rims = (
        [_turned(Round(diameter, depth), low) for low in (start, end - depth)]
        for diameter in (web.inner_diameter, web.outer_diameter)
    )
    lower, upper = (make_wall(UNIT_CIRCLE, rim, inward=True) for rim in rims)
    return [*hubs[0], lower, *teeth, upper, *hubs[1]]


def _turned(section: Round, start: float) -> list[Sweep]:
    spans = list(pairwise(section.corners))
    arcs = {n for n, fillet in zip((0, len(spans) - 1), section.fillets, strict=True) if fillet}
    return [
        Sweep(start + low, high - low, 1.0, scales=(first, last), rounded=n in arcs)
        for n, ((low, first), (high, last)) in enumerate(spans)
        if high - low > SAME_LENGTH
    ]


def _chamfered(
    start: float, length: float, chamfers: tuple[float, float], radius: float, inward: bool = False
) -> list[Sweep]:
    """Straight sweeps of an outline that reaches `radius`. An `inward` one widens at a chamfer."""
    first, last = chamfers
    slope = (1 if inward else -1) / radius
    stations = (
        (0.0, 1 + slope * first),
        (first, 1.0),
        (length - last, 1.0),
        (length, 1 + slope * last),
    )
    return [
        Sweep(start + low, high - low, radius, scales=(low_scale, high_scale))
        for (low, low_scale), (high, high_scale) in pairwise(stations)
        if high - low > SAME_LENGTH
    ]


def _gear_walls(gear: Gear, section: Toothed, start: float) -> Iterator[Wall]:
    turns = abs(float(gear.twist)) / (2 * math.pi)
    if turns > MOST_TURNS:
        raise InputError(
            f"{section.gear}: at helix_angle = {gear.helix_angle:g} and face_width = "
            f"{gear.face_width:g} the teeth wind {turns:.3g} times around; at most {MOST_TURNS} "
            f"turns can be modelled, so face_width up to {gear.face_width * MOST_TURNS / turns:.4g}"
        )
    outline = tooth_outline(gear)
    halves = [_helix_sweeps(gear, section, start, index) for index in range(len(gear.helices))]
    if not gear.groove_width:
        yield make_wall(outline, [sweep for half in halves for sweep in half])
        return
    groove = Round(abs(float(gear.groove_diameter)), gear.groove_width)
    yield make_wall(outline, halves[0])
    yield make_wall(UNIT_CIRCLE, _turned(groove, start + gear.helices[0].length))
    yield make_wall(outline, halves[1])


def _helix_sweeps(gear: Gear, section: Toothed, start: float, index: int) -> list[Sweep]:
    helix = gear.helices[index]
    radius = float(-gear.root_diameter if gear.internal else gear.tip_diameter) / 2
    is_first, is_last = index == 0, index == len(gear.helices) - 1
    chamfers = (section.chamfers[0] if is_first else 0.0, section.chamfers[1] if is_last else 0.0)
    base = abs(float(gear.base_diameter)) / 2
    crown, taper = gear.crowning / base, gear.helix_correction / (2 * base)

    def thinning(sweep: Sweep) -> Parabola:
        """Over a chamfer, the teeth stay as thin as at the nearer end of their full length."""
        first, last = crown - taper, crown + taper
        if sweep.scales == (1, 1):
            return first, -crown, last
        return (first, first, first) if sweep.scales[1] == 1 else (last, last, last)

    return [
        replace(
            sweep,
            start=start + sweep.start,
            angle=gear.turn_at(sweep.start),
            twist=helix.twist * sweep.length / helix.length,
            thinning=thinning(sweep),
        )
        for sweep in _chamfered(helix.start, helix.length, chamfers, radius)
    ]
