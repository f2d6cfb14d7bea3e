"""The visible edges and the cut faces of solids, found from their triangles. Lengths in mm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from manifold3d import Manifold
from numpy.typing import NDArray

from gearengine.arrays import Floats
from gearengine.machine.frame import Frame

SHARP = math.cos(math.radians(31))
"""Faces that meet at a smaller angle are one curved face."""

HAIR = 1e-5
"""What is nearer than this to a line or a face is on it."""

LARGEST = 200
"""How many triangles are tried first."""

BEHIND = 0.01
"""A section is taken this far behind its plane, which often is that of a face."""

SIDES = {
    "+Z": Frame(),
    "-X": Frame(x_axis=(0.0, 0.0, 1.0), z_axis=(-1.0, 0.0, 0.0)),
    "+Y": Frame(z_axis=(0.0, 1.0, 0.0)),
    "-Z": Frame(x_axis=(-1.0, 0.0, 0.0), z_axis=(0.0, 0.0, -1.0)),
    "+X": Frame(x_axis=(0.0, 0.0, -1.0), z_axis=(1.0, 0.0, 0.0)),
    "-Y": Frame(z_axis=(0.0, -1.0, 0.0)),
}
"""The paper's frame, by the side that a view is seen from. Its Z points to the reader."""

FRONT, LEFT, TOP, RIGHT = "+Z", "-X", "+Y", "+X"


def side_of(direction: Floats) -> str:
    """The side that a direction points to most nearly."""
    return max(SIDES, key=lambda side: float(direction @ SIDES[side].z_axis))


def moved(points: Floats, frame: Frame) -> Floats:
    """Points of a frame, in the outer one. Their last axis has x, y and z."""
    matrix = frame.matrix
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def on_paper(points: Floats, side: str) -> Any:
    """Points as x + iy in the view from a side."""
    return points @ (SIDES[side].matrix[:3, :2] @ [1, 1j])


class Skin(NamedTuple):
    """A solid's `triangles`, and its `edges` that are not flat with the normals `beside` each."""

    triangles: Floats
    normals: Floats
    edges: Floats
    beside: Floats

    @classmethod
    def of(cls, solid: Manifold) -> "Skin":
        """The skin of a solid, with the triangles in the order of its mesh."""
        mesh = solid.to_mesh64()
        points, faces = np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, int)
        triangles = points[faces]
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        normals /= np.maximum(np.linalg.norm(normals, axis=1), 1e-30)[:, None]
        ends = np.sort(np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2))
        twins = np.argsort(ends @ [len(points), 1]).reshape(-1, 2)
        beside = normals[twins // 3]
        bent = (beside[:, 0] * beside[:, 1]).sum(axis=1) < 1 - 1e-6
        return cls(triangles, normals, points[ends[twins[bent, 0]]], beside[bent])

    def placed(self, frame: Frame) -> "Skin":
        """The same skin in the frame within which its own stands at `frame`."""
        matrix = frame.matrix
        triangles, normals, edges, beside = (
            (own.reshape(-1, 3) @ matrix[:3, :3].T).reshape(own.shape) for own in self
        )
        return Skin(triangles + matrix[:3, 3], normals, edges + matrix[:3, 3], beside)

    def is_open(self, point: Floats, direction: Floats) -> bool:
        """Whether a ray from a point outside the solid misses it."""
        corners = self.triangles[self.normals @ direction < -HAIR] - point
        corners = corners[(corners @ direction).min(axis=1) > 0]
        turns = np.cross(corners, np.roll(corners, -1, axis=1)) @ direction
        return not (turns <= 0).all(axis=1).any()


@dataclass(frozen=True)
class Projection:
    """The ends of the visible `lines` as x + iy, and the index of the skin that each is on."""

    lines: NDArray[np.complex128]
    owners: NDArray[np.intp]

    @cached_property
    def chains(self) -> Any:
        """The lines joined end to end, each drawn once, as an array of shapely geometries."""
        ends = np.unique(np.sort(self.lines.round(3)), axis=0)
        joined = shapely.line_merge(
            shapely.multilinestrings(shapely.linestrings(ends.real, ends.imag))
        )
        return shapely.get_parts(shapely.simplify(joined, 0.005, preserve_topology=False))


def project(skins: Sequence[Skin], paper: Frame) -> Projection:
    """What is seen of solids from the +Z of a frame."""
    whole = Skin(*map(np.concatenate, zip(*skins, strict=True))).placed(paper.inverse)
    owners = np.repeat(np.arange(len(skins)), [len(skin.edges) for skin in skins])
    facing = whole.beside[:, :, 2] > HAIR
    is_sharp = (whole.beside[:, 0] * whole.beside[:, 1]).sum(axis=1) < SHARP
    flat = whole.edges[:, :, :2] @ np.array([1, 1j])
    drawn = np.where(is_sharp, facing.any(axis=1), facing[:, 0] != facing[:, 1])
    drawn &= np.abs(flat[:, 1] - flat[:, 0]) > 100 * HAIR
    edges, owners = whole.edges[drawn], owners[drawn]
    front = whole.normals[:, 2] > HAIR
    triangles, normals = whole.triangles[front], whole.normals[front]
    a, b, c = (triangles[:, :, :2] @ np.array([1, 1j])).T
    by_size = np.argsort(((b - a) * np.conj(c - a)).imag, kind="stable")
    # The few largest triangles hide most of the edges, which the many others then need not meet.
    for group in np.split(by_size, [LARGEST]) if len(by_size) > 4 * LARGEST else [by_size]:
        edge, shares = _remaining(len(edges), *_hidden(edges, triangles[group], normals[group]))
        start, end = edges[edge, :1], edges[edge, 1:]
        edges, owners = start + (end - start) * shares[:, :, None], owners[edge]
        long = np.abs(edges[:, 1, :2] - edges[:, 0, :2]).max(axis=1) > 500 * HAIR
        edges, owners = edges[long], owners[long]
    return Projection(edges[:, :, :2] @ np.array([1, 1j]), owners)


def _hidden(edges: Floats, triangles: Floats, normals: Floats) -> tuple[Any, Floats, Floats]:
    """The index of an edge for each triangle that hides some of it, and the shares of its ends."""
    own, other = (
        shapely.box(*points[:, :, :2].min(axis=1).T, *points[:, :, :2].max(axis=1).T)
        for points in (edges, triangles)
    )
    edge, triangle = shapely.STRtree(other).query(own)
    behind = edges[:, :, 2].min(axis=1)[edge] < triangles[:, :, 2].max(axis=1)[triangle] - HAIR
    edge, triangle = edge[behind], triangle[behind]

    # A triangle hides what is within its three sides and behind its plane: four half-spaces.
    along = np.roll(triangles, -1, axis=1) - triangles
    inward = np.stack([-along[:, :, 1], along[:, :, 0], 0 * along[:, :, 2]], axis=2)
    inward /= np.maximum(np.linalg.norm(inward, axis=2), 1e-30)[:, :, None]
    low, high = np.zeros(len(edge)), np.ones(len(edge))
    planes = [(-normals, 0, -10 * HAIR), *((inward[:, n], n, HAIR) for n in range(3))]
    for normal, corner, margin in planes:
        offset = margin - (normal * triangles[:, corner]).sum(axis=1)
        first, last = np.einsum("nij,nj->in", edges[edge], normal[triangle]) + offset[triangle]
        crossing = first / np.where(first == last, 1.0, first - last)
        low = np.where(first < 0, np.maximum(low, crossing), low)
        high = np.where(last < 0, np.minimum(high, crossing), high)
        some = (low < high) & (np.maximum(first, last) >= 0)
        edge, triangle, low, high = edge[some], triangle[some], low[some], high[some]
    return edge, low, high


def _remaining(count: int, edge: Any, low: Floats, high: Floats) -> tuple[Any, Floats]:
    """The stretches of the edges that none of these covers. Edge n is laid from 2n to 2n + 1."""
    between = 2.0 * np.arange(count + 1)
    starts, ends = np.append(2 * edge + low, between - 1), np.append(2 * edge + high, between)
    order = np.argsort(starts)
    gaps = np.column_stack([np.maximum.accumulate(ends[order])[:-1], starts[order][1:]])
    gaps = gaps[gaps[:, 1] > gaps[:, 0]]
    index = (gaps[:, 0] // 2).astype(int)
    return index, gaps - 2 * index[:, None]


def cut(solid: Manifold, paper: Frame) -> tuple[Skin, Any]:
    """What lies behind the XY plane of a frame, in that frame; and the area that the plane cuts."""
    own = solid.transform(paper.inverse.matrix[:3])
    rings = [shapely.LinearRing(ring) for ring in own.slice(-BEHIND).to_polygons()]
    area = shapely.make_valid(shapely.build_area(shapely.MultiLineString(rings))).buffer(0)
    return Skin.of(own.trim_by_plane((0, 0, -1), BEHIND)), area.simplify(0.005)
