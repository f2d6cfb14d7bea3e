"""Where the two members of a mesh are."""

from dataclasses import dataclass

from gearcad.report.page.action import Action
from gearengine.machine.model import Assembly, Placement, Pose, Position


@dataclass(frozen=True)
class Seat:
    """A gear or rack on one placement of its part; `start` and `end` are in the part's frame."""

    placement: Placement
    pose: Pose
    start: float
    end: float

    @property
    def center(self) -> complex:
        return complex(self.pose.x, self.pose.y)


def seats_of(assembly: Assembly, name: str, position: Position) -> list[Seat]:
    """One, or one for each planet."""
    if name in assembly.racks:
        start, width = 0.0, assembly.racks[name].face_width
    else:
        start, width = assembly.seat(name)[1], float(assembly.gears[name].face_width)
    return [
        Seat(placement, assembly.pose(placement.name, position), start, start + width)
        for placement in assembly.carriers(name)
    ]


def shared_face(first: Seat, second: Seat) -> tuple[float, float]:
    """The heights, in the assembly, between which both have teeth."""
    return (
        max(seat.pose.z + seat.start for seat in (first, second)),
        min(seat.pose.z + seat.end for seat in (first, second)),
    )


def pitch_point(first: Seat, second: Seat, action: Action) -> complex:
    """A ring's center lies behind its pinion's, and a rack lies below it."""
    toward = (second.center - first.center) * action.mate_curvature or -1j
    return first.center + action.radius * toward / abs(toward)


def mesh_seats(assembly: Assembly, mesh: int) -> tuple[Seat, Seat]:
    """Both members of a mesh in the first position that engages it; of planets, the first."""
    position = next(position for position in assembly.positions if mesh in position.engaged)
    first, second = (seats_of(assembly, name, position)[0] for name in assembly.meshes[mesh].gears)
    return first, second
