"""The faces around one swept outline, joined edge to edge.

One tooth's geometry is made once and rotated. The faces share their edges from the start, so
no sewing and no boolean is needed.
"""

import math
from dataclasses import dataclass
from typing import Any

from OCP.BRep import BRep_Builder
from OCP.gp import gp, gp_Trsf
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Edge, TopoDS_Face, TopoDS_Vertex, TopoDS_Wire

from gearcad.solids.curves import Outline
from gearcad.solids.patches import Patch, Sweep, make_patch
from gearcad.solids.tolerance import EDGE_TOLERANCE

BUILDER = BRep_Builder()
IN_PLACE = TopLoc_Location()


@dataclass(frozen=True)
class Wall:
    """Faces whose normals point away from the axis, and the wires at both ends.

    The first faces lie on `patches`; the rest repeat them, `count` times in all.
    """

    faces: tuple[Any, ...]
    bottom: Any
    top: Any
    patches: tuple[Patch, ...]
    count: int
    sweep: Sweep


def make_wall(outline: Outline, sweep: Sweep) -> Wall:
    patches = tuple(make_patch(curve, sweep) for curve in outline.curves)
    turns = [_rotation(2 * math.pi * index / outline.count) for index in range(outline.count)]
    placed = [(patch, turn) for turn in turns for patch in patches]
    helices = [patch.side.Transformed(turn) for patch, turn in placed]
    lower = [_vertex(helix.Value(0.0)) for helix in helices]
    upper = [_vertex(helix.Value(sweep.length)) for helix in helices]
    sides = [
        _edge(helix, start, end, sweep.length)
        for helix, start, end in zip(helices, lower, upper, strict=True)
    ]
    faces, bottoms, tops = [], [], []
    for i, (patch, turn) in enumerate(placed):
        j = (i + 1) % len(placed)
        bottoms.append(_edge(patch.bottom.Transformed(turn), lower[i], lower[j], patch.width))
        tops.append(_edge(patch.top.Transformed(turn), upper[i], upper[j], patch.width))
        faces.append(_face(patch, turn, bottoms[i], tops[i], sides[i], sides[j]))
    return Wall(tuple(faces), _wire(bottoms), _wire(tops), patches, outline.count, sweep)


def face_on(surface: Any, wires: list[Any]) -> Any:
    face = TopoDS_Face()
    BUILDER.MakeFace(face, surface, EDGE_TOLERANCE)
    for wire in wires:
        BUILDER.Add(face, wire)
    return face


def _rotation(angle: float) -> Any:
    rotation = gp_Trsf()
    rotation.SetRotation(gp.OZ_s(), angle)
    return rotation


def _vertex(at: Any) -> Any:
    vertex = TopoDS_Vertex()
    BUILDER.MakeVertex(vertex, at, EDGE_TOLERANCE)
    return vertex


def _edge(curve: Any, start: Any, end: Any, last: float) -> Any:
    edge = TopoDS_Edge()
    BUILDER.MakeEdge(edge, curve, EDGE_TOLERANCE)
    BUILDER.Add(edge, start)
    BUILDER.Add(edge, end.Oriented(TopAbs_Orientation.TopAbs_REVERSED))
    BUILDER.Range(edge, 0.0, last)
    return edge


def _wire(edges: list[Any]) -> Any:
    wire = TopoDS_Wire()
    BUILDER.MakeWire(wire)
    for edge in edges:
        BUILDER.Add(wire, edge)
    wire.Closed(True)
    return wire


def _face(patch: Patch, turn: Any, bottom: Any, top: Any, first: Any, second: Any) -> Any:
    surface = patch.surface.Transformed(turn)
    on_bottom, on_top, on_first, on_second = patch.traces
    BUILDER.UpdateEdge(bottom, on_bottom, surface, IN_PLACE, EDGE_TOLERANCE)
    BUILDER.UpdateEdge(top, on_top, surface, IN_PLACE, EDGE_TOLERANCE)
    if first is second:  # the seam of a whole cylinder
        BUILDER.UpdateEdge(first, on_second, on_first, surface, IN_PLACE, EDGE_TOLERANCE)
    else:
        BUILDER.UpdateEdge(first, on_first, surface, IN_PLACE, EDGE_TOLERANCE)
        BUILDER.UpdateEdge(second, on_second, surface, IN_PLACE, EDGE_TOLERANCE)
    return face_on(surface, [_wire([bottom, second, top.Reversed(), first.Reversed()])])
