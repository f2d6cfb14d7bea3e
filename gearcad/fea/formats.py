"""The model as files: an input deck for CalculiX and Abaqus, MSH for gmsh, VTU for ParaView."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.fea.case import AnalysisCase
from gearcad.fea.mesher import gmsh_model
from gearcad.fea.model import MATE, Drive, SectorMesh
from gearengine.arrays import Floats

PER_LINE = 10
"""Numbers; Abaqus takes up to 16, and CalculiX up to 132 characters."""

PENALTY = 300
"""The pressure for an overlap of one module, over Hertz's E*. It adds under 1 % to the approach."""

GMSH_WEDGE = 18
GMSH_FACETS = {6: 9, 8: 16}
"""gmsh's element types, by their numbers of nodes."""

GMSH_ORDER = (0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10)
VTK_WEDGE = 26
VTK_ORDER = (0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13)
"""VTK wants the first face to point outward."""


def write_deck(path: Path, case: AnalysisCase, model: SectorMesh) -> None:
    """Write the mesh, its sets, the material, the supports and one static step."""
    path.write_text("\n".join(_deck_lines(case, model)) + "\n", encoding="ascii")


def _deck_lines(case: AnalysisCase, model: SectorMesh) -> Iterator[str]:
    gear, drive = case.gear, model.drive
    where = "along the lines of contact" if case.lines else "on one tooth"
    yield "*HEADING"
    yield f"gearcad: {json.dumps(case.name[:40])}, {gear.teeth:g} teeth, module {gear.module:g}"
    yield "** Units: mm, N, MPa, tonne"
    yield f"** {case.torque:.6g} N m {where}, at a diameter of {case.load_diameter:.6g} mm"
    yield "*NODE, NSET=NALL"
    for number, (x, y, z) in enumerate(model.nodes.tolist(), 1):
        yield f"{number}, {x:.12g}, {y:.12g}, {z:.12g}"
    bodies = {"GEAR": 0, "MATE": drive.first_of_mate} if drive else {"GEAR": 0}
    starts = {first: name for name, first in bodies.items()}
    for index, nodes in enumerate((model.wedges + 1).tolist()):
        if index in starts:
            yield f"*ELEMENT, TYPE=C3D15, ELSET={starts[index]}"
        yield ",".join(map(str, (index + 1, *nodes)))
    for name, members in model.node_sets.items():
        yield f"*NSET, NSET={name}"
        yield from _numbers(members)
    for name, faces in model.surfaces.items():
        yield f"*SURFACE, NAME=S_{name}, TYPE=ELEMENT"
        yield from (f"{wedge + 1}, S{face + 1}" for wedge, face in faces.tolist())
    for name, material in zip(bodies, case.materials, strict=False):
        yield f"** {json.dumps(material.name)}"
        yield f"*MATERIAL, NAME={name}_MATERIAL"
        yield "*ELASTIC"
        yield f"{float(material.youngs_modulus)}, {float(material.poisson_ratio)}"
        yield "*DENSITY"
        yield f"{material.density * 1e-12:.6e}"
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}_MATERIAL"
    yield from _contact_step(case, model, drive) if drive else _loaded_step(model)
    yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")


def _loaded_step(model: SectorMesh) -> Iterator[str]:
    yield from ("*BOUNDARY", "SUPPORTS, 1, 3", "*STEP", "*STATIC", "*CLOAD")
    for node, force in zip(model.loaded.tolist(), model.forces.tolist(), strict=True):
        yield from (f"{node + 1}, {axis}, {f:.10e}" for axis, f in enumerate(force, 1) if f)
    yield from ("*NODE PRINT, NSET=SUPPORTS, TOTALS=YES", "RF")


def _contact_step(case: AnalysisCase, model: SectorMesh, drive: Drive) -> Iterator[str]:
    """The gear's supports turn as one about Z, tied to a node that takes the force."""
    node, supports = len(model.nodes) + 1, model.node_sets["SUPPORTS"]
    yield "** The first displacement of DRIVE is the gear's turn, in mm along its base circle."
    yield f"** The flanks start {drive.overlap:.6g} mm further along it than unmodified ones touch."
    yield from ("*NODE, NSET=DRIVE", f"{node}, 0, 0, 0", "*EQUATION")
    arms = model.nodes[supports, :2] / drive.base_radius
    for own, (x, y) in zip((supports + 1).tolist(), arms.tolist(), strict=True):
        yield from ("2", f"{own}, 1, 1.0, {node}, 1, {y:.10e}")
        yield from ("2", f"{own}, 2, 1.0, {node}, 1, {-x:.10e}")
    penalty = PENALTY * case.elastic.contact_modulus / float(case.gear.module)
    yield "*SURFACE INTERACTION, NAME=FRICTIONLESS"
    yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{penalty:.6e}")
    yield "*CONTACT PAIR, INTERACTION=FRICTIONLESS, TYPE=SURFACE TO SURFACE"
    yield f"S_LOADED_FLANK, S_{MATE}LOADED_FLANK"
    yield from ("*BOUNDARY", "SUPPORTS, 3, 3", f"{MATE}SUPPORTS, 1, 3", "*STEP", "*STATIC")
    yield from ("*CLOAD", f"{node}, 1, {case.elastic.force(case.torque):.10e}")
    yield from (
        f"*NODE PRINT, NSET={MATE}SUPPORTS, TOTALS=YES",
        "RF",
        "*NODE PRINT, NSET=DRIVE",
        "U",
    )
    yield from ("*CONTACT FILE", "CDIS, CSTR")


def _numbers(members: NDArray[Any]) -> Iterator[str]:
    numbers = (members + 1).tolist()
    for start in range(0, len(numbers), PER_LINE):
        yield ", ".join(map(str, numbers[start : start + PER_LINE]))


def write_msh(path: Path, model: SectorMesh) -> None:
    """Write an MSH 4.1 file, with the deck's numbers and a physical group for each set."""
    # A facet can be in several sets, so facets are grouped by which sets they are in.
    members: dict[tuple[int, ...], list[str]] = {}
    for name in model.surfaces:
        for facet in (model.facets(name) + 1).tolist():
            members.setdefault(tuple(facet), []).append(name)
    patches: dict[tuple[str, ...], list[tuple[int, ...]]] = {}
    for facet, names in members.items():
        patches.setdefault(tuple(names), []).append(facet)

    with gmsh_model({"Mesh.MshFileVersion": 4.1, "Mesh.Binary": 0}) as gmsh:
        mesh, volume = gmsh.model.mesh, gmsh.model.addDiscreteEntity(3)
        mesh.addNodes(3, volume, np.arange(len(model.nodes)) + 1, model.nodes.ravel())
        numbers = np.arange(len(model.wedges)) + 1
        mesh.addElementsByType(volume, GMSH_WEDGE, numbers, model.wedges[:, GMSH_ORDER].ravel() + 1)
        gmsh.model.addPhysicalGroup(3, [volume], name="GEAR")
        tags = {names: gmsh.model.addDiscreteEntity(2) for names in patches}
        for patch, facets in patches.items():
            mesh.addElementsByType(tags[patch], GMSH_FACETS[len(facets[0])], [], np.ravel(facets))
        for name in model.surfaces:
            group = [tag for patch, tag in tags.items() if name in patch]
            gmsh.model.addPhysicalGroup(2, group, name=name)
        gmsh.write(str(path))


def write_vtu(path: Path, model: SectorMesh, fields: Mapping[str, Floats]) -> None:
    """Write a VTU file with each node set as 0 or 1, the load and the `fields`, on the nodes."""
    from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkUnstructuredGrid
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

    points, cells, grid = vtkPoints(), vtkCellArray(), vtkUnstructuredGrid()
    points.SetData(numpy_to_vtk(model.nodes, deep=True))
    offsets, nodes = 15 * np.arange(len(model.wedges) + 1), model.wedges[:, VTK_ORDER].ravel()
    cells.SetData(
        *(numpy_to_vtkIdTypeArray(a.astype(np.int64), deep=True) for a in (offsets, nodes))
    )
    grid.SetPoints(points)
    grid.SetCells(VTK_WEDGE, cells)

    load = np.zeros_like(model.nodes)
    load[model.loaded] = model.forces
    everything = np.arange(len(model.nodes))
    sets = {name: np.isin(everything, n).astype(np.uint8) for name, n in model.node_sets.items()}
    for name, values in {**sets, "load": load, **fields}.items():
        array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
        array.SetName(name)
        grid.GetPointData().AddArray(array)

    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetDataModeToBinary()
    writer.WriteToOutputStringOn()
    writer.Write()
    path.write_text(writer.GetOutputString(), encoding="ascii")
