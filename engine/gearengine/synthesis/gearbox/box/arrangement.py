"""Where the shafts stand, seen along Z: in one plane, at given angles, or folded."""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, permutations

import numpy as np

from gearengine.elements.shafts.plan import Size
from gearengine.elements.shafts.seating import RUNNING_GAP
from gearengine.findings import ROUND_OFF, Limit
from gearengine.synthesis.gearbox.box.planes import Run, shaft_name
from gearengine.synthesis.gearbox.box.request import Arrangement
from gearengine.synthesis.gearbox.box.room import Room, bearing_room, side_by_side
from gearengine.synthesis.gearbox.box.stages import StageGears

COARSE_STEP = 5
"""Degrees between the directions of the first search. The second goes by whole degrees."""

KEPT = 1400
"""Partial arrangements carried from stage to stage: all of them, for up to three stages."""


def directions(
    arrangement: Arrangement,
    stages: Sequence[StageGears],
    sizes: Sequence[Size],
    runs: Sequence[Run],
) -> tuple[float, ...]:
    """Degrees counter-clockwise from +X, from each stage's driving shaft to its driven one."""
    if arrangement == "plane":
        return (0.0,) * len(stages)
    if arrangement != "folded":
        return arrangement
    return _fold(
        tuple(stage.center_distance for stage in stages),
        radii(stages, sizes),
        tuple(
            tuple(_least_distance(stages, sizes, runs, a, b) for a in range(b - 1))
            for b in range(len(sizes))
        ),
    )


def axes_at(stages: Sequence[StageGears], angles: Sequence[float]) -> tuple[complex, ...]:
    steps = (
        cmath.rect(stage.center_distance, math.radians(angle))
        for stage, angle in zip(stages, angles, strict=True)
    )
    return tuple(
        complex(round(at.real, 12) + 0.0, round(at.imag, 12) + 0.0)
        for at in accumulate(steps, initial=0j)
    )


def radii(stages: Sequence[StageGears], sizes: Sequence[Size]) -> tuple[float, ...]:
    """Of the largest gear or bearing on each shaft."""
    return tuple(
        max(_largest(stages, shaft)[0], size.widest.outer_diameter / 2)
        for shaft, size in enumerate(sizes)
    )


def cross_section(axes: Sequence[complex], reaches: Sequence[float]) -> tuple[float, float]:
    """Along X and Y, of the rectangle around circles of these radii."""
    centers, reach = np.array([(axis.real, axis.imag) for axis in axes]), np.array(reaches)[:, None]
    width, height = (centers + reach).max(axis=0) - (centers - reach).min(axis=0)
    return float(width), float(height)


def strangers(
    stages: Sequence[StageGears], sizes: Sequence[Size], axes: Sequence[complex]
) -> Iterator[Room]:
    """Between the shafts that no stage joins. No module is sure to help there."""
    for shaft, other in permutations(range(len(axes)), 2):
        if abs(shaft - other) < 2:
            continue
        apart = abs(axes[shaft] - axes[other])
        tip, module, name = _largest(stages, shaft)
        gap, refusal = apart - tip - sizes[other].stock.diameter / 2, None
        if gap <= 0:
            refusal = (
                f"{name} collides with {shaft_name(other)} by {-gap:.4g} mm: its tips reach "
                f"{tip:.5g} mm, and that shaft, {sizes[other].stock.diameter:g} mm thick, is "
                f"{apart:.5g} mm away; change gearbox.arrangement"
            )
        what = f"gap to {shaft_name(other)}"
        yield Room(Limit(what, name, gap / module, RUNNING_GAP, "modules"), refusal)
        yield bearing_room(sizes, shaft, other, max(apart, ROUND_OFF), None)


def _largest(
    stages: Sequence[StageGears], shaft: int, within: range | None = None
) -> tuple[float, float, str]:
    """The tip radius, module and name of a shaft's largest gear."""
    return max(
        (float(gear.tip_diameter) / 2, stages[shaft - side].module, name)
        for side in (0, 1)
        if shaft - side in (within or range(len(stages)))
        for name, gear in stages[shaft - side].on_side(side).items()
    )


def _least_distance(
    stages: Sequence[StageGears], sizes: Sequence[Size], runs: Sequence[Run], low: int, high: int
) -> float:
    """Gears may overlap as seen along Z, unless shared gears hold them in one plane."""
    needs = [side_by_side(sizes[low], sizes[high])]
    for shaft, other in ((low, high), (high, low)):
        tip, module, _ = _largest(stages, shaft)
        needs.append(tip + RUNNING_GAP * module + sizes[other].stock.diameter / 2)
        needs.append((sizes[shaft].widest.housing + sizes[other].stock.dressed) / 2)
    for run in runs:
        if low in run.stages and high - 1 in run.stages:
            (a, module, _), (b, *_) = (_largest(stages, n, run.stages) for n in (low, high))
            needs.append(a + b + RUNNING_GAP * module)
    return max(needs)


@lru_cache(maxsize=16)
def _fold(
    lengths: tuple[float, ...], reaches: tuple[float, ...], least: tuple[tuple[float, ...], ...]
) -> tuple[float, ...]:
    """The directions with the smallest rectangle around all shafts' circles (a beam search)."""
    # Mirror images and quarter turns are alike, so the first direction stays within 45 degrees.
    coarse = [range(0, 46, COARSE_STEP), *[range(-180, 180, COARSE_STEP)] * (len(lengths) - 1)]
    found = _search(lengths, reaches, least, coarse) or (0,) * len(lengths)
    fine = [range(angle - COARSE_STEP, angle + COARSE_STEP + 1) for angle in found]
    return tuple(map(float, _search(lengths, reaches, least, fine) or found))


def _search(
    lengths: Sequence[float],
    reaches: Sequence[float],
    least: Sequence[Sequence[float]],
    choices: Sequence[range],
) -> tuple[int, ...]:
    centers, angles = np.zeros((1, 1), complex), np.zeros((1, 0), int)
    bounds = np.array([[-1.0], [1.0], [-1.0], [1.0]]) * reaches[0]
    for shaft, (length, choice) in enumerate(zip(lengths, choices, strict=True), 1):
        ends = centers[:, -1:] + length * np.exp(1j * np.radians(choice))
        clear = np.ones(ends.shape, bool)
        for other, needed in enumerate(least[shaft]):
            clear &= np.abs(ends - centers[:, other, None]) >= needed
        rows, columns = np.nonzero(clear)
        at, reach = ends[rows, columns], reaches[shaft]
        bounds = np.array(
            [
                np.minimum(bounds[0, rows], at.real - reach),
                np.maximum(bounds[1, rows], at.real + reach),
                np.minimum(bounds[2, rows], at.imag - reach),
                np.maximum(bounds[3, rows], at.imag + reach),
            ]
        )
        areas = np.round((bounds[1] - bounds[0]) * (bounds[3] - bounds[2]), 6)
        best = np.argsort(areas, kind="stable")[:KEPT]
        centers = np.column_stack([centers[rows[best]], at[best]])
        angles = np.column_stack([angles[rows[best]], np.array(choice)[columns[best]]])
        bounds = bounds[:, best]
    return tuple(angles[0].tolist()) if len(angles) else ()
