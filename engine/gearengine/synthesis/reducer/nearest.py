"""Duties near one that gets no reducer, each with the words that ask for it."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

from gearengine.design.reducer import ReducerLayout
from gearengine.elements.shafts.ends import end_torque
from gearengine.errors import InfeasibleError
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.machine.loads import Load
from gearengine.synthesis.reducer.layouts import usual_sequences
from gearengine.synthesis.reducer.request import ReducerRequest
from gearengine.synthesis.reducer.search import NO_RATIO
from gearengine.synthesis.reducer.shaft_estimates import thickest_end
from gearengine.synthesis.reducer.stage_tables import NO_TEETH

TOLERANCES = (0.1, 0.5, 2.0)

POWER_SHARES = (0.8, 0.5, 0.2, 0.03)
"""Of the power that is asked, or of the most that the thickest shaft end carries."""

USUAL_SPEED = 3000.0
"""The most rpm of a motor on the mains."""


def nearby_duties(
    asked: ReducerRequest, refusal: InfeasibleError
) -> Iterator[tuple[str, ReducerRequest]]:
    """Each differs in one thing, and the likeliest to help come first.

    One that may be a right-angle unit of three stages also states its stages, the fewest first,
    since it takes long to search them all.
    """
    for words, duty in _one_change(asked, refusal):
        usual = usual_sequences(duty.layout, duty.ratios) if duty.layout == "right-angle" else []
        if asked.stages or max(map(len, usual), default=0) < 3:
            yield words, duty
            continue
        for kinds in sorted(usual, key=len):
            stated = f"{words.rstrip(',')}, with reducer.stages = {json.dumps(kinds)},"
            yield stated, replace(duty, stages=kinds)


def _one_change(
    asked: ReducerRequest, refusal: InfeasibleError
) -> Iterator[tuple[str, ReducerRequest]]:
    if asked.bounds != PairBounds():
        yield "leaving out [limits]", replace(asked, bounds=PairBounds())
    for tolerance in (one for one in TOLERANCES if one > asked.ratio_tolerance):
        yield f"reducer.ratio_tolerance = {tolerance:g}", replace(asked, ratio_tolerance=tolerance)
    if asked.stages:
        yield "leaving out reducer.stages", replace(asked, stages=())
    if refusal.code not in (NO_RATIO, NO_TEETH):
        yield from _lighter_duties(asked)
    layouts: tuple[ReducerLayout, ...] = get_args(ReducerLayout)
    for layout in (one for one in layouts if one != asked.layout and not asked.stages):
        yield f'reducer.layout = "{layout}"', replace(asked, layout=layout, motor=None)


def _lighter_duties(asked: ReducerRequest) -> Iterator[tuple[str, ReducerRequest]]:
    rules, (torque, speed) = asked.shafts, map(float, (asked.load.torque, asked.load.speed))
    if rules.loads:
        yield "leaving out shafts.loads", replace(asked, shafts=replace(rules, loads=()))
    if rules.bearings != "auto":
        yield 'shafts.bearings = "auto"', replace(asked, shafts=replace(rules, bearings="auto"))
    if speed > 2 * USUAL_SPEED:
        slower = replace(asked, load=Load(torque, USUAL_SPEED))
        yield f"load.speed = {USUAL_SPEED:g}, at the same torque,", slower
    factor = rules.for_gears(asked.rating.conditions).joint_factor * max(asked.ratio, 1.0)
    most = Load(min(torque, end_torque(thickest_end(rules)) / factor), speed)
    for share in POWER_SHARES:
        power = float(f"{share * most.power:.2g}")
        yield f"load.power = {power:g}", replace(asked, load=Load.of_power(power, speed))
