"""All of a part's surface in a file lies on the claimed shape.

A closed surface that does so is that shape, so this also finds what is missing: where a hole or a
groove is not there, some face runs across its mouth. `mouths` says where to look for such a face.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import trimesh

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPart
from gearcad.checks.features import ClaimedRound, Offsets
from gearcad.checks.gears import ClaimedGear
from gearcad.checks.polyhedron import Contour, Floats, Indices, Polyhedron, transformed
from gearcad.checks.prisms import ClaimedPrism, prism_offsets
from gearcad.checks.record import Check, Subject, compare

BLOCK = 2**15
"""Points that are measured at once; more would not fit in the processor's cache."""

MOST_FEATURES = 3
"""Features for which a failure is reported, on one part in one file."""


class Deviation(NamedTuple):
    """A point of a surface, in its part's frame; how far it is outside a feature; and which."""

    point: Floats
    distance: float
    feature: str


def part_offsets(part: ClaimedPart, points: Floats) -> Offsets:
    """How far points of shape (n, 3), in a part's frame, lie outside its claimed shape."""
    if part.prisms:
        return prism_offsets(part.prisms, points)
    blocks = []
    for x, y, z in (points[start : start + BLOCK].T for start in range(0, len(points), BLOCK)):
        xy, ends = x + 1j * y, np.maximum(part.sections[0].start - z, z - part.sections[-1].end)
        shape = _stacked(part, xy, z) & Offsets(ends, "end face")
        for cut in filter(None, (part.bore, *part.keyseats, *part.holes, *part.set_screws)):
            shape -= cut.offsets(xy, z)
        blocks.append((shape.distance, shape.feature))
    return Offsets(*map(np.concatenate, zip(*blocks, strict=True)))


def _stacked(part: ClaimedPart, xy: Contour, z: Floats) -> Offsets:
    """From the sections' sides, and from the flat faces where one section meets the next."""
    own = np.searchsorted([section.start for section in part.sections[1:]], z)
    distance, feature = np.empty(len(z)), np.empty(len(z), object)
    for index, section in enumerate(part.sections):
        if len(at := np.flatnonzero(own == index)):
            sides = section.offsets(xy[at], z[at].clip(section.start, section.end))
            distance[at], feature[at] = sides.distance, sides.feature
    sign, distance = np.sign(distance), np.abs(distance)
    for index, section in enumerate(part.sections):
        # The way across the surface may be shorter through another section.
        along = np.maximum(section.start - z, z - section.end)
        if len(at := np.flatnonzero((along < distance) & (own != index))):
            sides = section.offsets(xy[at], z[at].clip(section.start, section.end))
            way = Offsets(along[at], "end face") & Offsets(sign[at] * sides.distance, sides.feature)
            shortest = Offsets(distance[at], feature[at]) | way
            distance[at], feature[at] = shortest.distance, shortest.feature
    return Offsets(sign * distance, feature)


def mouths(part: ClaimedPart, low: Floats, high: Floats) -> Iterator[tuple[Floats, Indices]]:
    """Each point where a face would lie if a feature were missing, with the boxes that hold it.

    `low` and `high` are the corners of a box around each face; shape (faces, 3).
    """
    if part.prisms:
        yield from _crossed_faces(part.prisms, np.ascontiguousarray([low.T, high.T]))
        return
    centers: list[complex] = [hole.center for hole in part.holes]
    levels = {height for section in part.sections for height in (section.start, section.end)}
    radii = {section.diameter / 2 for section in part.sections if isinstance(section, ClaimedRound)}
    if part.bore:
        centers.append(0)
        radii.add(part.bore.diameter / 2)
    for gear in part.sections:
        if isinstance(gear, ClaimedGear) and (web := gear.web):
            centers.append((web.inner_diameter + web.outer_diameter) / 4)
            levels |= {(gear.start + gear.end + side * web.thickness) / 2 for side in (-1, 1)}
    heights = [(length.start + length.end) / 2 for length in (*part.sections, *part.keyseats)]
    heights += [screw.z for screw in part.set_screws]
    for turned in part.sections:
        if isinstance(turned, ClaimedRound):
            ends = zip((turned.start, turned.end), (0.5, -0.5), turned.fillets, strict=True)
            heights += [z + share * fillet.reach for z, share, fillet in ends if fillet]
    rows: list[tuple[float, Iterable[complex]]] = [(z, centers) for z in levels]
    for z, places in rows + [(z, radii) for z in heights]:
        level = np.flatnonzero((low[:, 2] <= z) & (z <= high[:, 2]))
        (left, front, _), (right, back, _) = low[level].T, high[level].T
        for x, y in ((place.real, place.imag) for place in places):
            if len(around := level[(left <= x) & (x <= right) & (front <= y) & (y <= back)]):
                yield np.array([x, y, z]), around


def _crossed_faces(
    prisms: Iterable[ClaimedPrism], boxes: Floats
) -> Iterator[tuple[Floats, Indices]]:
    """The middle of each prism, with the boxes that lines through it cross."""
    for prism in prisms:
        low, high = (pick(prism.spans, axis=1)[..., None] for pick in (np.min, np.max))
        near = np.flatnonzero(((boxes[0] <= high.max(0)) & (low.min(0) <= boxes[1])).all(axis=0))
        own = boxes.take(near, axis=2)
        if len(around := near[((own[0] <= high) & (low <= own[1])).all(axis=1).any(axis=0)]):
            yield prism.spans[0].mean(axis=0), around


def mesh_deviations(part: ClaimedPart, body: Polyhedron, tolerance: float) -> list[Deviation]:
    """The worst of every vertex, the middle of every edge and triangle, and the `mouths`."""
    a, b, c = corners = body.vertices[body.faces.T]
    starts, ends = body.faces.ravel(), np.roll(body.faces, 1, axis=1).ravel()
    middles = (body.vertices[starts[starts < ends]] + body.vertices[ends[starts < ends]]) / 2
    samples = [body.vertices, middles, (a + b + c) / 3]
    margin = allowances.SURFACE * tolerance
    if found := list(mouths(part, corners.min(axis=0) - margin, corners.max(axis=0) + margin)):
        points = np.repeat([point for point, _ in found], [len(near) for _, near in found], axis=0)
        triangles = corners[:, np.concatenate([near for _, near in found])].swapaxes(0, 1)
        with np.errstate(all="ignore"):  # a triangle without area has no nearest point
            nearest = trimesh.triangles.closest_point(triangles, points)
        samples.append(nearest[np.isfinite(nearest).all(axis=1)])
    points = np.concatenate(samples)
    return worst_deviations(points, part_offsets(part, points), tolerance)


def worst_deviations(points: Floats, offsets: Offsets, tolerance: float) -> list[Deviation]:
    """The farthest point of each feature that is too far off, the worst first; if there is none,
    the farthest point of all.
    """
    sizes = np.abs(offsets.distance)
    too_far = np.flatnonzero(sizes > allowances.SURFACE * tolerance)
    worst: dict[str, Deviation] = {}
    for at in too_far[np.argsort(-sizes[too_far])] if len(too_far) else [np.argmax(sizes)]:
        if (feature := offsets.feature[at]) not in worst and len(worst) < MOST_FEATURES:
            worst[feature] = Deviation(points[at], float(offsets.distance[at]), feature)
    return list(worst.values())


def check_surface(
    found: list[Deviation], file: str, subject: Subject, pose: Floats, tolerance: float
) -> Iterator[Check]:
    """A check for each deviation. `pose` takes the part's frame to the assembly's."""
    kind, allowed = f"surface deviation in {file}", allowances.SURFACE * tolerance
    for point, distance, feature in found:
        check = compare(kind, subject, 0.0, abs(distance), allowed)
        name = f"{'extra' if distance > 0 else 'missing'} metal at the {feature} in {file}"
        x, y, z = transformed(pose, point)
        yield check if check.passed else replace(check, name=name, location=(x, y, z))
