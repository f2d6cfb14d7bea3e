"""Roll an external gear through a whole pitch on its mate, in sections across their common face.

All is worked out in the mate's own frame, to whose Z the gear's axis must be parallel.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedMesh
from gearcad.checks.gears import CIRCLE_STEPS, SECTIONS, MeasuredGear
from gearcad.checks.polyhedron import Contour, Floats, crossing, polygon, spread, transformed
from gearcad.checks.record import Check, Gauge, Point, Subject, verdict
from gearcad.checks.swept import PARALLEL
from gearcad.checks.teeth import MeasuredTeeth

STEPS = 24
"""Positions in one pitch."""

CROWN_TRIALS = 101
"""Heights among which the one of least crowning is sought."""

MARGIN = 1.5
"""Pitches around the mate within which teeth are kept; the rest cannot reach it in one pitch."""


class MountedTeeth(NamedTuple):
    """Measured teeth, and the 4 by 4 matrix from their part's frame to the assembly's."""

    teeth: MeasuredTeeth
    pose: Floats

    def seen_from(self, other: "MountedTeeth") -> Floats:
        """The matrix from this part's frame to another's."""
        seen = np.asarray(np.linalg.solve(other.pose, self.pose), float)
        assert abs(seen[2, 2]) > PARALLEL, "only teeth on parallel axes can be rolled"
        return seen


class RollResult(NamedTuple):
    """The thickest overlap met (mm) and where; and the angle that the gear is free to turn while
    its mate is held, which is infinite if their teeth never meet.

    At the overlap, the gear has `turned` so many degrees counter-clockwise about its own Z.
    """

    overlap: float
    location: Point | None
    play: float
    turned: float


def roll(halves: Sequence[tuple[MountedTeeth, MountedTeeth]], tolerance: float) -> RollResult:
    """The overlap and play of an external gear and its mate, or of each half of herringbones."""
    overlap, location, turned = 0.0, None, 0.0
    forward = backward = math.inf
    for gear, mate in halves:
        assert isinstance(gear.teeth, MeasuredGear)
        seen = gear.seen_from(mate)
        for z, pitches, center, own, other in _sections(gear.teeth, mate.teeth, seen):
            if touch := other.polygon.intersects(own.polygon):
                depth, at = _thickest(own.polygon & other.polygon, tolerance)
                if depth > overlap:
                    moved = complex(mate.teeth.advanced(np.array(at), pitches))
                    x, y, height = transformed(mate.pose, np.array([moved.real, moved.imag, z]))
                    overlap, location = depth, (x, y, height)
                    turned = -pitches * 360 / gear.teeth.count * np.sign(seen[2, 2])
            own_points = own.edges[0, mate.teeth.height(own.edges[0]) < mate.teeth.tip]
            other_points = other.edges[0, np.abs(other.edges[0] - center) < gear.teeth.tip]
            ahead = _free_turn(own_points, other, center, touch=touch)
            behind = _free_turn(other_points, own, center, touch=touch)
            forward = min(forward, ahead[0], behind[1])
            backward = min(backward, ahead[1], behind[0])
    return RollResult(overlap, location, forward + backward, turned)


def check_mesh(
    halves: Sequence[tuple[MountedTeeth, MountedTeeth]],
    names: Sequence[Subject],
    claim: ClaimedMesh,
    module: float,
    tolerance: float,
) -> list[Check]:
    """All checks of one mesh. `halves` is as for `roll`; `names` are the gear's and the mate's."""
    subject = Subject(" and ".join(name.label for name in names), names[0].parts + names[1].parts)
    (gear, mate), (last_gear, last_mate) = halves[0], halves[-1]
    assert isinstance(gear.teeth, MeasuredGear)
    seen = gear.seen_from(mate)
    distance, gauge = mate.teeth.height(complex(*seen[:2, 3])), Gauge(subject, tolerance)
    own_ends = seen[2, 2] * np.array(gear.teeth.end_faces + last_gear.teeth.end_faces) + seen[2, 3]
    spans = np.array([own_ends, mate.teeth.end_faces + last_mate.teeth.end_faces])
    common = max(spans.max(axis=1).min() - spans.min(axis=1).max(), 0.0)
    checks = [
        gauge.length("center distance", claim.center_distance, abs(distance), allowances.RADIUS),
        gauge.length("face width in mesh", np.ptp(spans, axis=1).min(), common, allowances.WIDTH),
    ]
    reaches = gear.teeth.tip + mate.teeth.root, mate.teeth.tip + gear.teeth.root
    for own, claimed, reach in zip(names, claim.tip_clearance, reaches, strict=True):
        check = gauge.length("tip clearance", claimed, distance - reach, allowances.CLEARANCE)
        checks.append(replace(check, name=f"tip clearance of {own.label}"))
    rolled = roll(halves, tolerance)
    overlap = gauge.length("overlap while rolling", 0.0, rolled.overlap, allowances.OVERLAP)
    overlap = replace(overlap, location=rolled.location)
    if not overlap.passed:
        # Teeth that overlap have no backlash to measure.
        return [replace(overlap, turned=rolled.turned), *checks]
    if math.isinf(rolled.play):
        return [overlap, *checks, verdict("backlash", subject, claim.backlash, None, False)]
    play = rolled.play * gear.teeth.count * module / 2
    return [overlap, *checks, gauge.length("backlash", claim.backlash, play, allowances.BACKLASH)]


class _Cutout(NamedTuple):
    """The part of a section that the mate can reach, and its edges' ends; shape (2, edges)."""

    polygon: shapely.Geometry
    edges: Contour

    @classmethod
    def of(cls, shape: shapely.Geometry) -> "_Cutout":
        shape = shapely.orient_polygons(shape)
        rings = shapely.get_rings(shapely.get_parts(shape))
        xy, ring = shapely.get_coordinates(rings, return_index=True)
        points, joined = xy @ np.array([1, 1j]), ring[:-1] == ring[1:]
        shapely.prepare(shape)
        return cls(shape, np.array([points[:-1][joined], points[1:][joined]]))


def _sections(
    gear: MeasuredGear, mate: MeasuredTeeth, seen: Floats
) -> Iterator[tuple[float, float, complex, _Cutout, _Cutout]]:
    """At each step: the height, the pitches rolled, the gear's center, and both sections.

    `seen` takes the gear's frame to the mate's.
    """
    ends = seen[2, 2] * np.array([gear.start, gear.end]) + seen[2, 3]
    low, high = max(ends.min(), mate.start), min(ends.max(), mate.end)
    if high <= low:
        return
    margin = MARGIN * max(gear.pitch, mate.pitch)
    x_axis, y_axis, _, center = (complex(*column) for column in seen[:2].T)
    heights = low + np.array(SECTIONS) * (high - low)
    # The middle section goes where crowning leaves the flanks closest.
    trials = np.linspace(heights[0], heights[-1], CROWN_TRIALS)
    crowning = gear.crowning_at((trials - seen[2, 3]) * seen[2, 2]) + mate.crowning_at(trials)
    if crowning.any():
        heights[1] = trials[np.argmin(crowning)]
    for number, z in enumerate(heights):
        outline = gear.body.section((z - seen[2, 3]) * seen[2, 2]).outer
        own = polygon(center + outline.real * x_axis + outline.imag * y_axis)
        outer, holes = mate.body.section(z)
        whole = polygon(outer) - shapely.union_all(list(map(polygon, holes)))
        reach = shapely.Point(center.real, center.imag).buffer(gear.tip + margin, CIRCLE_STEPS)
        start, other = _Cutout.of(mate.within_reach(own, margin)), _Cutout.of(whole & reach)
        for step in range(STEPS):
            # Each section takes different steps, so a spur pair is seen in three times as many.
            pitches = (step + number / len(SECTIONS)) / STEPS
            yield z, pitches, *_rolled(start, center, pitches, gear, mate), other


def _rolled(
    section: _Cutout, center: complex, pitches: float, gear: MeasuredGear, mate: MeasuredTeeth
) -> tuple[complex, _Cutout]:
    """The gear's center and section after it has rolled so many pitches on its mate."""
    turn = cmath.rect(1, -pitches * math.tau / gear.count)

    def move(points: Any) -> Any:
        return mate.advanced(center + (points - center) * turn, -pitches)

    moved = shapely.transform(section.polygon, lambda xy: move(xy.view(complex)).view(float))
    return move(center), _Cutout(moved, move(section.edges))


def _thickest(overlap: shapely.Geometry, tolerance: float) -> tuple[float, complex]:
    """Diameter and center of the largest circle inside an overlap."""
    pieces = [piece for piece in shapely.get_parts(overlap) if piece.area > 0]
    if not pieces:
        return 0.0, 0j
    circles = shapely.maximum_inscribed_circle(pieces, tolerance / 2)
    largest = circles[np.argmax(shapely.length(circles))]
    return 2 * float(largest.length), complex(*largest.coords[0])


def _free_turn(
    points: Contour, section: _Cutout, center: complex, *, touch: bool
) -> tuple[float, float]:
    """Radians that points can turn about a center, each way, before they enter a section.

    A point inside, as there may be if both `touch`, gives a negative angle where it went in.
    """
    offsets, edges = points - center, section.edges - center
    order = np.argsort(np.abs(offsets))
    radius = np.abs(offsets)[order]
    # An edge crosses the circles of a run of the sorted points.
    first, last = np.searchsorted(radius, np.abs(edges))
    edge, rank = spread(np.minimum(first, last), np.maximum(first, last))
    point = order[rank]
    angles = np.angle(crossing(edges[0, edge], edges[1, edge], radius[rank]) / offsets[point])
    # Turning counter-clockwise, a point enters through edges that run outward.
    outward = (last > first)[edge]
    ahead = np.where(outward, angles, -angles)
    counts = ahead >= 0
    if touch:
        inside = shapely.contains_xy(section.polygon, points.real, points.imag)
        nearest = np.full(len(points), np.inf)
        np.minimum.at(nearest, point, np.abs(angles))
        counts |= inside[point] & (np.abs(angles) == nearest[point])
    forward, backward = (ahead[counts & way].min(initial=math.inf) for way in (outward, ~outward))
    return float(forward), float(backward)
