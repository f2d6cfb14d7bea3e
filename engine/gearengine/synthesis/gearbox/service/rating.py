"""Every mesh of a box, rated after ISO 6336 at its hardest speed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gearengine.design.gearbox import MeshStrength
from gearengine.findings import Caveat, Finding, Limit
from gearengine.machine.loads import LoadCase
from gearengine.rating.sheet import MeshRating, RatingRequest, rate_mesh
from gearengine.rating.validity import RESONANCE
from gearengine.synthesis.gearbox.box.batches import stacked_loads
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.box.strength import BENDING, WEAR, IsoModel
from gearengine.synthesis.gearbox.service.design import RatedGearbox
from gearengine.synthesis.gearbox.service.rims import hollow


def rate_meshes(
    rated: RatedGearbox, cases: Sequence[LoadCase], asked: RatingRequest
) -> tuple[dict[int, MeshRating], list[Finding | Caveat]]:
    """The rating of each mesh by its index, and warnings; nothing for a box without a load."""
    machine, duty, model = rated.box.machine, rated.box.duty, IsoModel(asked.conditions)
    ratings, notes, short = {}, list[Finding | Caveat](), list[Limit]()
    if duty is None:
        return {}, []
    for index, mesh in enumerate(machine.meshes):
        loads = [
            (case.meshes[index], chain[position.engaged.index(index)])
            for case, chain, position in zip(cases, duty.chains, machine.positions, strict=True)
            if index in position.engaged
        ]
        pair, (first, second) = machine.pair(mesh), (hollow(machine, name) for name in mesh.gears)
        usages = model.usage(pair, stacked_loads([own for _, own in loads]))
        load, hardest = loads[int(np.argmax(usages))]
        _, conditions = model.inputs(pair, replace(hardest, hollows=(first, second)))
        applies = {"K_gamma": hardest.chamfered, "Y_M": any(hardest.idlers)}
        own = {symbol: conditions.factors[symbol] for symbol in applies if applies[symbol]}
        factors = {**asked.conditions.factors, **own}
        request = asked.stating(rim_thickness=conditions.rim_thickness, factors=factors)
        ratings[index], limits, caveats = rate_mesh(pair, load, request, mesh.gears)
        # `resonances` covers every speed, not only the hardest.
        notes += (caveat for caveat in caveats if caveat.code != RESONANCE)
        short += (limit for limit in limits if not limit.met)
    if short and not isinstance(rated.model, IsoModel):
        worst = min(short, key=lambda limit: float(limit.value / limit.bound))
        text = (
            f"sized by the thesis's model, the gears miss {len(short)} of the safeties that "
            f"[rating] asks for after ISO 6336; the worst is {worst.describe()}"
        )
        notes.append(Finding("short of ISO 6336", worst.subjects, text))
    return ratings, notes


def mesh_strengths(box: Box) -> dict[int, MeshStrength]:
    """The hardest duty of each mesh by its index, with any stresses that it was sized for."""
    loads = (load for stage in (box.duty.pairs if box.duty else ()) for load in stage)
    strengths, found = (limits for stage in box.stages for limits in stage.strength), {}
    for index, (load, limits) in enumerate(zip(loads, strengths, strict=False)):
        stresses = [
            float(v) for x in limits if x.name in (BENDING, WEAR) for v in (x.value, x.bound)
        ]
        found[index] = MeshStrength(float(load.speed), float(load.torque), *stresses)
    return found
