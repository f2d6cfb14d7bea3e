"""The design file of a pair of bevel gears."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.bevel_rating import BevelRatingTable
from gearcad.spec.features import Clearance, PairBodies
from gearcad.spec.housing import HousedFile, HousingTable
from gearcad.spec.optimize import Ratio
from gearcad.spec.rating import PairLoadTable
from gearcad.spec.shafts import ShaftsTable
from gearcad.spec.table import Table
from gearcad.spec.tooth_size import normal_module
from gearcad.spec.values import PerGear, Range, SharedByPair, number
from gearengine.design import Design
from gearengine.gears.bevel.limits import SPIRAL_BOUNDS, STRAIGHT_BOUNDS
from gearengine.gears.bevel.pair import DUPLEX, ISO, STANDARD, SYSTEMS, TAPERS, BevelSpec
from gearengine.gears.bevel.soundness import SMALLEST_ROOT_RADIUS
from gearengine.progress import Progress
from gearengine.rating.conditions import Conditions
from gearengine.synthesis.bevel.design import BevelRequest, design_bevel
from gearengine.synthesis.bevel.size import USUAL_RANGES, BevelGoal

SIZE_KEYS = ("module", "diametral_pitch", "circular_pitch")


class BevelTable(PairBodies):
    """[bevel]. A value in twos is (pinion, wheel). The size of the teeth is that at the heel."""

    hints: ClassVar = {
        "center_distance": "the axes of bevel gears meet, and hypoid gears are not made",
        **dict.fromkeys(
            ("helix_angle", "hand"), "give spiral_angle, which is negative for a left-handed pinion"
        ),
    }

    teeth: PerGear[values.Teeth] | None = None
    module: SharedByPair[values.Module] | None = None
    diametral_pitch: SharedByPair[values.DiametralPitch] | None = None
    circular_pitch: SharedByPair[values.CircularPitch] | None = None
    face_width: SharedByPair[values.FaceWidth] | None = None
    shaft_angle: Annotated[float, number(5, 175, "degrees")] = 90.0
    pressure_angle: SharedByPair[Annotated[float, number(10, 45, "degrees")]] = 20.0
    spiral_angle: Annotated[float, number(-50, 50, "degrees")] = 0.0
    cutter_radius: values.Length | None = None
    system: Annotated[str, values.one_of(*SYSTEMS)] = STANDARD
    taper: Annotated[str, values.one_of(*TAPERS)] = STANDARD
    addendum: Annotated[float, number(0.3, 2, "modules")] | None = None
    shift: Annotated[float, number(-1.5, 1.5, "modules")] | None = None
    thickness_shift: Annotated[float, number(-0.5, 0.5, "modules")] = 0.0
    root_radius: PerGear[Annotated[float, number(SMALLEST_ROOT_RADIUS, 1, "modules")]] | None = None
    backlash: values.Backlash | None = None
    tooth_clearance: PerGear[Clearance] = (0.0, 0.0)
    mounting_distance: PerGear[values.Length] | None = None

    @model_validator(mode="after")
    def _require_every_key_to_count(self) -> Self:
        if len(sizes := [key for key in SIZE_KEYS if self.given(key)]) > 1:
            self.refuse_both(*sizes[:2])
        if self.cutter_radius and not self.spiral_angle:
            raise ValueError("cutter_radius has no effect on straight teeth; give a spiral_angle")
        if self.given("taper") and self.system != ISO:
            raise ValueError(f'taper needs system = "{ISO}"; the other systems have their own')
        if self.taper == DUPLEX and not self.spiral_angle:
            raise ValueError(f'taper = "{DUPLEX}" is that of a face mill; give a spiral_angle')
        return self

    @property
    def outer_module(self) -> float | None:
        key = next((key for key in SIZE_KEYS if getattr(self, key)), None)
        return normal_module(key, getattr(self, key), 0.0) if key else None

    def spec(self, clearance: float | None) -> BevelSpec:
        """The table as the engine takes it. Sizes that are left to a goal are 0."""
        same: dict[str, Any] = {
            key: value for key, value in self if key in BevelSpec.__dataclass_fields__
        }
        same |= {"teeth": self.teeth or (0, 0), "face_width": self.face_width or 0.0}
        same |= {"module": self.outer_module or 0.0, "clearance": clearance}
        return BevelSpec(**same)


class BevelLimits(Table):
    """The [limits] of bevel gears. What is left out depends on the system and the spiral angle."""

    tip_thickness: Annotated[float, number(0, 1.5, "modules")] = STRAIGHT_BOUNDS.tip_thickness
    clearance: Annotated[float, number(0.05, 1, "modules")] | None = None
    contact_ratio: Annotated[float, number(0, 4)] | None = None


class BevelVaryTable(Table):
    """[optimize.vary]: the range of each quantity that may vary."""

    teeth: Range[values.Teeth] | None = None
    module: Range[values.Module] | None = None
    diametral_pitch: Range[values.DiametralPitch] | None = None
    face_width: Range[values.FaceWidth] | None = None

    @model_validator(mode="after")
    def _require_one_size(self) -> Self:
        return self.refuse_both("module", "diametral_pitch")


class BevelOptimizeTable(Table):
    """The [optimize] of bevel gears."""

    goal: Annotated[str, values.one_of("size")]
    ratio: Ratio | None = None
    ratio_tolerance: Annotated[float, number(0, 50, "percent")] = BevelGoal.ratio_tolerance
    coprime: values.Flag = False
    vary: BevelVaryTable = BevelVaryTable()


class BevelFile(HousedFile):
    """A design file with a [bevel]."""

    bevel: BevelTable
    load: PairLoadTable | None = None
    rating: BevelRatingTable = BevelRatingTable()
    limits: BevelLimits = BevelLimits()
    shafts: ShaftsTable | None = None
    housing: HousingTable | None = None
    optimize: BevelOptimizeTable | None = None

    @property
    def open_keys(self) -> list[str]:
        """Which of `teeth`, `module` and `face_width` the file leaves open."""
        table = self.bevel
        sizes = {"teeth": table.teeth, "module": table.outer_module, "face_width": table.face_width}
        return [key for key, size in sizes.items() if size is None]

    @model_validator(mode="after")
    def _require_what_the_goal_needs(self) -> Self:
        goal, open_keys = self.optimize, self.open_keys
        if goal is None:
            if open_keys:
                raise ValueError(f"bevel.{open_keys[0]} is missing, and has no default")
            return self
        if self.load is None:
            raise ValueError('goal = "size" needs a [load] table, with speed and power or torque')
        if not open_keys:
            raise ValueError(
                'goal = "size" has nothing to find; leave out teeth, module or face_width'
            )
        if "teeth" in open_keys and goal.ratio is None:
            raise ValueError(
                'optimize.ratio is missing; goal = "size" needs it, as wheel teeth over pinion '
                "teeth, unless bevel.teeth is given"
            )
        for key in ("ratio", "ratio_tolerance", "coprime"):
            if "teeth" not in open_keys and goal.given(key):
                raise ValueError(f"optimize.{key} has no effect, since bevel.teeth is given")
        for key, ends in goal.vary:
            if ends and ("module" if key in SIZE_KEYS else key) not in open_keys:
                raise ValueError(
                    f"optimize.vary.{key} cannot vary, since [bevel] fixes it; remove one"
                )
        if self.bevel.mounting_distance:
            raise ValueError(
                'bevel.mounting_distance cannot be set with goal = "size", which chooses the size '
                "of the gears; add it to the design found"
            )
        return self

    @model_validator(mode="after")
    def _leave_the_mounting_to_the_shafts(self) -> Self:
        for name, key in (("bevel", "mounting_distance"), ("rating", "overhung")):
            if self.shafts and getattr(self, name).given(key):
                raise ValueError(f"{name}.{key} follows from [shafts]; remove one of them")
        return self

    def oil_conditions(self) -> Conditions:
        return self.rating.request(()).conditions

    def solve_bare(self, progress: Progress) -> Design:
        table, limits = self.bevel, self.limits
        if self.load is None:
            self.rating.refuse_without_load()
        if self.shafts:
            self.shafts.require_plain_bodies(table, "bevel")
            if self.load is None:
                self.shafts.refuse_without_load()
        bounds = SPIRAL_BOUNDS if table.spiral_angle else STRAIGHT_BOUNDS
        asked = BevelRequest(
            table.spec(limits.clearance),
            table.bodies,
            table.mounting_distance or (None, None),
            replace(bounds, **limits.model_dump(exclude_none=True)),
            self.load.load if self.load else None,
            self.rating.request(self.load.bins if self.load else ()),
            self._goal(self.optimize) if self.optimize else None,
            self.shafts.rules(webs=False) if self.shafts else None,
        )
        return design_bevel(asked)

    def _goal(self, table: BevelOptimizeTable) -> BevelGoal:
        vary = {key: USUAL_RANGES[key] for key in self.open_keys}
        if table.vary.diametral_pitch:
            del vary["module"]
        vary |= {key: ends for key, ends in table.vary if ends}
        return BevelGoal(vary, table.ratio or 1.0, table.ratio_tolerance, table.coprime)
