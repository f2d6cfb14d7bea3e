"""What is asked of a box besides its tooth counts."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from gearengine.dynamics.lumping import BoundaryConditions
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.gears.cylindrical.modules import module_series
from gearengine.rating.conditions import Conditions
from gearengine.rating.materials import Material
from gearengine.synthesis.gearbox.box.groups import Mountings
from gearengine.synthesis.gearbox.box.strength import IsoModel, StrengthModel

Arrangement: TypeAlias = Literal["plane", "folded"] | tuple[float, ...]
"""Or, for each stage, the direction from its driving to its driven shaft: degrees from +X."""

ISO_6336 = IsoModel()


@dataclass(frozen=True)
class BoxRequest:
    """The load and the demands for a box. Lengths in mm; None or () leaves a value open.

    `power` (kW) holds from the output's `base_speed` (rpm) up; None is no load. `face_widths` and
    `helix_angles` (the drivers', in degrees) have an entry for each stage, `least_diameters` for
    each shaft, and `mountings` for each of `shift_groups`. An open module is one of `modules`.
    `strict` refuses gears that are too weak for a given module at once, which spares a search the
    sizing of their shafts. `torsional_margin` is in percent. The motor's inertia in `boundary` is
    at `motor_speed`, where a belt makes that differ from the train's input speed. Such a `belt`
    pulls at a pulley on the input shaft, of a `pulley_diameter` that is usual unless it is stated.
    `tolerance_class` is that of the drivers and of the driven gears. With their
    `contact_materials`, the meshes are as stiff in torsion as their loaded contact.
    """

    power: float | None = None
    base_speed: float = 0.0
    strength: StrengthModel = ISO_6336
    face_widths: tuple[float | None, ...] = ()
    helix_angles: tuple[float, ...] = ()
    pressure_angle: float = 20.0
    backlash: float | None = None
    crowning: float = 0.0
    modules: tuple[float, ...] = field(default_factory=module_series)
    bounds: PairBounds = field(default_factory=PairBounds)
    strict: bool = False
    shafts: ShaftRules = field(default_factory=ShaftRules)
    least_diameters: tuple[float, ...] = ()
    arrangement: Arrangement = "plane"
    mountings: Mountings = ()
    compact_triples: bool = False
    torsional_margin: float | None = None
    boundary: BoundaryConditions = field(default_factory=BoundaryConditions)
    motor_speed: float | None = None
    belt: bool = False
    pulley_diameter: float | None = None
    tolerance_class: tuple[int, int] = Conditions.tolerance_class
    contact_materials: tuple[Material, Material] | None = None

    def least_input_end(self, speed: float) -> float:
        """The least diameter of the input's end at this rpm; 0 with a belt or no load."""
        if self.belt or not self.power:
            return 0.0
        return self.shafts.least_input_end(self.power, speed)
