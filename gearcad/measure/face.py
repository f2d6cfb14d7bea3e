"""Find the toothed length of a body, cut it into sections, and see how they turn."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.checks.sections import centroid
from gearcad.checks.tooth_sections import ToothSection, measure_twist
from gearcad.measure.axis import ROUGH, is_even, teeth_of, turn_to_z
from gearcad.measure.solid import MovedBody
from gearengine.arrays import Floats
from gearengine.errors import InputError

SECTIONS = np.array([0.16, 0.27, 0.39, 0.51, 0.62, 0.73, 0.84])
"""Where across the face the teeth are cut: clear of chamfers, and of round shares, where a loft
has its own sections and hides what lies between them."""

SIDEWAYS = 0.3
"""The least part of a flank's normal that points around the axis."""

TAPER = 0.05
"""Share of the tooth depth by which both tips and roots may rise along the face."""


@dataclass(frozen=True)
class ToothedFace:
    """Teeth about Z: the heights of their ends, and sections at rising `heights`."""

    solid: MovedBody
    start: float
    end: float
    heights: Floats
    sections: tuple[ToothSection, ...]

    @property
    def middle(self) -> ToothSection:
        return self.sections[len(self.sections) // 2]

    @property
    def width(self) -> float:
        return self.end - self.start

    @property
    def depth(self) -> float:
        return float(self.middle.tip_radii.max()) - self.middle.root_radius


def find_face(solid: MovedBody, seed: ToothSection) -> ToothedFace:
    """The face of the teeth that show as `seed` at z = 0, with Z set straight if it leans."""
    ends = face_ends(solid, seed, 0.0)
    if (lean := _lean(solid, seed, ends)) is not None:
        solid = solid.moved(turn_to_z(lean))
        ends = face_ends(solid, seed, 0.0)
    return cut_face(solid, seed, *ends)


def cut_face(solid: MovedBody, seed: ToothSection, start: float, end: float) -> ToothedFace:
    heights, sections = [], []
    for z in start + SECTIONS * (end - start):
        teeth = teeth_of(solid.section(z).outer)
        # A section through a set screw's hole is passed over.
        if teeth and teeth.count == seed.count and is_even(teeth):
            heights.append(z)
            sections.append(teeth)
    if len(sections) < 3:
        raise InputError("this is no spur or helical gear: its teeth change along the axis")
    return ToothedFace(solid, start, end, np.array(heights), tuple(sections))


def _lean(solid: MovedBody, seed: ToothSection, ends: tuple[float, float]) -> Floats | None:
    """The line through the centers of two sections; None if Z will do."""
    heights = ends[0] + SECTIONS[[1, -2]] * (ends[1] - ends[0])
    outlines = [solid.section(z).outer for z in heights]
    if min(map(len, outlines)) < 3:
        return None
    centers = [centroid(outline) for outline in outlines]
    lean = centers[1] - centers[0]
    if abs(lean) < ROUGH * (seed.tip_radii.max() - seed.root_radius):
        return None
    for outline, center in zip(outlines, centers, strict=True):
        teeth = teeth_of(outline - center)
        if not (teeth and is_even(teeth)):
            return None
    return np.array([lean.real, lean.imag, heights[1] - heights[0]])


def twist_of(face: ToothedFace) -> float:
    """Radians that the teeth turn per mm. Raises `InputError` unless they do so steadily."""
    first, last = face.sections[0], face.sections[-1]
    rises = last.root_radius - first.root_radius, last.tip_radii.max() - first.tip_radii.max()
    if min(map(abs, rises)) > TAPER * face.depth:
        raise InputError("this is no spur or helical gear: it tapers, as a bevel gear does")
    steps = face.heights - face.heights[0]
    with np.errstate(all="ignore"):
        twist = measure_twist(face.solid, first, face.heights[0], steps[-1], ROUGH * face.depth)
    pitch = math.tau / first.count
    for teeth, step in zip(face.sections, steps, strict=True):
        if abs(math.remainder(teeth.phase - first.phase - twist * step, pitch)) > 0.04 * pitch:
            raise InputError(
                "this is no spur or helical gear: its teeth follow no single helix, as on a "
                "herringbone gear"
            )
    return twist


def refuse_second_half(face: ToothedFace) -> None:
    """Raise `InputError` if the same teeth go on beyond the face, which is then only a part."""
    tip, (starts, ends) = face.middle.tip_radii.max(), _flank_runs(face.solid, face.middle)
    lows, highs = (
        np.r_[starts, np.maximum(starts, face.end)],
        np.r_[np.minimum(ends, face.start), ends],
    )
    for z in ((lows + highs) / 2)[highs - lows > TAPER * face.depth]:
        teeth = teeth_of(face.solid.section(z).outer)
        if (
            teeth
            and teeth.count == face.middle.count
            and abs(teeth.tip_radii.max() - tip) < TAPER * face.depth
        ):
            raise InputError(
                "this is no spur or helical gear: a groove or a kink divides its teeth in two, as "
                "on a herringbone gear"
            )


def face_ends(solid: MovedBody, seed: ToothSection, at: float) -> tuple[float, float]:
    """How far flanks run on from a height without a break. Hubs and flanges have none."""
    starts, ends = _flank_runs(solid, seed)
    run = np.argmin(np.maximum(starts - at, at - ends))
    return float(starts[run]), float(ends[run])


def flank_triangles(solid: MovedBody, seed: ToothSection) -> NDArray[Any]:
    """The numbers of those that face around the axis, about as far out as the seed's teeth."""
    tip, radius = float(seed.tip_radii.max()), solid.extents[2]
    depth = tip - seed.root_radius
    near = (radius > seed.root_radius + depth / 4) & (radius < tip + depth / 2)
    flanks = np.flatnonzero(near & (np.abs(solid.facing.imag) > SIDEWAYS))
    if not len(flanks):
        raise InputError("this is no spur or helical gear: its outline is wavy, but has no flanks")
    return flanks


def _flank_runs(solid: MovedBody, seed: ToothSection) -> tuple[Floats, Floats]:
    """Where each unbroken length of flanks about as large as the seed's starts and ends."""
    (low, high, _), flanks = solid.extents, flank_triangles(solid, seed)
    depth = seed.tip_radii.max() - seed.root_radius
    flanks = flanks[np.argsort(low[flanks])]
    starts, reached = low[flanks], np.maximum.accumulate(high[flanks])
    breaks = np.flatnonzero(starts[1:] > reached[:-1] + 1e-3 * depth)
    return starts[np.r_[0, breaks + 1]], reached[np.r_[breaks, -1]]
