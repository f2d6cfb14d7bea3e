"""The model for gmsh and for ParaView."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from gearcad.fea.mesher import gmsh_model
from gearcad.fea.model import SectorMesh
from gearengine.arrays import Floats

GMSH_WEDGE = 18
GMSH_FACETS = {6: 9, 8: 16}
"""gmsh's element types, by their numbers of nodes."""

GMSH_ORDER = (0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10)
VTK_WEDGE = 26
VTK_ORDER = (0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13)
"""VTK wants the first face to point outward."""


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
