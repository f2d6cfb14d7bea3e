"""Roll two meshed gears through a whole pitch, in sections across their common face."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.body import Contour
from gearcad.checks.contours import crossing
from gearcad.checks.gears import SECTIONS
from gearcad.checks.placed import Placed, PlacedRack
from gearcad.checks.record import Check, Point, compare, verdict

STEPS = 24
"""Positions in one pitch."""

MARGIN = 1.5
"""Pitches around the mate within which teeth are kept; the rest cannot reach it in one pitch."""


@dataclass(frozen=True)
class Rolled:
    """The thickest overlap met (mm) and where; and the angle that the second gear is free to
    turn while the first is held, which is infinite if their teeth never meet.

    At the overlap, the second gear has `turned` so many degrees counter-clockwise.
    """

    overlap: float
    location: Point | None
    play: float
    turned: float


def roll(first: Placed | PlacedRack, second: Placed, tolerance: float) -> Rolled:
    """The second is an external gear."""
    return _roll([(first, second)], tolerance)


def _roll(halves: Sequence[tuple[Placed | PlacedRack, Placed]], tolerance: float) -> Rolled:
    overlap, location, turned = 0.0, None, 0.0
    forward = backward = math.inf
    for first, second in halves:
        for z, pitches, a, b in _positions(first, second):
            depth, at = _thickest(shapely.intersection(a, b), tolerance)
            if depth > overlap:
                overlap, location = depth, (at.real, at.imag, z)
                turned = -pitches * 360 / second.gear.count
            a_edges, b_edges = _edges(a), _edges(b)
            a_points = a_edges[0, second.distance_to(a_edges[0]) < second.tip]
            b_points = b_edges[0, first.distance_to(b_edges[0]) < first.tip]
            b_turn = _free_turn(b_points, a, a_edges, second.center)
            a_turn = _free_turn(a_points, b, b_edges, second.center)
            forward, backward = (
                min(forward, b_turn[0], a_turn[1]),
                min(backward, b_turn[1], a_turn[0]),
            )
    return Rolled(overlap, location, forward + backward, turned)


def check_mesh(
    halves: Sequence[tuple[Placed, Placed | PlacedRack]],
    names: Sequence[str],
    claim: Mapping[str, Any],
    module: float,
    tolerance: float,
) -> list[Check]:
    """`halves` holds the two gears, or each half of two herringbones; the first is external.

    `claim` is the mesh's entry in the result.
    """
    subject, (pinion, mate) = " and ".join(names), halves[0]
    distance = mate.distance_to(pinion.center)

    def within(what: str, expected: float, measured: float, allowance: int, **more: Any) -> Check:
        return compare(what, subject, expected, measured, allowance * tolerance, **more)

    ends = np.array([_ends(gear) for gear in zip(*halves, strict=True)])
    narrower, common = (
        float(np.diff(ends).min()),
        max(float(ends[:, 1].min() - ends[:, 0].max()), 0.0),
    )
    clearances = distance - pinion.tip - mate.root, distance - mate.tip - pinion.root
    checks = [
        within("center distance", claim["center_distance"], abs(distance), allowances.RADIUS),
        within("face width in mesh", narrower, common, allowances.WIDTH),
        *(
            within(f"tip clearance of {name}", claimed, measured, allowances.CLEARANCE)
            for name, claimed, measured in zip(
                names, claim["tip_clearance"], clearances, strict=True
            )
        ),
    ]
    rolled = _roll([(second, first) for first, second in halves], tolerance)
    overlap = within(
        "overlap while rolling", 0.0, rolled.overlap, allowances.OVERLAP, location=rolled.location
    )
    if not overlap["passed"]:
        # Teeth that overlap have no backlash to measure.
        return [overlap | {"turned": rolled.turned}, *checks]
    if math.isinf(rolled.play):
        return [overlap, *checks, verdict("backlash", subject, claim["backlash"], None, False)]
    backlash = rolled.play * pinion.gear.count * module / 2
    return [overlap, *checks, within("backlash", claim["backlash"], backlash, allowances.BACKLASH)]


def _ends(halves: Sequence[Placed | PlacedRack]) -> tuple[float, float]:
    """The heights of a gear's end faces in the assembly."""
    z = halves[0].pose.z
    return z + halves[0].gear.end_faces()[0], z + halves[-1].gear.end_faces()[1]


def _positions(
    first: Placed | PlacedRack, second: Placed
) -> Iterator[tuple[float, float, Any, Any]]:
    """Height, pitches rolled, and both gears' polygons in the assembly's frame, at each step."""
    low = max(placed.pose.z + placed.gear.start for placed in (first, second))
    high = min(placed.pose.z + placed.gear.end for placed in (first, second))
    if high <= low:
        return
    margin = MARGIN * max(first.pitch, second.pitch)
    for number, share in enumerate(SECTIONS):
        z = low + share * (high - low)
        a = shapely.orient_polygons(second.near(first.shape_at(z), margin))
        b = shapely.orient_polygons(first.near(second.shape_at(z), margin))
        for step in range(STEPS):
            # Each section takes different steps, so a spur pair is seen in three times as many.
            pitches = (step + number / len(SECTIONS)) / STEPS
            yield z, pitches, first.moved(a, pitches), second.moved(b, -pitches)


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


def _free_turn(points: Contour, shape: Any, edges: Contour, center: complex) -> tuple[float, float]:
    """Radians that points can turn about a center, each way, before they enter a shape.

    A point inside the shape gives a negative angle on the side where it went in.
    """
    inside = shapely.contains_xy(shape, points.real, points.imag)
    points, edges = points - center, edges - center
    radius = np.abs(points)
    start_outside, end_outside = (np.abs(ends) > radius[:, None] for ends in edges)
    point, edge = np.nonzero(start_outside != end_outside)
    angles = np.angle(crossing(edges[0, edge], edges[1, edge], radius[point]) / points[point])
    nearest = np.full(len(points), np.inf)
    np.minimum.at(nearest, point, np.abs(angles))
    went_in = inside[point] & (np.abs(angles) == nearest[point])
    # Turning counter-clockwise, a point enters through edges that run outward.
    outward = end_outside[point, edge]
    ahead = np.where(outward, angles, -angles)
    counts = (ahead >= 0) | went_in
    forward, backward = (
        float(ahead[counts & way].min(initial=math.inf)) for way in (outward, ~outward)
    )
    return forward, backward
