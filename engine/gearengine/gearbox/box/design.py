"""A train's tooth counts in, a buildable box out."""

from dataclasses import dataclass, field

from gearengine.assembly.model import Assembly
from gearengine.limits import Limit
from gearengine.pair.limits import PairBounds


@dataclass(frozen=True)
class BoxRequest:
    """What is asked of a box besides its teeth; None leaves a value to `design_box`.

    `power` is in kW, the same at every speed. `face_widths` has one entry per stage; they and
    `backlash` are in mm.
    """

    power: float | None = None
    face_widths: tuple[float | None, ...] | None = None
    pressure_angle: float = 20.0
    backlash: float | None = None
    bounds: PairBounds = field(default_factory=PairBounds)


@dataclass(frozen=True)
class Box:
    """A finished box. `modules` and `center_distances` are per stage, in mm; `mass` is in kg."""

    assembly: Assembly
    modules: tuple[float, ...]
    center_distances: tuple[float, ...]
    mass: float
    limits: tuple[Limit, ...]
    warnings: tuple[str, ...]
