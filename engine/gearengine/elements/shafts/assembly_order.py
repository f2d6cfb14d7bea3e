"""Find an order in which a shaft's parts can be put on, from the finished parts alone."""

import math
from dataclasses import dataclass

from gearengine.design.shafts import AssemblyStep
from gearengine.elements.shafts.collisions import FilledCylinder, filled_cylinders
from gearengine.errors import InfeasibleError
from gearengine.findings import Finding
from gearengine.machine.model import Machine, Placement
from gearengine.machine.parts import Bore, Part

TOUCH = 1e-5
"""Millimeters within which two faces count as one."""


@dataclass(frozen=True)
class _MountedPart:
    """A part that is to come off, as the cylinders that it fills. `bore` is None for a key."""

    name: str
    bore: Bore | None
    barriers: list[FilledCylinder]

    @property
    def start(self) -> float:
        return self.barriers[0].start

    @property
    def end(self) -> float:
        return self.barriers[-1].end


def assembly_order(machine: Machine, shaft: str) -> tuple[AssemblyStep, ...]:
    """The steps that put a shaft's parts on it. Raises `InfeasibleError` if any are trapped.

    They are found by taking the shaft apart. Taking a part off never traps another, so no order
    exists unless this one is found.
    """
    home = machine.placement(shaft)
    outline = filled_cylinders(machine, home)
    left = [
        _MountedPart(
            placement.name,
            _opening(machine, placement, outline),
            filled_cylinders(machine, placement),
        )
        for placement in machine.placements
        if placement.member == home.member and placement != home
    ]
    left.sort(key=lambda part: part.start)
    steps = []
    while left:
        count = len(left)
        for way in ("+z", "-z"):
            for part in left[:: -1 if way == "+z" else 1]:
                others = [b for other in left if other is not part for b in other.barriers]
                if _comes_off(part, way, outline, others):
                    steps.append(AssemblyStep(part.name, way if part.bore else "side"))
                    left.remove(part)
        if len(left) == count:
            text = f"{', '.join(part.name for part in left)} cannot be put on {shaft} in any order"
            raise InfeasibleError.of(Finding("trapped parts", (shaft,), text))
    return tuple(reversed(steps))


def slides_off(machine: Machine, shaft: str, name: str, way: str) -> bool:
    """Whether a placement could come off its shaft toward "+z" or "-z", were it alone on it."""
    outline, placement = (
        filled_cylinders(machine, machine.placement(shaft)),
        machine.placement(name),
    )
    opening, barriers = _opening(machine, placement, outline), filled_cylinders(machine, placement)
    return _comes_off(_MountedPart(name, opening, barriers), way, outline, [])


def _opening(machine: Machine, placement: Placement, outline: list[FilledCylinder]) -> Bore | None:
    """A circlip spreads just enough to pass over the lower wall of its groove."""
    part = machine.part(placement.part)
    if not isinstance(part, Part):
        return None
    if part.role != "circlip":
        return part.bore
    groove = next(n for n, barrier in enumerate(outline) if barrier.end > placement.z + TOUCH)
    return Bore(min(outline[groove - 1].diameter, outline[groove + 1].diameter))


def _comes_off(
    part: _MountedPart, way: str, outline: list[FilledCylinder], others: list[FilledCylinder]
) -> bool:
    if part.bore is None:
        return all(min(b.end, part.end) - max(b.start, part.start) <= TOUCH for b in others)
    return all(
        _passes(part.bore, barrier)
        for barrier in (*others, *outline)
        if (barrier.end > part.start + TOUCH if way == "+z" else barrier.start < part.end - TOUCH)
    )


def _passes(bore: Bore, barrier: FilledCylinder) -> bool:
    if barrier.is_key and bore.keyway:
        return barrier.diameter / 2 <= math.hypot(
            bore.diameter / 2 + bore.keyway.depth, bore.keyway.width / 2
        )
    if (ribs := barrier.splines) and (grooves := bore.splines) and ribs.count == grooves.count:
        return (
            ribs.minor_diameter <= grooves.minor_diameter
            and ribs.major_diameter <= grooves.major_diameter
            and ribs.width <= grooves.width
        )
    return barrier.diameter <= bore.diameter + TOUCH
