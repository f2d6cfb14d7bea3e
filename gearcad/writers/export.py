"""Model an assembly and write its CAD files."""

from pathlib import Path

from gearcad.kinds.solution import Progress
from gearcad.solids.parts import make_body
from gearcad.solids.triangles import triangulate
from gearcad.writers import gltf, step
from gearengine.assembly.model import Assembly


def export(
    assembly: Assembly, name: str, tolerance: float, folder: Path, progress: Progress
) -> list[str]:
    """Fill an empty folder, and return the files' paths within it."""
    (folder / "parts").mkdir()
    solids, meshes = {}, {}
    for number, part in enumerate(assembly.parts, 1):
        progress(f"Modelling {part.name} ({number} of {len(assembly.parts)})")
        body = make_body(assembly, part)
        solids[part.name], meshes[part.name] = body.solid, triangulate(body, tolerance)
        step.write_part(body.solid, part.name, folder / "parts" / f"{part.name}.step")
        meshes[part.name].export(folder / "parts" / f"{part.name}.stl")
    progress("Writing the assembly")
    step.write_assembly(assembly, solids, name, folder / "assembly.step")
    gltf.write_glb(assembly, meshes, folder / "assembly.glb")
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
