"""Every mesh of a box, rated after ISO 6336 at its hardest speed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearengine.design.gearbox import MeshStrength
from gearengine.findings import Caveat, Finding, Limit
from gearengine.machine.loads import Load, LoadCase
from gearengine.rating.flank_advice import with_flank_advice
from gearengine.rating.sheet import MeshRating, RatingRequest, rate_mesh
from gearengine.rating.validity import RESONANCE
from gearengine.synthesis.gearbox.box.arrangement import axes_at
from gearengine.synthesis.gearbox.box.as_built import inner_diameter, slopes_by_pair
from gearengine.synthesis.gearbox.box.model import Box
from gearengine.synthesis.gearbox.box.strength import BENDING, WEAR, IsoModel, stacked_loads

ORDER = {"K_A": -2, "K_gamma": -1, "mu_m": 1}
"""Ranks that put a box's own K_gamma and Y_M where [rating.factors] lists them."""


class MeshDuty(NamedTuple):
    """A mesh's `load` at its hardest speed, how it is rated there, and the loads of every speed."""

    load: Load
    request: RatingRequest
    every_load: Sequence[Load]


def mesh_duties(box: Box, cases: Sequence[LoadCase], asked: RatingRequest) -> list[MeshDuty]:
    """The duty of each mesh; none for a box without a load."""
    if box.duty is None:
        return []
    machine, duties = box.machine, []
    model = IsoModel(asked.conditions.without_scuffing_safety())
    slopes = slopes_by_pair(box.stages, axes_at(box.stages, box.directions), box.shafts)
    for index, (mesh, slope) in enumerate(zip(machine.meshes, slopes.values(), strict=True)):
        rows = [row for row, position in enumerate(machine.positions) if index in position.engaged]
        loads = [box.duty.by_path[n][machine.positions[n].engaged.index(index)] for n in rows]
        pair = machine.pair(mesh)
        first, second = (inner_diameter(machine.seat(name)[0], name) for name in mesh.gears)
        worst = int(np.argmax(model.usage(pair, stacked_loads(loads))))
        load, hardest = cases[rows[worst]].meshes[index], loads[worst]
        _, conditions = model.inputs(pair, replace(hardest, inner_diameters=(first, second)))
        applies = {"K_gamma": hardest.chamfered, "Y_M": any(hardest.idlers)}
        own = {symbol: conditions.factors[symbol] for symbol in applies if applies[symbol]}
        stated = {**asked.conditions.factors, **own}
        request = asked.stating(
            rim_thickness=conditions.rim_thickness,
            factors={key: stated[key] for key in sorted(stated, key=lambda key: ORDER.get(key, 0))},
            tilt=hardest.tilt,
            flank_tilts=slope.flank_tilts(rows[worst], float(load.torque)),
        )
        duties.append(MeshDuty(load, request, [cases[row].meshes[index] for row in rows]))
    return duties


def rate_meshes(
    box: Box, duties: Sequence[MeshDuty]
) -> tuple[dict[int, MeshRating], list[Finding | Caveat]]:
    """The rating of each mesh that has a duty, by its index; and warnings."""
    ratings, notes, short = {}, list[Finding | Caveat](), list[Limit]()
    for index, (load, request, every_load) in enumerate(duties):
        mesh = box.machine.meshes[index]
        pair = box.machine.pair(mesh)
        rated = rate_mesh(pair, load, request, mesh.gears, every_load)
        rated = with_flank_advice(rated, pair, load, request.conditions, mesh.gears)
        ratings[index], limits, caveats = rated
        # `RatedGearbox.resonances` covers every speed, not only the hardest.
        notes += (caveat for caveat in caveats if caveat.code != RESONANCE)
        short += (limit for limit in limits if not limit.met)
    if short and not isinstance(box.request.strength, IsoModel):
        worst = min(short, key=lambda limit: float(limit.value / limit.bound))
        text = (
            f"sized by the thesis's model, the gears miss {len(short)} of the safeties that "
            f"[rating] asks for after {ratings[0].method}; the worst is {worst.describe()}"
        )
        notes.append(Finding("short of ISO 6336", worst.subjects, text))
    return ratings, notes


def mesh_strengths(box: Box) -> dict[int, MeshStrength]:
    """The load of the most torque on each mesh by its index, with any Lewis and Hertz stresses."""
    cases = (loads for stage in (box.duty.by_pair if box.duty else ()) for loads in stage)
    strengths, found = (limits for stage in box.stages for limits in stage.strength), {}
    for index, (loads, limits) in enumerate(zip(cases, strengths, strict=False)):
        # Of equal torques, the faster one makes more cycles and more impact.
        load = max(loads, key=lambda one: (float(f"{one.torque:.10g}"), float(one.speed)))
        stresses = (v for x in limits if x.name in (BENDING, WEAR) for v in (x.value, x.bound))
        found[index] = MeshStrength(*map(float, (load.speed, load.torque, *stresses)))
    return found
