"""Where the two members of a mesh are."""

from dataclasses import dataclass

from gearcad.report.page.action import Action
from gearengine.machine.frame import Frame
from gearengine.machine.model import Machine, Placement, Position


@dataclass(frozen=True)
class Seat:
    """A gear or rack on one placement of its part; `start` and `end` are in the part's frame."""

    placement: Placement
    pose: Frame
    start: float
    end: float

    @property
    def center(self) -> complex:
        return complex(*self.pose.origin[:2])


def seats_of(machine: Machine, name: str, position: Position) -> list[Seat]:
    """One, or one for each planet."""
    start = machine.seat(name)[1] if name in machine.gears else 0.0
    width = float(machine.teeth[name].face_width)
    return [
        Seat(placement, machine.pose(placement.name, position), start, start + width)
        for placement in machine.placements_of(name)
    ]


def shared_face(first: Seat, second: Seat) -> tuple[float, float]:
    """The heights, in the assembly, between which both have teeth."""
    return (
        max(seat.pose.origin[2] + seat.start for seat in (first, second)),
        min(seat.pose.origin[2] + seat.end for seat in (first, second)),
    )


def pitch_point(first: Seat, second: Seat, action: Action) -> complex:
    """A ring's center lies behind its pinion's, and a rack lies below it."""
    toward = (second.center - first.center) * action.mate_curvature or -1j
    return first.center + action.radius * toward / abs(toward)


def mesh_seats(machine: Machine, mesh: int) -> tuple[Seat, Seat]:
    """Both members of a mesh in the first position that engages it; of planets, the first."""
    position = next(position for position in machine.positions if mesh in position.engaged)
    first, second = (seats_of(machine, name, position)[0] for name in machine.meshes[mesh].gears)
    return first, second
