"""The walls of a part's sections."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from gearcad.solids.outlines import bore_outline, circle_outline, tooth_outline
from gearcad.solids.stack import Stack
from gearcad.solids.sweeps import Sweep
from gearcad.solids.walls import Wall, make_wall
from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Part, Round, Toothed
from gearengine.errors import InputError
from gearengine.geometry.gear import Gear

MOST_TURNS = 5
"""Of a helix over the face width. Beyond this it is a screw."""

UNIT_CIRCLE = circle_outline(2.0)
"""Turned sections are this outline, scaled by their radii."""

SAME_LENGTH = 1e-9
"""mm; less than this between two radii or heights is round-off."""


def make_stack(assembly: Assembly, part: Part) -> Stack:
    spans = list(assembly.spans(part))
    first, length = spans[0][0], spans[-1][2]
    if isinstance(first, Toothed) and first.outer_diameter:
        outside = make_wall(UNIT_CIRCLE, _turned(Round(first.outer_diameter, length), 0.0))
        return Stack((outside,), tuple(_gear_walls(assembly.gears[first.gear], first, 0.0)))
    walls: list[Wall] = []
    run: list[Sweep] = []  # turned sections that meet without a step share one wall
    for section, start, _ in spans:
        sweeps = _turned(section, start) if isinstance(section, Round) else []
        if run and not (sweeps and abs(sweeps[0].scales[0] - run[-1].scales[1]) < SAME_LENGTH):
            walls.append(make_wall(UNIT_CIRCLE, run))
            run = []
        run += sweeps
        if isinstance(section, Toothed):
            walls += _gear_walls(assembly.gears[section.gear], section, start)
    if run:
        walls.append(make_wall(UNIT_CIRCLE, run))
    if part.bore is None:
        return Stack(tuple(walls))
    bore = make_wall(bore_outline(part.bore), [Sweep(0.0, length, part.bore.diameter / 2)])
    return Stack(tuple(walls), (bore,))


def _turned(section: Round, start: float) -> list[Sweep]:
    return _chamfered(start, section.length, section.chamfers, section.diameter / 2, 1.0)


def _chamfered(
    start: float, length: float, chamfers: tuple[float, float], scale: float, radius: float
) -> list[Sweep]:
    """Straight sweeps of an outline that reaches `radius`, which is at `scale` between chamfers."""
    first, last = chamfers
    stations = (
        (0.0, scale - first / radius),
        (first, scale),
        (length - last, scale),
        (length, scale - last / radius),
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
    helix, radius = gear.helices[index], float(max(abs(gear.tip_diameter), -gear.root_diameter)) / 2
    is_first, is_last = index == 0, index == len(gear.helices) - 1
    chamfers = (section.chamfers[0] * is_first, section.chamfers[1] * is_last)
    crown = 2 * gear.crowning / abs(float(gear.base_diameter))
    return [
        replace(
            sweep,
            start=start + sweep.start,
            angle=gear.turn_at(sweep.start),
            twist=helix.twist * sweep.length / helix.length,
            thinning=(crown, -crown if sweep.scales == (1, 1) else crown, crown),
        )
        for sweep in _chamfered(helix.start, helix.length, chamfers, 1.0, radius)
    ]
