"""The tree of an assembly, the same in every file: one sub-assembly for each shaft."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gearengine.arrays import Floats
from gearengine.machine.model import Assembly, Pose


@dataclass(frozen=True)
class Node:
    """One use of a `part`, or else a group of `children`. `pose` is in its parent's frame."""

    name: str
    pose: Pose
    part: str = ""
    children: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        """Children before their parents."""
        for child in self.children:
            yield from child.walk()
        yield self

    def matrix(self, scale: float = 1.0) -> Floats:
        """The pose as a 4 by 4 matrix, with its lengths times `scale`."""
        cos, sin = math.cos(math.radians(self.pose.angle)), math.sin(math.radians(self.pose.angle))
        matrix = np.eye(4)
        matrix[:2, :2] = [[cos, -sin], [sin, cos]]
        matrix[:3, 3] = scale * np.array([self.pose.x, self.pose.y, self.pose.z])
        return matrix


def assembly_tree(assembly: Assembly, name: str) -> Node:
    """The exported position. A part that is alone on its axis needs no sub-assembly.

    Every node has a name of its own, even if the design is named like one of its parts.
    """
    axes = sorted({placement.axis for placement in assembly.placements})
    branches = tuple(_branch(assembly, axis) for axis in axes)
    taken = {text for branch in branches for n in branch.walk() for text in (n.name, n.part)}
    while name in taken:
        name += " assembly"
    return Node(name, Pose(0.0, 0.0, 0.0, 0.0), children=branches)


def _branch(assembly: Assembly, axis: int) -> Node:
    uses = [
        Node(placement.name, assembly.pose(placement.name, assembly.shown_position), placement.part)
        for placement in assembly.placements
        if placement.axis == axis
    ]
    if len(uses) == 1:
        return uses[0]
    uses.sort(key=lambda use: assembly.part(use.part).role != "shaft")
    children = tuple(replace(use, pose=Pose(0.0, 0.0, use.pose.z, 0.0)) for use in uses)
    return Node(f"{uses[0].name} assembly", replace(uses[0].pose, z=0.0), children=children)
