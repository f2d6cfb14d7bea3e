"""Where the two mates of a mesh are, whatever the directions of their axes. Lengths in mm."""

from typing import NamedTuple

from gearengine.machine.frame import Frame, Vector
from gearengine.machine.model import Joint, Machine, Placement, Position


class PlacedTeeth(NamedTuple):
    """Teeth on one placement of their part, from `start` to `end` along the Z of its `pose`."""

    placement: Placement
    pose: Frame
    start: float
    end: float
    slides: bool

    def at(self, z: float, across: complex = 0) -> Frame:
        """The point x + iy at a height of the part's frame, in the housing's."""
        return self.pose @ Frame.at(across.real, across.imag, z)

    def shared_face(self, mate: "PlacedTeeth") -> tuple[float, float]:
        """The heights in this part's frame between which both have teeth."""
        low, high = sorted(self.pose.locate(mate.at(z))[2] for z in (mate.start, mate.end))
        return max(self.start, low), min(self.end, high)

    def toward_contact(self, mate: "PlacedTeeth", curvature: float) -> complex:
        """The direction from the axis to the pitch point, as x + iy in this part's frame.

        The mate's `curvature` is negative for a ring, whose center lies on the other side.
        """
        middle = (mate.start + mate.end) / 2
        along = mate.pose.locate(self.pose)[0] if mate.slides else 0.0
        toward = complex(*self.pose.locate(mate.at(middle, along))[:2]) * (curvature or 1.0)
        return toward / abs(toward)

    def middle(self, mate: "PlacedTeeth", across: complex = 0) -> Vector:
        """The point x + iy in the middle of the shared face, in the housing's frame."""
        return self.at(sum(self.shared_face(mate)) / 2, across).origin


def placed_teeth(machine: Machine, name: str, position: Position) -> list[PlacedTeeth]:
    """A set of teeth on each placement of its part: one, or one for each planet."""
    start = machine.seat(name)[1] if name in machine.gears else 0.0
    end = start + float(machine.teeth[name].face_width)
    return [
        PlacedTeeth(
            placement,
            machine.pose(placement.name, position),
            start,
            end,
            machine.members[placement.member].joint is Joint.SLIDING,
        )
        for placement in machine.placements_of(name)
    ]


def mates_of(machine: Machine, mesh: int, position: Position) -> tuple[PlacedTeeth, PlacedTeeth]:
    """The driver and the driven teeth of a mesh; of several planets, the first."""
    first, second = (placed_teeth(machine, n, position)[0] for n in machine.meshes[mesh].gears)
    return first, second
