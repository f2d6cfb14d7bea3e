"""How far parts can move in a straight line before they meet others. Lengths in mm.

A part is stopped where one of its triangles that face forward lies behind one that faces it.
Faces along the line stop nothing, so a pin slides in its hole.
"""

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from gearcad.checks.housing.placed import Found, Placed, Triangles, meeting
from gearcad.checks.polyhedron import Floats
from gearcad.checks.record import Point

FACING = 1e-3
"""The cosine from which a triangle faces along a line."""

FIRST_PAIRS = 64
"""Pairs of triangles that are measured first. Each later batch is four times the one before."""


class Line:
    """A direction in the assembly. It keeps the triangles that it has looked at."""

    def __init__(self, direction: Floats | Point) -> None:
        self.frame = np.eye(4)
        along = np.divide(direction, np.linalg.norm(direction))
        across = np.cross(along, np.eye(3)[np.argmin(np.abs(along))])
        across /= np.linalg.norm(across)
        self.frame[:3, :3] = across, np.cross(along, across), along
        self._found: dict[tuple[Placed, int, bool], Triangles] = {}

    def first_contact(
        self,
        moving: Sequence[Placed],
        others: Sequence[Placed],
        limit: float = np.inf,
        passes: Callable[[Placed, Placed], bool] = lambda *_: False,
    ) -> Found | None:
        """The first contact within a `limit` of travel, but for the pairs that `passes` names."""
        if not (moving and others):
            return None
        paths, boxes = self._bounds(moving), self._bounds(others)
        paths[:, 1, 2] += limit
        first = None
        for i, j in np.argwhere(meeting(paths, boxes, moving[0].shape.tolerance)):
            if passes(moving[i], others[j]):
                continue
            if found := self._contact(moving[i], others[j], paths[i], boxes[j], limit):
                first, limit = found, found.length
                if limit < moving[i].shape.allowed:
                    break
        return first

    def _bounds(self, parts: Sequence[Placed]) -> Floats:
        corners = np.array([part.box for part in parts]).swapaxes(0, 1) @ self.frame[:3, :3].T
        return np.stack([corners.min(axis=0), corners.max(axis=0)], axis=1)

    def _facing(self, part: Placed, way: int, is_inset: bool) -> Triangles:
        """A part's triangles that face along the line or against it, in the line's frame."""
        if (key := (part, way, is_inset)) not in self._found:
            pose, shape = self.frame @ part.pose, part.shape
            faces = way * (shape.normals @ pose[2, :3]) > FACING
            self._found[key] = Triangles.of(shape.inset if is_inset else shape.body, pose, faces)
        return self._found[key]

    def _contact(
        self, part: Placed, other: Placed, path: Floats, box: Floats, limit: float
    ) -> Found | None:
        """The smaller of the two meshes is inset, so that a close fit is no contact."""
        is_smaller, allowed = part.size <= other.size, part.shape.allowed
        reach = np.array([0.0, 0.0, limit + allowed])
        if is_smaller and not self._facing(other, -1, False).within(*path).number:
            return None
        if not (is_smaller or self._facing(part, 1, False).within(box[0] - reach, box[1]).number):
            return None
        front, back = self._facing(part, 1, is_smaller), self._facing(other, -1, not is_smaller)
        for _ in range(2):
            if front.number:
                back = back.within(front.low.min(axis=1), front.high.max(axis=1) + reach)
            if not (front.number and back.number):
                return None
            front = front.within(back.low.min(axis=1) - reach, back.high.max(axis=1))
        gap, point = _least_gap(front, back, limit + allowed, part.shape.tolerance)
        if point is None:
            return None
        x, y, z = (point @ self.frame[:3, :3]).tolist()
        return Found(max(gap - allowed, 0.0), (part.name, other.name), (x, y, z))


def _least_gap(
    front: Triangles, back: Triangles, least: float, precision: float
) -> tuple[float, Floats | None]:
    """The least rise from the front to the back, and where it ends, if it is below `least`."""
    boxes = (shapely.box(*own.low[:2], *own.high[:2]) for own in (front, back))
    i, j = shapely.STRtree(next(boxes)).query(next(boxes))[::-1]
    bounds = back.low[2, j] - front.high[2, i]
    ahead = np.flatnonzero((back.high[2, j] > front.low[2, i]) & (bounds < least))
    order, count, point = ahead[np.argsort(bounds[ahead])], FIRST_PAIRS, None
    while len(order) and max(bounds[order[0]], 0.0) < least - precision:
        batch, order, count = order[:count], order[count:], min(4 * count, 2**14)
        own, other = front.corners[..., i[batch]], back.corners[..., j[batch]]
        for edges, faces, sign in ((own, other, 1), (other, own, -1)):
            rises, ends = _rises(edges, faces)
            gaps = np.where(sign * rises >= 0, sign * rises, np.inf).ravel()
            if gaps[at := np.argmin(gaps)] < least:
                least, point = float(gaps[at]), ends.reshape(3, -1)[:, at]
                point[2] += max(sign * least, 0.0)
    return least, point


def _rises(edges: Floats, faces: Floats) -> tuple[Floats, Floats]:
    """For pairs of triangles: the ends of each edge of the first, cut to the second's shadow, and
    the rise from each to the second. It is NaN for an edge that misses the shadow.
    """
    x, y = faces[:2, :, None] - edges[:2, None]
    shares = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
    with np.errstate(all="ignore"):
        shares /= shares.sum(axis=0)
        rises = (shares * faces[2, :, None]).sum(axis=0) - edges[2]
        changes = shares[:, [1, 2, 0]] - shares
        zeros = -shares / changes
        start = np.where(changes > 0, zeros, 0.0).max(axis=0).clip(min=0.0)
        end = np.where(changes < 0, zeros, 1.0).min(axis=0).clip(max=1.0)
        is_within = (start <= end) & ~((changes == 0) & (shares < 0)).any(axis=0)
        along = np.where(is_within, np.array([start, end]), np.nan)
        ends = edges[:, None] + along * (edges[:, [1, 2, 0]] - edges)[:, None]
        return rises + along * (rises[[1, 2, 0]] - rises), ends
