"""The base classes of every family of teeth: as a design claims them, and as measured."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from scipy.spatial import KDTree

from gearcad.checks.features import ClaimedSection
from gearcad.checks.polyhedron import Contour, Floats, Indices, Polyhedron
from gearcad.checks.record import Check, Subject, verdict

SHORTEST_CHORD = 1e-9
"""mm; a shorter chord of a profile has no direction."""


class ToothProfile:
    """Half a tooth as chords, from named curves that follow each other."""

    def __init__(self, curves: Mapping[str, Contour]) -> None:
        starts = np.concatenate([curve[:-1] for curve in curves.values()])
        chords = np.concatenate([np.diff(curve) for curve in curves.values()])
        names = np.repeat(np.array(list(curves), object), [len(c) - 1 for c in curves.values()])
        real = np.abs(chords) > SHORTEST_CHORD
        self.starts, self.lengths, self.names = starts[real], np.abs(chords[real]), names[real]
        self.directions = chords[real] / self.lengths
        self.corners = KDTree(np.column_stack([self.starts.real, self.starts.imag]))

    def offsets(self, points: Contour) -> tuple[Floats, Indices]:
        """How far points lie to the left of the nearest chord, and that chord's index."""
        after = self.corners.query(points.view(float).reshape(-1, 2))[1]
        before = np.maximum(after - 1, 0)
        first, second = self._from_chord(points, before), self._from_chord(points, after)
        is_first = np.abs(first) < np.abs(second)
        return np.where(is_first, first, second), np.where(is_first, before, after)

    def _from_chord(self, points: Contour, chord: Indices) -> Floats:
        seen = (points - self.starts[chord]) * self.directions[chord].conj()
        return np.copysign(np.abs(seen - np.clip(seen.real, 0, self.lengths[chord])), seen.imag)


class ToothedLength(NamedTuple):
    """Where a gear, or half of a herringbone, has its full teeth, which wind at `helix_angle`."""

    subject: Subject
    start: float
    end: float
    helix_angle: float


@dataclass(frozen=True)
class MeasuredTeeth(ABC):
    """Teeth of one hand between two heights of a body, in its own frame. Points are x + iy.

    `end_faces` are where along Z the flat faces are that end the teeth. Heights across the teeth
    grow from the shallowest `root` to the highest `tip`: on a ring they are negative radii. `pitch`
    is from one tip to the next, and `crowning` and `helix_correction` are as claimed.
    """

    body: Polyhedron
    start: float
    end: float
    end_faces: tuple[float, float]
    root: float
    tip: float
    pitch: float
    crowning: float
    helix_correction: float = field(default=0.0, kw_only=True)

    def crowning_at(self, z: Floats) -> Floats:
        """What crowning and helix correction take off each flank at a height, mm."""
        across = np.interp(z, (self.start, self.end), (-1, 1))
        return np.asarray(self.crowning * across**2 + self.helix_correction * across / 2)

    @abstractmethod
    def height(self, points: Any) -> Any:
        """The height across the teeth of a point, or of an array of them."""

    @abstractmethod
    def within_reach(self, shape: shapely.Geometry, margin: float) -> shapely.Geometry:
        """The part of a polygon that comes within a margin of the tips."""

    @abstractmethod
    def advanced(self, points: Contour, pitches: float) -> Contour:
        """The body's points after it has driven an external gear clockwise by so many pitches."""


Measurements: TypeAlias = tuple[list[MeasuredTeeth], list[Check]]


@dataclass(frozen=True)
class ClaimedTeeth(ClaimedSection, ABC):
    """A length of a part that has teeth of any family."""

    name: str
    teeth: int
    module: float

    @abstractmethod
    def measure(self, body: Polyhedron, part: str, tolerance: float) -> Measurements:
        """What of the teeth can be rolled in sections across Z, if anything; and the checks."""


@dataclass(frozen=True)
class ClaimedSweptTeeth(ClaimedTeeth, ABC):
    """Teeth with one profile all along Z. Angles are in degrees; a positive helix is right-handed.

    `helix_angle` is that of a herringbone's first half. `chamfers` are at the start and the end.
    `side` holds points along the named curves of half a pitch, from the middle of a gap to the
    middle of a tooth. The tooth points along +X, or along -X on a ring, and the gap is toward +Y.
    """

    helix_angle: float
    herringbone: bool
    side: Mapping[str, Contour]
    groove_width: float
    chamfers: tuple[float, float]

    @cached_property
    def profile(self) -> ToothProfile:
        """The chords of `side`, for distances from it."""
        return ToothProfile({f"{curve} of {self.name}": at for curve, at in self.side.items()})

    def lengths(self, part: str) -> list[ToothedLength]:
        """The whole face between its chamfers, or each half of a herringbone."""
        first, last = self.start + self.chamfers[0], self.end - self.chamfers[1]
        half, angle = (self.end - self.start - self.groove_width) / 2, self.helix_angle
        rows = [("", first, last, angle)]
        if self.herringbone:
            rows = [
                (", first half", first, self.start + half, angle),
                (", second half", self.end - half, last, -angle),
            ]
        return [ToothedLength(Subject(self.name + which, (part,)), *row) for which, *row in rows]

    def lead(self, z: Floats | float) -> Floats:
        """How far the helix has carried the teeth along the reference line at a height, mm."""
        rise = np.minimum(z - self.start, self.end - z) if self.herringbone else z - self.start
        return np.asarray(rise * math.tan(math.radians(self.helix_angle)))

    def measure(self, body: Polyhedron, part: str, tolerance: float) -> Measurements:
        """Each of `lengths` as measured, or none if one has no teeth; and the checks."""
        lengths, halves, checks = self.lengths(part), [], []
        for length in lengths:
            if found := self._measure_length(body, length, tolerance):
                halves.append(found[0])
                checks += found[1]
            else:
                checks.append(verdict("tooth count", length.subject, self.teeth, None, False))
        return halves if len(halves) == len(lengths) else [], checks

    @abstractmethod
    def _measure_length(
        self, body: Polyhedron, length: ToothedLength, tolerance: float
    ) -> tuple[MeasuredTeeth, list[Check]] | None:
        """The teeth of one length, and their checks; None if there are no teeth."""
