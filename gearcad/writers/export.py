"""Write all that a shop gets besides STEP: meshes, outlines, the parts list and drawings."""

from collections.abc import Mapping
from pathlib import Path

from gearcad.drawings.sheets import drawings
from gearcad.kinds.solution import Progress
from gearcad.report.units import Units
from gearcad.result.result import Result
from gearcad.result.stored import assembly_of
from gearcad.solids.parts import Body
from gearcad.solids.triangles import triangulate
from gearcad.writers import bom, dxf, gltf, threemf


def export_meshes_and_drawings(
    result: Result, bodies: Mapping[str, Body], folder: Path, progress: Progress
) -> None:
    assembly, name, parts = assembly_of(result), result["name"], folder / "parts"
    progress("Meshing")
    meshes = {}
    for part in assembly.parts:
        meshes[part.name] = triangulate(bodies[part.name], result["tolerance"])
        meshes[part.name].export(parts / f"{part.name}.stl")
        if layers := dxf.cut_layers(assembly, part):
            dxf.write_dxf(layers, parts / f"{part.name}.dxf")
    gltf.write_glb(assembly, meshes, name, folder / "assembly.glb")
    threemf.write_3mf(assembly, meshes, name, folder / "assembly.3mf")
    volumes = {part: float(mesh.volume) for part, mesh in meshes.items()}
    items = bom.list_items(result, assembly, volumes)
    bom.write_bom(items, Units.of(result), folder / "bom.csv")
    progress("Drawing")
    (folder / "drawings").mkdir()
    for title, drawing in drawings(result, assembly, items):
        (folder / "drawings" / f"{title}.svg").write_bytes(drawing.encode())
