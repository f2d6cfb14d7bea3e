"""What each step of a shaft is for, read from the parts that sit on it. Lengths in mm."""

from dataclasses import dataclass, replace

from gearcad.drawings import fits
from gearcad.drawings.fits import OVERLAP, Mounted
from gearcad.drawings.view import TIMES
from gearengine.machine.model import Machine
from gearengine.machine.parts import Keyseat, Part, Round, Toothed
from gearengine.tables import read_table

SHORTEST_SEAL_LAND = 5.0


@dataclass(frozen=True)
class Step:
    """A section of a shaft with its fit, and the parts whose bores it centers.

    A keyed end has its `end_key`. `seal_land` is the stretch of the step that a seal may run on.
    """

    section: Round | Toothed
    start: float
    end: float
    diameter: float
    fit: str
    seated: tuple[Mounted, ...] = ()
    end_key: Keyseat | None = None
    seal_land: tuple[float, float] | None = None

    @property
    def is_splined(self) -> bool:
        return isinstance(self.section, Round) and self.section.splines is not None

    @property
    def is_groove(self) -> bool:
        return self.fit == fits.GROOVE

    @property
    def is_bearing_seat(self) -> bool:
        return not self.is_splined and any(one.part.role == "bearing" for one in self.seated)

    @property
    def hubs(self) -> list[Part]:
        return [one.part for one in self.seated if one.part.role in ("gear", "cluster", "carrier")]


def steps_of(machine: Machine, shaft: Part) -> list[Step]:
    """The steps of a shaft or pin, from left to right."""
    steps, mounted, length = [], fits.mounted_on(machine, shaft), fits.length_of(machine, shaft)
    for section, start, end in machine.spans(shaft):
        if isinstance(section, Toothed):
            tip = machine.outside_diameter(section.gear)
            steps.append(Step(section, start, end, tip, fits.TIP))
            continue
        centering = section.splines.minor_diameter if section.splines else section.diameter
        over = [one for one in mounted if one.covers(start, end)]
        seated = tuple(one for one in over if one.has_bore(centering))
        is_bare_end = not over and min(start, length - end) < OVERLAP
        key = next((k for k in shaft.keyseats if is_bare_end and start <= k.start < end), None)
        fit = fits.seat_fit(shaft, mounted, section, start, end)
        steps.append(Step(section, start, end, section.diameter, fit, seated, key))
    for outer, inner in ((0, 1), (-1, -2)) if len(steps) > 1 else ():
        if steps[outer].end_key:
            steps[inner] = _with_seal_land(steps[inner], mounted, at_start=outer == 0)
    return steps


def center_hole(step: Step) -> str:
    """The center hole of the end that a step is at: threaded in a keyed end, to pull a hub on."""
    rows = read_table("gearcad.drawings", "din332_center_holes")
    splines = step.section.splines if isinstance(step.section, Round) else None
    diameter = splines.minor_diameter if splines else step.diameter
    row = next(row for row in rows if diameter <= float(row["up_to"]))
    if step.end_key and row["thread"]:
        return f"DIN 332-DS {row['thread']}"
    return f"DIN 332-A {row['pilot']}{TIMES}{row['cone']}"


def _with_seal_land(step: Step, mounted: list[Mounted], *, at_start: bool) -> Step:
    """The step next to a keyed end. Its land reaches up to the first part that sits on it."""
    over = [one for one in mounted if one.covers(step.start, step.end)]
    start = step.start if at_start else max([step.start, *(one.end for one in over)])
    end = min([step.end, *(one.start for one in over)]) if at_start else step.end
    if isinstance(step.section, Toothed) or step.is_splined or end - start < SHORTEST_SEAL_LAND:
        return step
    return replace(step, fit=step.fit or fits.LAND, seal_land=(start, end))
