"""The design file of a worm and its wheel."""

import math
from typing import Annotated, Any, ClassVar, Self

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.features import Clearance, PairBodies
from gearcad.spec.housing import HousedFile, HousingTable
from gearcad.spec.limits import MeshLimits
from gearcad.spec.shafts import ShaftsTable
from gearcad.spec.table import Table
from gearcad.spec.tooth_size import normal_module
from gearcad.spec.values import PerGear, number, one_of
from gearcad.spec.worm_rating import WormLoadTable, WormRatingTable
from gearengine.design import Design
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.gears.worm.teeth import HANDS, NAMES
from gearengine.gears.worm.thread import FORMS
from gearengine.progress import Progress
from gearengine.rating.conditions import Conditions
from gearengine.rating.worm.rate import RATIOS
from gearengine.synthesis.worm.design import (
    OWN_HEAT_KEYS,
    WormRequest,
    at_oil_temperature,
    design_worm,
)
from gearengine.synthesis.worm.gears import LARGEST_SHIFT, ROOT_RADII, WormSpec
from gearengine.synthesis.worm.size import CHOSEN, WormGoal

SIZE_KEYS = ("module", "diametral_pitch", "circular_pitch", "normal_module")
IN_MODULES = ("addendum", "dedendum", "root_radius", "shift")

WORM_OIL = 460.0
"""mm²/s at 40 °C: the usual oil of a worm drive, for the losses in its housing."""


class WormTable(PairBodies):
    """[worm]. A value in twos is (worm, wheel)."""

    names = NAMES
    hints: ClassVar = {
        "shaft_angle": "the axes of a worm drive stand at 90 degrees",
        **dict.fromkeys(
            ("lead_angle", "helix_angle"), "it follows from starts, module and worm_diameter"
        ),
    }

    starts: Annotated[int, values.whole(1, 20)] | None = None
    teeth: Annotated[int, values.whole(6, 1000)] | None = None
    module: values.Module | None = None
    diametral_pitch: values.DiametralPitch | None = None
    circular_pitch: values.CircularPitch | None = None
    normal_module: values.Module | None = None
    worm_diameter: Annotated[float, number(0.2, 2000, "mm")] | None = None
    form: Annotated[str, one_of(*FORMS)] = WormSpec.form
    hand: Annotated[str, one_of(*HANDS)] = WormSpec.hand
    pressure_angle: Annotated[float, number(10, 35, "degrees")] = WormSpec.pressure_angle
    shift: Annotated[float, number(-LARGEST_SHIFT, LARGEST_SHIFT, "modules")] = 0.0
    center_distance: values.Length | None = None
    addendum: Annotated[float, number(0.3, 1.5, "modules")] = WormSpec.addendum
    dedendum: Annotated[float, number(0.36, 2.5, "modules")] | None = None
    root_radius: Annotated[float, number(ROOT_RADII[0], 1, "modules")] | None = None
    length: values.Length | None = None
    face_width: values.FaceWidth | None = None
    outside_diameter: values.Length | None = None
    backlash: values.Backlash | None = None
    tooth_clearance: PerGear[Clearance] = (0.0, 0.0)

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        if len(sizes := [key for key in SIZE_KEYS if self.given(key)]) > 1:
            self.refuse_both(*sizes[:2])
        if self.normal_module:
            if not (self.starts and self.worm_diameter):
                raise ValueError("normal_module needs starts and worm_diameter; or give module")
            if self.worm_diameter <= (least := self.starts * self.normal_module):
                raise ValueError(
                    f"worm_diameter must exceed starts times normal_module, {least:g} mm"
                )
        return self.refuse_both("shift", "center_distance")

    @property
    def axial_module(self) -> float:
        """0 if no key states it."""
        if self.normal_module and self.starts and self.worm_diameter:
            lead_angle = math.asin(self.starts * self.normal_module / self.worm_diameter)
            return self.normal_module / math.cos(lead_angle)
        key = next((key for key in SIZE_KEYS if getattr(self, key)), None)
        return normal_module(key, getattr(self, key), 0.0) if key else 0.0

    def spec(self, clearance: float) -> WormSpec:
        """The table as the engine takes it. Sizes that are left open are 0."""
        same: dict[str, Any] = {k: v for k, v in self if k in WormSpec.__dataclass_fields__}
        same |= {key: same[key] or 0 for key in ("starts", "teeth")}
        same |= {"module": self.axial_module, "worm_diameter": self.worm_diameter or 0.0}
        if self.normal_module:
            to_axial = self.normal_module / self.axial_module
            same |= {key: same[key] and same[key] * to_axial for key in IN_MODULES}
            clearance *= to_axial
        return WormSpec(**same | {"dedendum": same["dedendum"] or same["addendum"] + clearance})


class WormOptimizeTable(Table):
    """The [optimize] of a worm drive."""

    goal: Annotated[str, one_of("size")]
    ratio: Annotated[float, number(*RATIOS)] | None = None
    ratio_tolerance: Annotated[float, number(0, 50, "percent")] = WormGoal.ratio_tolerance
    coprime: values.Flag = False


class WormFile(HousedFile):
    """A design file with a [worm]."""

    worm: WormTable
    load: WormLoadTable | None = None
    rating: WormRatingTable = WormRatingTable()
    limits: MeshLimits = MeshLimits()
    shafts: ShaftsTable | None = None
    housing: HousingTable | None = None
    optimize: WormOptimizeTable | None = None

    @model_validator(mode="after")
    def _require_what_the_goal_needs(self) -> Self:
        table, goal = self.worm, self.optimize
        open_keys = [key for key in CHOSEN if not getattr(table.spec(0.0), key)]
        if self.load is None and self.rating.model_fields_set:
            key = min(self.rating.model_fields_set)
            raise ValueError(f"rating.{key} has no effect without a load; give a [load] table")
        if self.shafts and self.rating.bearing_span:
            raise ValueError(
                "rating.bearing_span has no effect, since [shafts] places the bearings"
            )
        if goal is None:
            if open_keys:
                raise ValueError(f"worm.{open_keys[0]} is missing, and has no default")
            return self
        if self.load is None:
            raise ValueError('goal = "size" needs a [load] table, with speed and power or torque')
        if not open_keys:
            raise ValueError(f'goal = "size" has nothing to find; leave out {" or ".join(CHOSEN)}')
        has_ratio = table.starts and table.teeth
        if not has_ratio and goal.ratio is None:
            raise ValueError(
                'optimize.ratio is missing; goal = "size" needs it, as teeth over starts, unless '
                "both are given"
            )
        for key in ("ratio", "ratio_tolerance", "coprime"):
            if has_ratio and goal.given(key):
                raise ValueError(f"optimize.{key} has no effect, since starts and teeth are given")
        if table.outside_diameter:
            raise ValueError(
                'worm.outside_diameter cannot be set with goal = "size", which chooses the size '
                "of the gears; add it to the design found"
            )
        return self

    @model_validator(mode="after")
    def _leave_the_heat_to_the_housing(self) -> Self:
        for key in filter(self.rating.given, OWN_HEAT_KEYS) if self.housing else ():
            raise ValueError(f"rating.{key} has no effect, since [housing] gives the heat balance")
        return self

    def oil_conditions(self) -> Conditions:
        return Conditions(viscosity=WORM_OIL, oil_type=self.rating.oil_type)

    def solve_at(self, oil_temperature: float, progress: Progress) -> Design:
        air = (self.housing or HousingTable()).ambient_temperature
        return at_oil_temperature(self.solve_bare(progress), oil_temperature, air)

    def solve_bare(self, progress: Progress) -> Design:
        table, goal = self.worm, self.optimize
        spec, bounds = table.spec(self.limits.clearance), self.limits.bounds
        if table.normal_module:  # the bounds are then in normal modules too
            scale = table.normal_module / spec.module
            bounds = PairBounds(
                scale * bounds.tip_thickness, scale * bounds.clearance, bounds.contact_ratio
            )
        if self.shafts:
            self.shafts.require_plain_bodies(table, "worm")
            if self.load is None:
                self.shafts.refuse_without_load()
        asked = WormRequest(
            spec,
            table.bodies,
            bounds,
            self.load.duty if self.load else None,
            self.rating.conditions,
            self.rating.defaulted,
            WormGoal(goal.ratio, goal.ratio_tolerance, goal.coprime) if goal else None,
            self.shafts.rules(webs=False) if self.shafts else None,
            bool(self.shafts and self.shafts.given("deflection")),
        )
        return design_worm(asked)
