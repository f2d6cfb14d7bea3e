"""Fill an empty folder with a design's files, and check them."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from gearcad import modelling
from gearcad.checks.claims import Claims
from gearcad.checks.record import Check
from gearcad.checks.run import ASSEMBLY_STEP, Steps, part_step, run_checks
from gearcad.checks.step import joined_parts
from gearcad.checks.stl import part_stl, read_stl
from gearcad.claims import claims_of
from gearcad.display import Units, upright_frame
from gearcad.drawings.contents import drawings
from gearcad.drawings.printing import page_svg, pages_pdf
from gearcad.forks import Forks, Pending
from gearcad.pacing import export_progress, modelling_weight
from gearcad.writers import bom, dxf, gltf, threemf
from gearengine.design import Design
from gearengine.progress import Progress


def export(
    design: Design,
    tolerance: float,
    folder: Path,
    kernel: Forks,
    parts: Mapping[str, Pending[None]],
    progress: Progress,
    meanwhile: Callable[[], object] = lambda: None,
) -> list[Check]:
    """Add the other files to the `parts` that `start_parts` has begun, and return all checks.

    The `kernel` makes those files, and reads the STEP files back. This process checks the meshes as
    they come. It then calls `meanwhile`, as the last STEP files are being read.
    """
    claims = claims_of(design, tolerance)
    # This process would only wait for the kernel to load; but a housing takes too long to draw.
    draws_here = kernel.size == 1 or not design.housing
    drawing, checking = export_progress(progress, claims, draws_here=draws_here)
    draw = partial(_write_drawings, design, folder)
    other_files = [] if draws_here else [kernel.submit(draw)]
    other_files.append(kernel.submit(partial(_write_meshes, design, folder), parts.values()))
    read_steps = _read_steps(design, claims, folder, kernel, parts)
    if draws_here:
        drawing("Drawing")
        draw()

    def wait_for(name: str) -> None:
        number = [*parts].index(name) + 1
        checking.parts[name](f"Modelling {name} ({number} of {len(parts)})")
        parts[name]()

    def steps() -> Steps:
        meanwhile()
        return read_steps()

    checks = run_checks(folder, claims, steps, checking, wait_for)
    for finish in other_files:
        finish()
    return checks


def _read_steps(
    design: Design, claims: Claims, folder: Path, kernel: Forks, parts: Mapping[str, Pending[None]]
) -> Callable[[], Steps]:
    """Have the assembly put together, and every STEP file read back, once the parts are written."""
    paths, whole = {name: folder / part_step(name) for name in parts}, folder / ASSEMBLY_STEP
    join = partial(modelling.write_assembly, design.modelled, claims, paths, design.name, whole)
    proof = kernel.submit(join, parts.values())
    read = {}
    # The largest come first, so that the forks end together.
    for name in sorted(parts, key=lambda name: -modelling_weight(claims.parts[name])):
        task = partial(modelling.read_part, paths[name], claims.parts[name], claims.tolerance)
        read[name] = kernel.submit(task, [parts[name]])

    def results() -> Steps:
        digests, found = proof(), {name: result() for name, result in read.items()}
        assembly = joined_parts(claims, found, digests)
        # Only its own solids can tell what is wrong with it.
        assembly = assembly or kernel.submit(partial(modelling.read_assembly, whole, claims))()
        return {ASSEMBLY_STEP: assembly} | {part_step(name): own for name, own in found.items()}

    return results


def _write_meshes(design: Design, folder: Path) -> None:
    """Write the assembly with the triangles of the STL files, which are the ones checked."""
    machine, meshes = design.modelled, {}
    for part in machine.parts:
        if (mesh := read_stl(path := folder / part_stl(part.name))) is None:
            raise OSError(f"{path} cannot be read back")
        meshes[part.name] = mesh
    gltf.write_glb(machine, meshes, design.name, folder / "assembly.glb", upright_frame(design))
    threemf.write_3mf(machine, meshes, design.name, folder / "assembly.3mf")


def _write_drawings(design: Design, folder: Path) -> None:
    """Write the outlines for cutting, the bill of materials and the drawings."""
    for part in design.modelled.parts:
        if layers := dxf.cut_layers(design.modelled, part):
            dxf.write_dxf(layers, folder / "parts" / f"{part.name}.dxf")
    items, units = bom.list_items(design), Units.of(design)
    bom.write_bom(items, units, folder / "bom.csv")
    (folder / "drawings").mkdir()
    pages = drawings(design, items, units)
    for title, page in pages.items():
        (folder / "drawings" / f"{title}.svg").write_bytes(page_svg(page).encode())
    (folder / "drawings.pdf").write_bytes(pages_pdf(pages.values(), design.name))
