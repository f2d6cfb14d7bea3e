"""Fill an empty folder with a design's files, and check them. This loads the CAD kernel."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from gearcad.beside import beside
from gearcad.checks.record import Check
from gearcad.checks.run import ASSEMBLY_STEP, Steps, part_step, run_checks
from gearcad.checks.step import read_assembly, read_lone_part, read_part
from gearcad.kinds.solution import Progress
from gearcad.report.page.plots import Picture, pictures_of
from gearcad.result.result import Result
from gearcad.result.stored import assembly_of
from gearcad.solids.parts import Body, make_body
from gearcad.writers import step
from gearcad.writers.export import export_meshes_and_drawings


def stage(
    result: Result, folder: Path, jobs: int, progress: Progress
) -> tuple[list[Check], list[Picture]]:
    """The checks, and the report's plots. STEP files are most of the work, and get other cores."""
    assembly, bodies = assembly_of(result), {}
    for number, part in enumerate(assembly.parts, 1):
        progress(f"Modelling {part.name} ({number} of {len(assembly.parts)})")
        bodies[part.name] = make_body(assembly, part)
    (folder / "parts").mkdir()
    with beside([partial(_steps, result, bodies, folder, jobs)], fork=jobs > 1) as steps:
        export_meshes_and_drawings(result, bodies, folder, progress)
        pictures = pictures_of(result)
        return run_checks(folder, result, lambda: steps()[0], progress), pictures


def _steps(result: Result, bodies: Mapping[str, Body], folder: Path, jobs: int) -> Steps:
    """Write the parts; then read them back while the assembly is put together and read."""
    assembly, whole = assembly_of(result), folder / ASSEMBLY_STEP
    paths = {name: folder / part_step(name) for name in bodies}
    for name, body in bodies.items():
        step.write_part(body.solid, name, paths[name])
    if len(assembly.placements) == 1:
        ((name, path),) = paths.items()
        step.write_assembly(assembly, paths, result["name"], whole)
        return dict(zip((part_step(name), ASSEMBLY_STEP), read_lone_part(path, whole), strict=True))
    by_size = sorted(paths, key=lambda name: -paths[name].stat().st_size)
    lanes = [partial(_read, by_size[lane::jobs], folder) for lane in range(min(jobs, len(paths)))]
    with beside(lanes, fork=jobs > 1) as parts:
        step.write_assembly(assembly, paths, result["name"], whole)
        placed = {ASSEMBLY_STEP: read_assembly(whole)}
        return placed | {path: read for lane in parts() for path, read in lane.items()}


def _read(names: Sequence[str], folder: Path) -> Steps:
    return {part_step(name): read_part(folder / part_step(name)) for name in names}
