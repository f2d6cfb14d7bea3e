"""What every family of teeth offers the checks: a claim that measures itself, and rolling."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gearcad.checks.features import ClaimedSection
from gearcad.checks.offsets import ToothProfile
from gearcad.checks.polyhedron import Contour, Floats, Polyhedron
from gearcad.checks.record import Check, Subject


class ToothedLength(NamedTuple):
    """Where a gear, or half of a herringbone, has its full teeth, which wind at `helix_angle`."""

    subject: Subject
    start: float
    end: float
    helix_angle: float


@dataclass(frozen=True)
class MeasuredTeeth(ABC):
    """Teeth of one hand between two heights of a body, in its own frame. Points are x + iy.

    Heights across the teeth grow from `root` to `tip`: on a ring they are negative radii.
    """

    body: Polyhedron
    start: float
    end: float
    crowning: float = field(default=0.0, kw_only=True)

    def crowning_at(self, z: Floats) -> Floats:
        """What the claimed `crowning` takes off each flank at a height."""
        return self.crowning * np.interp(z, (self.start, self.end), (-1, 1)) ** 2

    @property
    @abstractmethod
    def tip(self) -> float:
        """The height of the tip that reaches farthest."""

    @property
    @abstractmethod
    def root(self) -> float:
        """The height of the shallowest root."""

    @property
    @abstractmethod
    def pitch(self) -> float:
        """From one tip to the next."""

    @abstractmethod
    def height(self, points: Any) -> Any:
        """The height across the teeth of a point, or of an array of them."""

    @abstractmethod
    def end_faces(self) -> tuple[float, float]:
        """Where along Z the flat faces are that end the teeth."""

    @abstractmethod
    def within_reach(self, shape: Any, margin: float) -> Any:
        """The part of a polygon that comes within a margin of the tips."""

    @abstractmethod
    def advanced(self, points: Contour, pitches: float) -> Contour:
        """The body's points after it has driven an external gear clockwise by so many pitches."""


@dataclass(frozen=True)
class ClaimedTeeth(ClaimedSection, ABC):
    """A length of a part that has teeth. Angles are in degrees; a positive helix is right-handed.

    `helix_angle` is that of a herringbone's first half. `chamfers` are at the start and the end.
    `side` holds points along the named curves of half a pitch, from the middle of a gap to the
    middle of a tooth. The tooth points along +X, or along -X on a ring, and the gap is toward +Y.
    """

    name: str
    teeth: int
    module: float
    helix_angle: float
    herringbone: bool
    groove_width: float
    chamfers: tuple[float, float]
    side: Mapping[str, Contour]

    @cached_property
    def profile(self) -> ToothProfile:
        return ToothProfile({f"{curve} of {self.name}": at for curve, at in self.side.items()})

    @property
    def face_width(self) -> float:
        return self.end - self.start

    def lengths(self, part: str) -> list[ToothedLength]:
        """The whole face between its chamfers, or each half of a herringbone."""
        first, last = self.start + self.chamfers[0], self.end - self.chamfers[1]
        half, angle = (self.face_width - self.groove_width) / 2, self.helix_angle
        rows = [("", first, last, angle)]
        if self.herringbone:
            rows = [
                (", first half", first, self.start + half, angle),
                (", second half", self.end - half, last, -angle),
            ]
        return [ToothedLength(Subject(self.name + which, (part,)), *row) for which, *row in rows]

    def lead(self, z: Any) -> Any:
        """How far the helix has carried the teeth along the reference line at a height, mm."""
        rise = np.minimum(z - self.start, self.end - z) if self.herringbone else z - self.start
        return rise * math.tan(math.radians(self.helix_angle))

    @abstractmethod
    def measure(
        self, body: Polyhedron, part: str, tolerance: float
    ) -> tuple[Sequence[MeasuredTeeth], list[Check]]:
        """Each of `lengths` as measured, or none if one has no teeth; and the checks."""
