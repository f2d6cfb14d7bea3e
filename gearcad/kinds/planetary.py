"""A planetary set."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gearcad.kinds.rating import inspect_pair, rate_mesh
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.planetary import PlanetaryFile
from gearcad.spec.table import validate
from gearengine.machine.model import Assembly
from gearengine.synthesis.planetary.advice import design_set
from gearengine.synthesis.planetary.assemble import assemble_set
from gearengine.synthesis.planetary.gears import PlanetarySet, set_warnings
from gearengine.synthesis.planetary.motion import mesh_loads, mesh_service, speeds
from gearengine.synthesis.planetary.request import NAMES, PlanetaryRequest


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(PlanetaryFile, data)
    if file.load is None:
        file.rating.refuse_without_load()
    request = _request(file)
    if request.ratio:
        progress("Searching for tooth counts")
    found = design_set(
        request,
        lambda gears, asked: _describe(gears, asked, file).limits,
        loaded=file.load is not None,
    )
    return _describe(found, request, file)


def _describe(found: PlanetarySet, request: PlanetaryRequest, file: PlanetaryFile) -> Solution:
    assembly, rims = assemble_set(found, request)
    inner, inner_warnings = inspect_pair(found.inner, file.rating, NAMES[:2])
    outer, outer_warnings = inspect_pair(found.outer, file.rating, NAMES[1:])
    section = {
        "ratio": found.ratio,
        "ratio_error": 100 * (found.ratio / request.ratio - 1) if request.ratio else None,
        "planets": request.planets,
        "speeds": speeds(found, file.load.speed if file.load else 1.0),
    }
    solution = Solution(
        assembly,
        (*found.limits, *rims),
        (*set_warnings(found), *inner_warnings, *outer_warnings),
        {"planetary": section},
        inner | outer,
    )
    return _rated(solution, found, assembly, request.planets, file)


def _request(file: PlanetaryFile) -> PlanetaryRequest:
    table = file.planetary
    same = PlanetaryRequest.__dataclass_fields__.keys() & type(table).model_fields
    return PlanetaryRequest(
        **{key: getattr(table, key) for key in same - {"module", "shift"}},
        shift=table.shifts,
        module=table.normal_module,
        sun_body=table.sun.body,
        teeth_range=file.limits.teeth,
        bounds=file.limits.bounds,
    )


def _rated(
    solution: Solution, found: PlanetarySet, assembly: Assembly, planets: int, file: PlanetaryFile
) -> Solution:
    if file.load is None:
        return solution
    sun, planet = (
        part.bore.diameter if part.bore else 0.0 for part, _ in map(assembly.seat, NAMES[:2])
    )
    sun_load, planet_load = mesh_loads(found, planets, file.load.load)
    inner, outer = mesh_service(planets)
    rated = (
        rate_mesh(found.inner, sun_load, file.rating, (sun, planet), NAMES[:2], inner),
        rate_mesh(found.outer, planet_load, file.rating, (planet, 0.0), NAMES[1:], outer),
    )
    limits = [
        replace(limit, subject=f"{NAMES[1]} at the {mate}") if limit.subject == NAMES[1] else limit
        for mesh, mate in zip(rated, NAMES[::2], strict=True)
        for limit in mesh.limits
    ]
    return replace(
        solution,
        limits=(*solution.limits, *limits),
        warnings=(*solution.warnings, *(warning for mesh in rated for warning in mesh.warnings)),
        mesh_details={index: {"rating": mesh.entry} for index, mesh in enumerate(rated)},
    )
