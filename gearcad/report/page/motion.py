"""How fast each placement moves in a position."""

from dataclasses import dataclass

from gearengine.machine.loads import LoadCase
from gearengine.machine.model import Joint, Machine


@dataclass(frozen=True)
class Motion:
    """What one turn of the input does to a placement.

    `spin` is in counter-clockwise turns as seen from the housing, `orbit` in turns of its axis
    about the origin, and `travel` in mm along X.
    """

    spin: float = 0.0
    orbit: float = 0.0
    travel: float = 0.0


def motions_in(machine: Machine, case: LoadCase) -> dict[str, Motion]:
    """The motion of each placement, by name. A part that can only slide, on its own, is at rest."""
    speed, motions = float(case.load.speed), {}
    for placement in machine.placements:
        member = machine.members[placement.member]
        orbit = 0.0 if member.parent is None else case.spins[member.parent]
        # A pin is placed on the axis of its planet, but is held by the carrier.
        spin = orbit if machine.part(placement.part).role == "pin" else case.spins[placement.member]
        slides = member.joint is Joint.SLIDING and bool(case.meshes)
        travel = case.speeds[placement.member] if slides else 0.0
        motions[placement.name] = Motion(spin / speed, orbit / speed, travel / speed)
    return motions
