"""The kernel's vertices, edges, faces and solids, put together by hand.

One tooth's geometry is made once and rotated. The faces share their edges from the start, so
no sewing and no boolean is needed.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, TypeAlias

import cadquery as cq
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.Geom import Geom_Line
from OCP.gp import gp, gp_Dir, gp_Trsf, gp_Vec
from OCP.TopAbs import TopAbs_Orientation, TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import (
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shell,
    TopoDS_Solid,
    TopoDS_Vertex,
    TopoDS_Wire,
)

from gearcad.solids.patches import FilletPatch, Patch
from gearcad.solids.tolerance import EDGE_TOLERANCE

BUILDER = BRep_Builder()
IN_PLACE = TopLoc_Location()

TracedEdge: TypeAlias = tuple[Any, Any]
"""An edge, and its curve in the (u, v) plane of a surface."""


def repeated_faces(
    bands: Sequence[Sequence[Patch]], count: int
) -> tuple[list[Any], list[Any], list[Any]]:
    """The faces of bands of patches, repeated `count` times about Z; and the edges at both ends.

    Each band starts as the last one ends. Edges run counter-clockwise, from the first patch on.
    """
    turns = [rotation(2 * math.pi * index / count) for index in range(count)]
    faces: list[Any] = []
    for patches in bands:
        placed = [(patch, turn) for turn in turns for patch in patches]
        helices = [patch.side.Transformed(turn) for patch, turn in placed]
        if not faces:
            lower = [make_vertex(helix.Value(0.0)) for helix in helices]
            first = below = _ring(patches, turns, lower, is_top=False)
        length = patches[0].length
        upper = [make_vertex(helix.Value(length)) for helix in helices]
        above = _ring(patches, turns, upper, is_top=True)
        sides = list(map(make_edge, helices, lower, upper, repeat(length)))
        faces += [
            _face(patch, turn, below[i], above[i], sides[i], sides[(i + 1) % len(sides)])
            for i, (patch, turn) in enumerate(placed)
        ]
        lower, below = upper, above
    return faces, first, below


def make_vertex(at: Any) -> Any:
    """The vertex at one of the kernel's points."""
    vertex = TopoDS_Vertex()
    BUILDER.MakeVertex(vertex, at, EDGE_TOLERANCE)
    return vertex


def make_edge(curve: Any, start: Any, end: Any, last: float, first: float = 0.0) -> Any:
    """The edge between two vertices, along a curve from the parameter `first` to `last`."""
    edge = TopoDS_Edge()
    BUILDER.MakeEdge(edge, curve, EDGE_TOLERANCE)
    BUILDER.Add(edge, start)
    BUILDER.Add(edge, end.Oriented(TopAbs_Orientation.TopAbs_REVERSED))
    BUILDER.Range(edge, first, last)
    return edge


def line_between(start: Any, end: Any) -> Any:
    """The straight edge from one vertex to another."""
    way = gp_Vec(origin := BRep_Tool.Pnt_s(start), BRep_Tool.Pnt_s(end))
    return make_edge(Geom_Line(origin, gp_Dir(way)), start, end, way.Magnitude())


def make_wire(edges: Iterable[Any]) -> Any:
    """The closed wire of edges that follow each other."""
    wire = TopoDS_Wire()
    BUILDER.MakeWire(wire)
    for edge in edges:
        BUILDER.Add(wire, edge)
    wire.Closed(True)
    return wire


def face_on(surface: Any, wires: Iterable[Any]) -> Any:
    """The face on a surface within the first wire, and outside any others."""
    face = TopoDS_Face()
    BUILDER.MakeFace(face, surface, EDGE_TOLERANCE)
    for wire in wires:
        BUILDER.Add(face, wire)
    return face


def patch_face(
    patch: Patch, turn: Any, forth: Sequence[TracedEdge], back: Sequence[TracedEdge]
) -> Any:
    """The face on a patch's turned surface, between two ways from one corner to the opposite one.

    Seen from outside, the way `forth` runs counter-clockwise.
    """
    surface = patch.surface.Transformed(turn)
    for edge, trace in (*forth, *back):
        BUILDER.UpdateEdge(edge, trace, surface, IN_PLACE, EDGE_TOLERANCE)
    wire = make_wire([edge for edge, _ in forth] + [edge.Reversed() for edge, _ in back[::-1]])
    if isinstance(patch, FilletPatch):
        return face_on(surface, [wire.Reversed()]).Reversed()
    return face_on(surface, [wire])


def closed_solid(faces: Iterable[Any]) -> cq.Solid:
    """The solid within faces that share their edges, and look outward."""
    shell, solid = TopoDS_Shell(), TopoDS_Solid()
    BUILDER.MakeShell(shell)
    for face in faces:
        BUILDER.Add(shell, face)
    shell.Closed(True)
    BUILDER.MakeSolid(solid)
    BUILDER.Add(solid, shell)
    return cq.Solid(solid)


def members(shape: Any, kind: TopAbs_ShapeEnum) -> Iterator[Any]:
    """The faces or wires of a shape, without CadQuery's slow wrappers."""
    found = TopExp_Explorer(shape, kind)
    while found.More():
        yield found.Current()
        found.Next()


def edges_in_order(wire: Any, face: Any) -> Iterator[Any]:
    """The edges as they follow each other, but for those without length, as at a cone's tip."""
    edges = BRepTools_WireExplorer(wire, face)
    while edges.More():
        if not BRep_Tool.Degenerated_s(edge := edges.Current()):
            yield edge
        edges.Next()


def rotation(angle: float) -> Any:
    """The kernel's turn about Z, by radians."""
    turn = gp_Trsf()
    turn.SetRotation(gp.OZ_s(), angle)
    return turn


def _ring(
    patches: Sequence[Patch], turns: list[Any], vertices: list[Any], *, is_top: bool
) -> list[Any]:
    """The edges around one end of a band."""
    ends = [(p.top if is_top else p.bottom, p.width(float(is_top))) for p in patches]
    placed = [(curve.Transformed(turn), width) for turn in turns for curve, width in ends]
    return [
        make_edge(curve, vertices[i], vertices[(i + 1) % len(vertices)], width)
        for i, (curve, width) in enumerate(placed)
    ]


def _face(patch: Patch, turn: Any, bottom: Any, top: Any, first: Any, second: Any) -> Any:
    lower, upper, left, right = patch.traces
    return patch_face(
        patch, turn, [(bottom, lower), (second, right)], [(first, left), (top, upper)]
    )
