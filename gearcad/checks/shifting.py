"""Between two shafts, one pair leaves mesh before the next enters."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from gearcad.checks.drums import Drums
from gearcad.checks.record import Check, above_zero
from gearengine.assembly.model import Assembly, Position


def shifts(assembly: Assembly) -> Iterator[tuple[Position, str, float]]:
    """Each move of one part that leads from a position to another: start, part and travel."""
    for start, end in combinations(assembly.positions, 2):
        moves = [
            (name, travel)
            for name in start.slides.keys() | end.slides.keys()
            if (travel := end.slides.get(name, 0.0) - start.slides.get(name, 0.0))
        ]
        if len(moves) == 1:
            yield start, *moves[0]


def neutral_gaps(assembly: Assembly, drums: Drums) -> list[Check]:
    """For each sliding part, the shortest stretch of its travel between two engagements."""
    gaps: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for position, name, _ in shifts(assembly):
        for engagements in _engagements(assembly, drums.at(position), name).values():
            gaps[name] += [
                (max(second[0], first[0]) - min(first[1], second[1]), f"{first[2]} and {second[2]}")
                for first, second in pairwise(sorted(engagements))
            ]
    return [
        above_zero(f"neutral gap between {min(found)[1]}", name, min(found)[0])
        for name, found in gaps.items()
        if found
    ]


def _engagements(
    assembly: Assembly, drums: Drums, name: str
) -> dict[tuple[int, int], list[tuple[float, float, str]]]:
    """By the two axes that they join: over which slides of the part each pair's teeth overlap."""
    engagements = defaultdict(list)
    for mesh in assembly.meshes:
        ends = [drums.gear == gear for gear in mesh.gears]
        if not all(end.any() for end in ends):
            continue
        axes = int(drums.axis[ends[0]][0]), int(drums.axis[ends[1]][0])
        fixed, moving = sorted(ends, key=lambda end: name in drums.owner[end])
        enters = float(drums.low[fixed].min() - drums.high[moving].max())
        leaves = float(drums.high[fixed].max() - drums.low[moving].min())
        if name in drums.owner[moving]:
            engagements[axes].append((enters, leaves, "/".join(mesh.gears)))
        elif enters < 0 < leaves:
            engagements[axes].append((-math.inf, math.inf, "/".join(mesh.gears)))
    return engagements
