"""What is asked of a box besides its tooth counts."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from gearengine.elements.shafts.rules import ShaftRules
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.gears.cylindrical.modules import module_series
from gearengine.synthesis.gearbox.box.duty import Duty
from gearengine.synthesis.gearbox.box.groups import Mounting
from gearengine.synthesis.gearbox.box.strength import LewisHertzModel, StrengthModel

Arrangement: TypeAlias = Literal["plane", "folded"] | tuple[float, ...]
"""Or, for each stage, the direction from its driving to its driven shaft: degrees from +X."""


@dataclass(frozen=True)
class BoxRequest:
    """None leaves a value to `design_box`.

    `power` is in kW, the same at every speed; a ready `duty` takes its place. `face_widths` has
    one entry per stage, `least_diameters` one per shaft, and `mountings` one per group of
    `train_groups`. Lengths are in mm. `strict` refuses gears that are too weak for a given
    module at once, which spares a search the sizing of their shafts. `helix_angles` has each
    stage's driver's, in degrees; None is spur teeth throughout. An open module is one of `modules`.
    """

    power: float | None = None
    face_widths: tuple[float | None, ...] | None = None
    pressure_angle: float = 20.0
    backlash: float | None = None
    bounds: PairBounds = field(default_factory=PairBounds)
    strength: StrengthModel = field(default_factory=LewisHertzModel)
    duty: Duty | None = None
    least_diameters: tuple[float, ...] | None = None
    mountings: tuple[Mounting | None, ...] | None = None
    shafts: ShaftRules = field(default_factory=ShaftRules)
    arrangement: Arrangement = "plane"
    compact_triples: bool = False
    strict: bool = False
    helix_angles: tuple[float, ...] | None = None
    modules: tuple[float, ...] = field(default_factory=module_series)
