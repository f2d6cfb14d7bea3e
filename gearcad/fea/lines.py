"""The lines of contact on a gear's teeth, and the load along them, from the engine's slices."""

import math
from dataclasses import dataclass

import numpy as np

from gearengine.arrays import Floats, Ints
from gearengine.rating.contact.figures import greatest_torque
from gearengine.rating.contact.slices import ElasticPair, Slices

NEAR = 1.5
"""A flank may come to bear if its gap is less than so many times the approach."""


@dataclass(frozen=True)
class ContactLines:
    """One position of a mesh, in the frame of its first gear. Lengths in mm.

    The arrays have an entry for each slice that bears: its tooth, counted counter-clockwise from
    the middle one; its roll length and height; and its share of the force. Flanks touch or nearly
    do on the teeth of `near`. The middle tooth's involute crosses the line of action at `roll`,
    where z = 0. That line leaves the base circle at the angle `foot`, in radians. `first_touch` is
    the approach at which the flanks meet, and `approach` is that under load.
    """

    teeth: Ints
    rolls: Floats
    heights: Floats
    shares: Floats
    near: range
    roll: float
    foot: float
    first_touch: float
    approach: float


def contact_lines(elastic: ElasticPair, torque: float, position: float = 0.0) -> ContactLines:
    """The lines where the middle tooth's root is bent most, or `position` pitches further on.

    Beyond the greatest torque that slices cover, the load spreads as it does at that one.
    """
    slices, gear = Slices(elastic), elastic.pair.pinion
    springs, count = slices.springs, slices.resolution.positions
    force = elastic.force(min(torque, greatest_torque(elastic)))
    gaps = slices.gaps(springs, elastic.pair.gears, 0.0)
    approach, loads, _ = slices.solve(gaps, force)
    travel = _most_bent(slices, loads) + round(position * count)
    now, heights = travel % count, slices.heights.ravel() + float(gear.face_width) / 2
    teeth, bears = (slices.travel[..., now] - travel) // count, loads[..., now] > 0
    first_touch = float(gaps[..., now].min())
    near = teeth[gaps[..., now] - first_touch < NEAR * (approach[now] - first_touch)]
    roll = slices.window[0] + slices.step * travel + slices.leads[0]
    roll -= heights[0] * math.tan(gear.beta_b)
    return ContactLines(
        teeth=teeth[bears],
        rolls=springs.rolls[0][..., now][bears],
        heights=heights[np.nonzero(bears)[0]],
        shares=(loads[..., now] * slices.widths[:, None])[bears] / force,
        near=range(near.min(), near.max() + 1),
        roll=float(roll),
        foot=float(gear.half_angle(gear.base_diameter) - 2 * roll / gear.base_diameter),
        first_touch=first_touch,
        approach=float(approach[now]),
    )


def _most_bent(slices: Slices, loads: Floats) -> int:
    """The steps that a tooth has turned when the moment at some place of its root is greatest.

    The moment of a slice's load spreads along the root over about the depth of the tooth.
    """
    gear, first = slices.pair.pinion, slices.travel.min()
    arms = (gear.diameter_at(slices.springs.rolls[0]) - gear.root_diameter) / 2
    moments = np.zeros((len(loads), np.ptp(slices.travel) + 1))
    moments[np.arange(len(loads))[:, None, None], slices.travel - first] = loads * arms
    heights, depth = slices.heights.ravel(), (gear.tip_diameter - gear.root_diameter) / 2
    spread = slices.widths * np.exp(-np.abs(heights - heights[:, None]) / depth)
    at_the_root = spread @ moments / spread.sum(axis=1, keepdims=True)
    return int(first + at_the_root.max(axis=0).argmax())
