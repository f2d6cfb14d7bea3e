"""The fillet or relief groove at each shoulder of a shaft. Heights along Z in mm.

A bearing rests against a relief groove that its own corner clears. Every other shoulder gets the
largest fillet that fits, and a hub or spacer that comes near gets a chamfer in its bore.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from gearengine.elements.shafts.detail import ShaftDetail
from gearengine.elements.shafts.plan import ShaftPlan, ShaftSize
from gearengine.elements.shafts.profile import GROOVES, ShaftSegment, Shoulder, edge_chamfer
from gearengine.machine.parts import Bore, Fillet, Part, Round
from gearengine.tables import read_table

RADII = (0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.6, 2.0, 2.5, 3.0, 4.0, 5.0)

FREE_SHARE, SEATED_SHARE = 0.8, 0.5
"""The share of a shoulder's face that a fillet may take: alone, and with a part against it."""

LARGEST_RADIUS = 0.1
"""In shaft diameters."""

CLEARANCE = 0.2
"""By which a bore's chamfer is larger than the fillet asks for."""

LONGEST_CHAMFER = 0.4
"""The share of a bore's length that the chamfer at each end may take."""

TOUCH = 1e-5


class _Ring(NamedTuple):
    """A hub or spacer, the stretch that it can cover, and the largest chamfer that it can take."""

    start: float
    end: float
    bore: Bore
    chamfer: float = 0.0

    def gap(self, step: Shoulder) -> float:
        """How far it stays from a shoulder's face; infinite if it cannot touch the fillet."""
        z, large = step.z, step.large
        near, far = (
            (self.start - z, self.end - z) if step.side > 0 else (z - self.end, z - self.start)
        )
        passes = self.bore.diameter >= large.diameter or (self.bore.splines and large.splines)
        # A plain bore that is narrower than the foot of the fillet sits on a thinner length.
        is_elsewhere = not self.bore.splines and self.play(step) < -TOUCH
        return math.inf if passes or is_elsewhere or far < TOUCH else max(near, 0.0)

    def play(self, step: Shoulder) -> float:
        """The radial gap between its bore and the shoulder's smaller diameter."""
        return (self.bore.diameter - step.small.diameter) / 2


def shoulders(plan: ShaftPlan, size: ShaftSize, detail: ShaftDetail) -> tuple[Shoulder, ...]:
    """Every step of the outline but the walls of circlip grooves, in rising order."""
    rings, found = list(_rings(plan, size, detail)), []
    for step, length in _steps(detail.segments):
        z, side, small, large, _ = step
        face = (large.diameter - small.diameter) / 2 - edge_chamfer(large, small, side > 0)
        most, fillet = min(LARGEST_RADIUS * small.diameter, FREE_SHARE * length), None
        is_seated = bool(detail.keyed_end and abs(detail.keyed_end[0] - z) < TOUCH)
        for bearing, center in detail.supports:
            if abs(center - side * bearing.width / 2 - z) < TOUCH:
                height = min(bearing.corner, FREE_SHARE * face)
                fillet = _relief(small.diameter, height, min(bearing.width / 3, length))
                most, is_seated = min(most, bearing.corner), True
        for ring in () if fillet else rings:
            if (gap := ring.gap(step)) < most:
                is_seated |= gap < TOUCH
                most = min(most, gap + ring.play(step) + max(ring.chamfer - CLEARANCE, 0.0))
        most = min(most, face * (SEATED_SHARE if is_seated else FREE_SHARE))
        if not fillet and (fitting := bisect_right(RADII, most + TOUCH)):
            fillet = Fillet(RADII[fitting - 1])
        found.append(Shoulder(z, side, small, large, fillet))
    return tuple(found)


def chamfered(part: Part, start: float, end: float, steps: Sequence[Shoulder]) -> Part:
    """A hub or spacer between two heights, with any chamfer that it needs to clear the fillets."""
    assert part.bore
    ring = _Ring(start, end, part.bore)
    overlap = max(
        step.fillet.radius - step.fillet.relief_depth - ring.gap(step) - ring.play(step)
        if step.fillet
        else 0
        for step in steps
    )
    if overlap < TOUCH:
        return part
    return replace(part, bore=replace(part.bore, chamfer=round(overlap + CLEARANCE, 1)))


def turned_length(part: Part) -> float:
    """The length of a part that has no teeth."""
    return sum(section.length for section in part.sections if isinstance(section, Round))


def _rings(plan: ShaftPlan, size: ShaftSize, detail: ShaftDetail) -> Iterator[_Ring]:
    """A splined bore takes no chamfer, and a spacer keeps half of its thinnest wall."""
    bore = size.seat.bore
    for mount in plan.mounts:
        if mount.kind != "cut":
            chamfer = 0.0 if bore.splines else LONGEST_CHAMFER * mount.length
            yield _Ring(mount.start, mount.end, bore, chamfer)
    for part, z in detail.small_parts:
        if part.role == "spacer" and isinstance(part, Part) and part.bore:
            outside = min(one.diameter for one in part.sections if isinstance(one, Round))
            length, wall = turned_length(part), (outside - part.bore.diameter) / 2
            chamfer = 0.0 if part.bore.splines else min(LONGEST_CHAMFER * length, wall / 2)
            yield _Ring(z, z + length, part.bore, chamfer)


def _steps(segments: Sequence[ShaftSegment]) -> Iterator[tuple[Shoulder, float]]:
    """Each shoulder, still sharp, and the plain length that its fillet may take."""
    for n, (below, above) in enumerate(pairwise(segments)):
        if below.diameter == above.diameter or below.feature in GROOVES or above.feature in GROOVES:
            continue
        side, small, large = (
            (1, above, below) if above.diameter < below.diameter else (-1, below, above)
        )
        length = small.end - small.start if small.feature == "shoulder" else 0.0
        beyond = n + 2 if side > 0 else n - 1
        if 0 <= beyond < len(segments) and segments[beyond].diameter != small.diameter:
            length /= 2
        yield Shoulder(below.end, side, small, large, None), length


@cache
def _relief(diameter: float, height: float, width: float) -> Fillet | None:
    """The roundest relief of DIN 509 E that is no wider, and ends no higher above its seat."""
    reliefs = (
        Fillet(float(row["r"]), float(row["t1"]), float(row["f"]))
        for row in read_table("gearengine.elements.shafts", "din509_reliefs")
        if float(row["d_over"]) < diameter <= float(row["d_upto"])
    )
    fitting = (
        r
        for r in reliefs
        if r.radius - r.relief_depth <= height + TOUCH and r.relief_width <= width
    )
    return max(fitting, key=lambda relief: relief.radius, default=None)
