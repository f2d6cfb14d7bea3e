"""A lever moves its cluster: the pin stays in the fork, the fork in its groove. Lengths in mm."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from trimesh.transformations import rotation_matrix, translation_matrix

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedShifter
from gearcad.checks.housing.clearances import overlap_checks
from gearcad.checks.housing.cylinders import SAME_LEVEL, as_solids
from gearcad.checks.housing.placed import Placed, overlap
from gearcad.checks.housing.unit import Unit
from gearcad.checks.polyhedron import Floats, transformed
from gearcad.checks.record import Check, Gauge, Subject, at_most

MOST_PLAY = 1.0
"""Of a pin in its slot, and of a fork in its groove."""

FARTHEST = 10.0
"""How far a face or a groove is looked for."""

SWING_STEPS = 6
"""Into which a lever's swing is divided."""


def check_shifter(unit: Unit, shifter: ClaimedShifter) -> Iterator[Check]:
    """The checks of the pin in the slot, the fork in the groove, and the detent on the rod."""
    cluster, fork = unit.parts[shifter.cluster], unit.parts[shifter.fork]
    along, pairs = cluster.pose[:3, 2], list(_cranks_in_the_fork(unit, shifter))
    subject = Subject.of(shifter.crank, shifter.fork)
    overlaps = filter(None, (overlap(crank, fork) for crank in pairs))
    yield from overlap_checks("overlap while shifting", overlaps, subject, fork.shape.allowed)
    play = max(_play(unit, fork, [crank], along) for crank in pairs)
    yield at_most("play of the pin in the slot", subject, MOST_PLAY, play)
    play = _play(unit, fork, as_solids(cluster, unit.cylinders[cluster.name]), along)
    subject = Subject.of(shifter.fork, shifter.cluster)
    yield at_most("play of the fork in the groove", subject, MOST_PLAY, play)
    gauge = Gauge(Subject.of(shifter.detent, shifter.rod), unit.tolerance)
    offsets = _detent_offsets(unit, shifter)
    yield gauge.length("detent's distance from a groove", 0.0, offsets, allowances.WIDTH)


def _play(unit: Unit, part: Placed, others: Sequence[Placed], along: Floats) -> float:
    contacts = (unit.line(way * along).first_contact([part], others, FARTHEST) for way in (-1, 1))
    return sum(contact.length if contact else FARTHEST for contact in contacts)


def _cranks_in_the_fork(unit: Unit, shifter: ClaimedShifter) -> Iterator[Placed]:
    """The crank as it stands to a fork that is held still: at each stop, and between them.

    Between the stops the fork follows the pin, which is the crank's lowest part.
    """
    crank, along = unit.parts[shifter.crank], unit.poses[shifter.cluster][0, :3, 2]
    angles, stops = np.unique(unit.angles(crank.name).round(6), return_index=True)
    for stop in stops:
        back = translation_matrix(-unit.moves(shifter.fork)[stop])
        yield crank.at(back @ unit.poses[crank.name][stop])
    vertices = crank.shape.body.vertices
    tip = vertices[vertices[:, 2] < vertices[:, 2].min() + SAME_LEVEL]
    pin = (tip.min(axis=0) + tip.max(axis=0)) / 2
    for angle in np.linspace(angles[0], angles[-1], SWING_STEPS + 1)[1:-1]:
        pose = crank.pose @ rotation_matrix(math.radians(angle), (0, 0, 1))
        slide = (transformed(pose, pin) - transformed(crank.pose, pin)) @ along
        yield crank.at(translation_matrix(-slide * along) @ pose)


def _detent_offsets(unit: Unit, shifter: ClaimedShifter) -> Iterator[float]:
    """In each position, from the detent's middle to that of the nearest groove's floor."""
    rod, detent = unit.parts[shifter.rod], unit.parts[shifter.detent]
    low, high, radii = rod.shape.body.extents
    is_floor = (radii < radii.max() - SAME_LEVEL) & (high - low > SAME_LEVEL)
    floors = (low + high)[is_floor] / 2
    for pose in unit.poses[detent.name]:
        middle = transformed(np.linalg.solve(rod.pose, pose), detent.shape.body.bounds.mean(axis=0))
        yield float(np.abs(floors - middle[2]).min(initial=FARTHEST))
