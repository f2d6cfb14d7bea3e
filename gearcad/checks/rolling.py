"""Roll two meshed gears through a whole pitch, in sections across their common face."""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.body import Contour
from gearcad.checks.contours import crossing, polygon
from gearcad.checks.gears import SECTIONS, MeasuredGear
from gearcad.checks.record import Check, Point, compare, verdict
from gearengine.assembly.model import Pose

STEPS = 24
"""Positions in one pitch."""

MARGIN = 1.5
"""Pitches around the mate within which teeth are kept; the rest cannot reach it in one pitch."""


@dataclass(frozen=True)
class Placed:
    gear: MeasuredGear
    pose: Pose

    @property
    def center(self) -> complex:
        return complex(self.pose.x, self.pose.y)


@dataclass(frozen=True)
class Rolled:
    """The thickest overlap met (mm) and where; and the angle that the second gear is free to
    turn while the first is held, which is infinite if their teeth never meet."""

    overlap: float
    location: Point | None
    play: float


def roll(first: Placed, second: Placed, tolerance: float) -> Rolled:
    overlap, location = 0.0, None
    forward = backward = math.inf
    for z, a, b in _positions(first, second):
        depth, at = _thickest(shapely.intersection(a, b), tolerance)
        if depth > overlap:
            overlap, location = depth, (at.real, at.imag, z)
        a_edges, b_edges = (_edges(shape) - second.center for shape in (a, b))
        reach = second.gear.tip_radius
        slack = allowances.THICKNESS * tolerance / reach
        a_points = a_edges[0][np.abs(a_edges[0]) < reach]
        b_points = b_edges[0][
            np.abs(b_edges[0] + second.center - first.center) < first.gear.tip_radius
        ]
        b_forward, b_backward = _free_turn(b_points, a_edges, slack)
        a_forward, a_backward = _free_turn(a_points, b_edges, slack)
        forward, backward = (
            min(forward, b_forward, a_backward),
            min(backward, b_backward, a_forward),
        )
    return Rolled(overlap, location, forward + backward)


def check_mesh(
    first: Placed, second: Placed, claim: Mapping[str, Any], module: float, tolerance: float
) -> list[Check]:
    """`claim` is the mesh's entry in the result."""
    subject, distance = " and ".join(claim["gears"]), abs(second.center - first.center)

    def within(what: str, expected: float, measured: float, allowance: int, **more: Any) -> Check:
        return compare(what, subject, expected, measured, allowance * tolerance, **more)

    low, high = _common_face(first, second)
    narrower = min(placed.gear.end - placed.gear.start for placed in (first, second))
    checks = [
        within("center distance", claim["center_distance"], distance, allowances.RADIUS),
        within("face width in mesh", narrower, max(high - low, 0.0), allowances.WIDTH),
    ]
    for name, own, other, claimed in zip(
        claim["gears"], (first, second), (second, first), claim["tip_clearance"], strict=True
    ):
        clearance = distance - own.gear.tip_radius - other.gear.root_radius
        checks.append(within(f"tip clearance of {name}", claimed, clearance, allowances.CLEARANCE))
    rolled = roll(first, second, tolerance)
    overlap = within(
        "overlap while rolling", 0.0, rolled.overlap, allowances.OVERLAP, location=rolled.location
    )
    if not overlap["passed"]:
        return [overlap, *checks]  # teeth that overlap have no backlash to measure
    if math.isinf(rolled.play):
        return [overlap, *checks, verdict("backlash", subject, claim["backlash"], None, False)]
    backlash = rolled.play * second.gear.count * module / 2
    return [overlap, *checks, within("backlash", claim["backlash"], backlash, allowances.BACKLASH)]


def _common_face(first: Placed, second: Placed) -> tuple[float, float]:
    return (
        max(placed.pose.z + placed.gear.start for placed in (first, second)),
        min(placed.pose.z + placed.gear.end for placed in (first, second)),
    )


def _positions(first: Placed, second: Placed) -> Iterator[tuple[float, Any, Any]]:
    """Height and both gears' polygons, in the assembly's frame, at each step of each section."""
    low, high = _common_face(first, second)
    if high <= low:
        return
    for number, share in enumerate(SECTIONS):
        z = low + share * (high - low)
        a, b = _near_mate(first, second, z), _near_mate(second, first, z)
        for step in range(STEPS):
            # Each section takes different steps, so a spur pair is seen in three times as many.
            pitches = 2 * math.pi * (step + number / len(SECTIONS)) / STEPS
            yield (
                z,
                _turned(a, first.center, pitches / first.gear.count),
                _turned(b, second.center, -pitches / second.gear.count),
            )


def _near_mate(own: Placed, mate: Placed, z: float) -> Any:
    contour = own.gear.body.section(z - own.pose.z).outer
    contour = own.center + contour * cmath.exp(1j * math.radians(own.pose.angle))
    reach = mate.gear.tip_radius + MARGIN * 2 * math.pi * own.gear.tip_radius / own.gear.count
    near = polygon(contour) & shapely.Point(mate.pose.x, mate.pose.y).buffer(reach, quad_segs=64)
    return shapely.orient_polygons(near)


def _turned(shape: Any, center: complex, angle: float) -> Any:
    return shapely.affinity.rotate(shape, angle, (center.real, center.imag), use_radians=True)


def _thickest(overlap: Any, tolerance: float) -> tuple[float, complex]:
    """Diameter and center of the largest circle inside an overlap."""
    pieces = [piece for piece in shapely.get_parts(overlap) if piece.area > 0]
    if not pieces:
        return 0.0, 0j
    circles = shapely.maximum_inscribed_circle(pieces, tolerance / 2)
    largest = circles[np.argmax(shapely.length(circles))]
    return 2 * float(largest.length), complex(*largest.coords[0])


def _edges(shape: Any) -> Contour:
    """Starts and ends of a shape's edges; shape (2, edges)."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    points, joined = xy @ np.array([1, 1j]), ring[:-1] == ring[1:]
    return np.array([points[:-1][joined], points[1:][joined]])


def _free_turn(points: Contour, edges: Contour, slack: float) -> tuple[float, float]:
    """Radians that points can turn about the origin, each way, before they enter a shape.

    A point up to `slack` inside the shape gives a negative angle.
    """
    radius = np.abs(points)
    start_outside, end_outside = (np.abs(ends) > radius[:, None] for ends in edges)
    point, edge = np.nonzero(start_outside != end_outside)
    ahead = np.angle(crossing(edges[0, edge], edges[1, edge], radius[point]) / points[point])
    outward = end_outside[point, edge]
    forward, backward = (
        float(angles[angles > -slack].min(initial=math.inf))
        for angles in (ahead[outward], -ahead[~outward])
    )
    return forward, backward
