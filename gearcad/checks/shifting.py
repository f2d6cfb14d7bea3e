"""Between two shafts, one pair leaves mesh before the next enters."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from gearcad.checks.claims import Claims
from gearcad.checks.record import Check, Subject, above_zero
from gearcad.checks.swept import SweptCylinders


def shifts(claims: Claims) -> Iterator[tuple[int, str, float]]:
    """Each move of one part that leads from a position to another: that position, the
    placement's name, and its travel along its own Z.
    """
    poses = np.array([placement.poses for placement in claims.placements])
    for start, end in combinations(range(len(claims.positions)), 2):
        moves = poses[:, end, :3, 3] - poses[:, start, :3, 3]
        if len(moved := np.flatnonzero(moves.any(axis=1))) == 1:
            (index,) = moved
            yield start, claims.placements[index].name, moves[index] @ poses[index, start, :3, 2]


def neutral_gaps(claims: Claims, swept: SweptCylinders) -> list[Check]:
    """For each sliding part, the shortest stretch of its travel between two engagements."""
    gaps: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for position, name, _ in shifts(claims):
        for engagements in _engagements(claims, swept, position, name).values():
            gaps[name] += [
                (max(second[0], first[0]) - min(first[1], second[1]), f"{first[2]} and {second[2]}")
                for first, second in pairwise(sorted(engagements))
            ]
    least = {name: min(found) for name, found in gaps.items() if found}
    return [
        above_zero("neutral gap", Subject.of(name), gap, name=f"neutral gap between {pairs}")
        for name, (gap, pairs) in least.items()
    ]


def _engagements(
    claims: Claims, swept: SweptCylinders, position: int, name: str
) -> dict[tuple[int, int], list[tuple[float, float, str]]]:
    """By the two axes that they join: over which slides of the part each pair's teeth overlap."""
    engagements = defaultdict(list)
    for mesh in claims.meshes:
        ends = [np.flatnonzero(swept.gear == gear) for gear in mesh.gears]
        if not all(map(len, ends)):
            continue
        axes = int(swept.axis[ends[0][0]]), int(swept.axis[ends[1][0]])
        fixed, moving = sorted(ends, key=lambda end: name in swept.owner[end])
        _, low, high = swept.seen_from(moving[0], fixed, position)
        enters, leaves = low.min() - swept.ends[moving].max(), high.max() - swept.ends[moving].min()
        if name in swept.owner[moving]:
            engagements[axes].append((enters, leaves, "/".join(mesh.gears)))
        elif enters < 0 < leaves:
            engagements[axes].append((-math.inf, math.inf, "/".join(mesh.gears)))
    return engagements
