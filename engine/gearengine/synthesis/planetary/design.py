"""A planetary set whose ring is held: found or given, assembled and rated."""

from dataclasses import replace

from gearengine.design import Design, PlanetaryData, PlanetarySpeeds
from gearengine.findings import warnings_from
from gearengine.machine.loads import Load, load_cases
from gearengine.progress import Progress, quiet
from gearengine.rating.sheet import RatingRequest, rate_mesh
from gearengine.synthesis.figures import inspected_gears, pair_meshes
from gearengine.synthesis.planetary.advice import design_set
from gearengine.synthesis.planetary.assemble import assemble_set
from gearengine.synthesis.planetary.gears import PlanetarySet, set_warnings
from gearengine.synthesis.planetary.request import NAMES, PlanetaryRequest

LOAD_SHARING = (1.0, 1.1, 1.1, 1.25, 1.35, 1.44, 1.47, 1.6)
"""K_gamma for 1, 2, ... planets, the last for any more: usual values for sets made with care."""

REVERSED_BENDING = 0.7
"""Of the root strength, for a planet, whose teeth are loaded on both flanks."""


def design_planetary(
    asked: PlanetaryRequest, load: Load | None, rating: RatingRequest, progress: Progress = quiet
) -> Design:
    """The design of a set, with the load at its sun. A refusal comes with tried advice."""
    if asked.ratio:
        progress("Searching for tooth counts")
    found = design_set(
        asked,
        lambda gears, changed: _design(gears, changed, load, rating).limits,
        loaded=load is not None,
    )
    return _design(found, asked, load, rating)


def _design(
    found: PlanetarySet, asked: PlanetaryRequest, load: Load | None, rating: RatingRequest
) -> Design:
    machine, rims = assemble_set(found, asked)
    (case,), limits, ratings = load_cases(machine, [load]), [*found.limits, *rims], {}
    teeth, notes = inspected_gears(machine, rating)
    for index, mesh in enumerate(machine.meshes) if load else ():
        planet = mesh.gears.index("planet")
        bores = (machine.seat(name)[0].bore for name in mesh.gears)
        own = rating.stating(
            inner_diameter=tuple(bore.diameter if bore else 0.0 for bore in bores),
            load_sharing=LOAD_SHARING[min(asked.planets, len(LOAD_SHARING)) - 1],
            meshes_per_turn=(asked.planets, 1) if planet else (1, asked.planets),
            reversed_bending=(1, REVERSED_BENDING) if planet else (REVERSED_BENDING, 1),
        )
        rated = rate_mesh(machine.pair(mesh), case.meshes[index], own, mesh.gears)
        mate = f"the {mesh.gears[1 - planet]}"
        limits += [replace(x, at=mate) if x.of == "planet" else x for x in rated.limits]
        ratings[index], notes = rated.rating, [*notes, *rated.caveats]
    members = {placement.part: placement.member for placement in machine.placements}
    speeds = PlanetarySpeeds(*(case.spins[members[part]] for part in (*NAMES, "carrier")))
    error = 100 * (found.ratio / asked.ratio - 1) if asked.ratio else None
    return Design(
        machine,
        (case,),
        teeth,
        pair_meshes(machine),
        tuple(limits),
        warnings_from(limits, (*set_warnings(found), *notes)),
        ratings,
        planetary=PlanetaryData(found.ratio, error, asked.planets, speeds),
    )
