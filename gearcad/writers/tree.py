"""The tree of an assembly, the same in every file: a sub-assembly for each shaft or housing."""

from dataclasses import dataclass, replace

from gearengine.machine.frame import Frame
from gearengine.machine.model import Machine


@dataclass(frozen=True)
class Node:
    """One use of a `part`, or else a group of `children`. `pose` is in its parent's frame."""

    name: str
    pose: Frame
    part: str = ""
    children: tuple["Node", ...] = ()


def assembly_tree(machine: Machine, name: str) -> Node:
    """The root of the shown position. A part that is alone on its member has no sub-assembly.

    Every node has a name of its own, even if the design is named like one of its parts.
    """
    members = sorted({placement.member for placement in machine.placements})
    branches = tuple(_branch(machine, member) for member in members)
    taken = {branch.name for branch in branches}
    taken |= {text for use in machine.placements for text in (use.name, use.part)}
    while name in taken:
        name += " assembly"
    return Node(name, Frame(), children=branches)


def _branch(machine: Machine, member: int) -> Node:
    position, frame = machine.shown_position, machine.frame(member, machine.shown_position)
    uses = [
        Node(use.name, use.on_member(position), use.part)
        for use in machine.placements
        if use.member == member
    ]
    if len(uses) == 1:
        return replace(uses[0], pose=frame @ uses[0].pose)
    uses.sort(key=lambda use: machine.part(use.part).role != "shaft")
    is_housing = machine.part(uses[0].part).role == "housing"
    return Node(
        f"{'housing' if is_housing else uses[0].name} assembly", frame, children=tuple(uses)
    )
