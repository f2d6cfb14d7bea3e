"""A worm: as claimed, and as measured on its triangles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.features import Offsets
from gearcad.checks.polyhedron import Contour, Floats, Polyhedron, crossing, least_radius
from gearcad.checks.record import Check, Gauge, Subject, compare, verdict
from gearcad.checks.teeth import ClaimedTeeth, Measurements, ToothProfile
from gearcad.checks.tooth_sections import BELOW_TIP

FIRST_STEP = 0.25
"""Modules between the first two sections of a thread: well under half a pitch."""


@dataclass(frozen=True)
class ClaimedWormTeeth(ClaimedTeeth):
    """What a worm and a wheel share. Halfway along, the middle of a thread or tooth is on +X.

    `module` is along the worm's axis, and `tip_thickness` is normal.
    """

    hand: str
    tip_diameter: float
    root_diameter: float
    tip_thickness: float

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def check_hand(self, subject: Subject, turn: float) -> Check:
        """The hand of teeth that `turn` so far counter-clockwise as z rises."""
        found = "right" if turn > 0 else "left" if turn < 0 else "none"
        return verdict("hand", subject, self.hand, found, found == self.hand)


@dataclass(frozen=True)
class ClaimedWorm(ClaimedWormTeeth):
    """`teeth` counts its starts. `side` holds the named curves of half a pitch of its axial
    section, from the middle of a gap: the radius, plus i times the distance from mid-thread.
    """

    lead: float
    side: Mapping[str, Contour]

    @cached_property
    def profile(self) -> ToothProfile:
        return ToothProfile({f"{curve} of {self.name}": at for curve, at in self.side.items()})

    def offsets(self, xy: Contour, z: Floats) -> Offsets:
        pitch, per_radian = self.lead / self.teeth, self.lead / math.tau
        along = z - self.middle - (1 if self.hand == "right" else -1) * per_radian * np.angle(xy)
        radii = np.abs(xy)
        axial, chord = self.profile.offsets(
            radii + 1j * np.abs((along + pitch / 2) % pitch - pitch / 2)
        )
        lean = self.profile.directions[chord].real * per_radian / self.profile.starts[chord].real
        return Offsets(axial / np.hypot(1, lean), self.profile.names[chord])

    def measure(self, body: Polyhedron, part: str, tolerance: float) -> Measurements:
        subject, length = Subject(self.name, (part,)), self.end - self.start
        first, last = self.start + length / 50, self.end - length / 50
        heights = first, min(first + FIRST_STEP * self.module, last), self.middle, last
        contours = [body.section(z).outer for z in heights]
        tips = [float(np.abs(contour).max(initial=0.0)) for contour in contours]
        roots = [least_radius(contour) if len(contour) else 0.0 for contour in contours]
        threads = list(map(_threads, contours, np.add(tips, roots) / 2))
        is_threaded = min(np.subtract(tips, roots)) > 4 * BELOW_TIP * tolerance
        counts = [len(centers) if is_threaded else 0 for centers, _ in threads]
        checks = [compare("starts", subject, self.teeth, counts, 0, "")]
        if not checks[0].passed:
            return [], checks
        # The first step tells the hand, and how many pitches lie between the two ends.
        phases = [np.angle(np.exp(1j * self.teeth * centers).sum()) for centers, _ in threads]
        turn = math.remainder(phases[1] - phases[0], math.tau)
        for n in (2, 3):
            guess = turn * (heights[n] - first) / (heights[n - 1] - first)
            turn = guess + math.remainder(phases[n] - phases[0] - guess, math.tau)
        lead = self.teeth * math.tau * (last - first) / abs(turn) if turn else math.inf
        near, far = (_threads(contours[2], tips[2] - n * BELOW_TIP * tolerance)[1] for n in (1, 2))
        arcs = (2 * near - far) * tips[2] if len(near) == len(far) > 0 else np.zeros(1)
        thickness = arcs * math.sin(math.atan2(lead, math.tau * tips[2]))
        gauge = Gauge(subject, tolerance)
        allowed = allowances.THICKNESS * tolerance * self.lead / (last - first)
        return [], [
            *checks,
            self.check_hand(subject, turn),
            compare("lead", subject, self.lead, lead, allowed),
            gauge.length(
                "tip diameter", self.tip_diameter, 2 * np.array(tips), allowances.DIAMETER
            ),
            gauge.length(
                "root diameter", self.root_diameter, 2 * np.array(roots), allowances.DIAMETER
            ),
            gauge.length("tip thickness", self.tip_thickness, thickness, allowances.THICKNESS),
        ]


def _threads(contour: Contour, radius: float) -> tuple[Floats, Floats]:
    """The angle of the middle of each thread that crosses a circle, and the angle that it spans."""
    contour = np.roll(contour, -np.argmin(np.abs(contour))) if len(contour) else contour
    following, outside = np.roll(contour, -1), np.abs(contour) > radius
    crosses = outside != np.roll(outside, -1)
    angles = np.angle(crossing(contour[crosses], following[crosses], np.array(radius)))
    spans = (angles[1::2] - angles[::2]) % math.tau
    return angles[::2] + spans / 2, spans
