"""Model a result's assembly and write its CAD files, outlines, parts list and drawings."""

from pathlib import Path

from gearcad.drawings.sheets import drawings
from gearcad.kinds.solution import Progress
from gearcad.report.units import Units
from gearcad.result.result import Result
from gearcad.result.stored import assembly_of
from gearcad.solids.parts import make_body
from gearcad.solids.triangles import triangulate
from gearcad.writers import bom, dxf, gltf, step, threemf


def export(result: Result, folder: Path, progress: Progress) -> list[str]:
    """Fill an empty folder, and return the files' paths within it."""
    assembly, name, parts = assembly_of(result), result["name"], folder / "parts"
    parts.mkdir()
    step_files = {part.name: parts / f"{part.name}.step" for part in assembly.parts}
    meshes = {}
    for number, part in enumerate(assembly.parts, 1):
        progress(f"Modelling {part.name} ({number} of {len(assembly.parts)})")
        body = make_body(assembly, part)
        meshes[part.name] = triangulate(body, result["tolerance"])
        step.write_part(body.solid, part.name, step_files[part.name])
        meshes[part.name].export(parts / f"{part.name}.stl")
        if layers := dxf.cut_layers(assembly, part):
            dxf.write_dxf(layers, parts / f"{part.name}.dxf")
    progress("Writing the assembly")
    step.write_assembly(assembly, step_files, name, folder / "assembly.step")
    gltf.write_glb(assembly, meshes, name, folder / "assembly.glb")
    threemf.write_3mf(assembly, meshes, name, folder / "assembly.3mf")
    volumes = {part: float(mesh.volume) for part, mesh in meshes.items()}
    items = bom.list_items(result, assembly, volumes)
    bom.write_bom(items, Units.of(result), folder / "bom.csv")
    progress("Drawing")
    (folder / "drawings").mkdir()
    for title, drawing in drawings(result, assembly, items):
        (folder / "drawings" / f"{title}.svg").write_bytes(drawing.encode())
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
