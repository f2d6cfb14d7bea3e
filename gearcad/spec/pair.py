"""The design file of a gear pair."""

from collections.abc import Callable
from functools import reduce
from typing import Annotated, Any, Self

import numpy as np
from pydantic import ValidationInfo, field_validator, model_validator

from gearcad.spec import values
from gearcad.spec.contact import ContactTable, contact_request, refuse_stated_flanks
from gearcad.spec.design_file import NO_CONTACT
from gearcad.spec.features import PairFeatures, require_helix_for_herringbone
from gearcad.spec.housing import HousedFile, HousingTable
from gearcad.spec.limits import MeshLimits
from gearcad.spec.optimize import OptimizeTable
from gearcad.spec.rating import GearRatingTable, PairLoadTable, PairRatingTable
from gearcad.spec.shafts import ShaftsTable
from gearcad.spec.tooth_size import NO_SIZE, SIZE_KEYS, normal_module, size_key
from gearcad.spec.values import PerGear, SharedByPair
from gearengine.design import Design
from gearengine.elements.body import FULL_RIM
from gearengine.errors import InputError
from gearengine.gears.cylindrical.rack_cutter import RACKS
from gearengine.progress import Progress
from gearengine.rating.conditions import ISO, Conditions
from gearengine.synthesis.pair.crossed import STEEPEST_HELIX, Crossing, design_crossed_pair
from gearengine.synthesis.pair.design import design_pair
from gearengine.synthesis.pair.goal import Goal
from gearengine.synthesis.pair.quiet import QUIET
from gearengine.synthesis.pair.request import DEFAULT_RANGES, PairRequest
from gearengine.synthesis.pair.spec import PairSpec, blanks

RACK_KEYS = ("pressure_angle", "addendum", "dedendum", "root_radius")
MOTOR_SPEED = 1440.0
"""rpm, at which the goal "load-factor" works without a [load]."""

NOT_CROSSED = {
    "internal": "a ring needs a parallel axis",
    "herringbone": "only one hand can mesh",
    "transverse_module": "the two gears share only their normal module",
    "crowning": "the flanks touch at a point already",
    "helix_correction": "the flanks touch at a point",
    "tip_relief": "the load that it would suit is not rated",
}
"""The keys that crossed helical gears do not take, and why."""

AS_WRITTEN = ("seed", "target", "ratio_tolerance", "coprime", "designs", "pick")
ALSO_FIXED_BY = {
    "addendum": ("pair.rack", "pair.tip_diameter"),
    "pressure_angle": ("pair.rack",),
    "module": tuple(f"pair.{key}" for key in SIZE_KEYS),
    "diametral_pitch": tuple(f"pair.{key}" for key in SIZE_KEYS),
    "helix_angle": ("pair.transverse_module",),
    "ratio": ("pair.teeth",),
    "width_to_diameter": ("pair.face_width",),
    "web_ratio": ("rating.web_ratio", "rating.factors.C_R", "rating.factors.c_prime"),
    "rim_to_module": ("rating.rim_thickness",),
    "unit_load": ("load.power", "load.torque"),
    "tolerance_class": ("rating.tolerance_class",),
    "application_factor": ("rating.application_factor", "rating.factors.K_A"),
}


class PairTable(PairFeatures):
    """[pair]. A value in twos is (pinion, wheel)."""

    teeth: PerGear[values.Teeth] | None = None
    module: SharedByPair[values.Module] | None = None
    diametral_pitch: SharedByPair[values.DiametralPitch] | None = None
    circular_pitch: SharedByPair[values.CircularPitch] | None = None
    transverse_module: SharedByPair[values.Module] | None = None
    face_width: PerGear[values.FaceWidth] | None = None
    rack: PerGear[Annotated[str, values.one_of(*RACKS)]] | None = None
    pressure_angle: SharedByPair[values.PressureAngle] = 20.0
    shaft_angle: Annotated[float, values.number(0, 2 * STEEPEST_HELIX, "degrees")] = 0.0
    helix_angle: values.PinionHelix = 0.0
    center_distance: values.Length | None = None
    shift: PerGear[values.OpenShift] = ("auto", "auto")
    addendum: PerGear[values.ToothHeight] = (1.0, 1.0)
    dedendum: PerGear[values.ToothHeight] | None = None
    root_radius: PerGear[values.RootRadius] | None = None
    tip_shortening: values.Flag = True
    tip_diameter: PerGear[values.Length] | None = None
    backlash: values.Backlash | None = None
    thickness_allowance: PerGear[values.Allowance] | None = None

    @field_validator("helix_angle", mode="wrap")
    @classmethod
    def _read_both_hands(cls, value: Any, read: Callable[[Any], Any], info: ValidationInfo) -> Any:
        """One angle; or two, if the axes cross."""
        if values.is_list(value) and info.data.get("shaft_angle"):
            return tuple(map(read, values.one_or_two("pinion, wheel")(value)))
        if not (values.is_list(value) and any(info.data.get("internal", ()))):
            return read(value)
        if len(value) != 2 or value[0] != value[1]:
            raise ValueError("must be one angle: a ring has the hand of its pinion")
        return read(value[0])

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        for key in RACK_KEYS:
            self.refuse_both("rack", key)
        size_key(self)
        for key, reason in NOT_CROSSED.items() if self.shaft_angle else ():
            if self.given(key) and np.any(getattr(self, key)):
                raise ValueError(f"{key} cannot be set with shaft_angle, since {reason}")
        return self.refuse_both("backlash", "thickness_allowance")

    @property
    def helix_angles(self) -> tuple[float, float | None]:
        """The pinion's, and that of a crossed wheel if it is stated."""
        stated: Any = self.helix_angle if self.given("helix_angle") else self.shaft_angle / 2
        return stated if isinstance(stated, tuple) else (stated, None)

    @property
    def normal_module(self) -> float | None:
        key = size_key(self)
        return normal_module(key, getattr(self, key), self.helix_angles[0]) if key else None

    @property
    def shifts(self) -> tuple[float | None, float | None]:
        first, second = (None if isinstance(shift, str) else shift for shift in self.shift)
        return first, second

    def from_rack(self, key: str) -> Any:
        """`dedendum` or `root_radius` of both gears: the rack's, as stated, or else open."""
        if self.rack is None:
            return getattr(self, key) or (None, None)
        return tuple(getattr(RACKS[name], key) for name in self.rack)

    def spec(self, clearance: float) -> PairSpec:
        """The table as the engine takes it. Sizes that are left to a goal are 0."""
        sign, teeth, tips = -1 if self.has_ring else 1, self.teeth or (0, 0), self.tip_diameter
        return PairSpec(
            teeth=(teeth[0], sign * teeth[1]),
            module=self.normal_module or 0.0,
            face_width=self.face_width or (0.0, 0.0),
            pressure_angle=self.pressure_angle,
            helix_angle=self.helix_angles[0],
            center_distance=self.center_distance and sign * self.center_distance,
            shift=self.shifts,
            addendum=self.addendum,
            dedendum=self.from_rack("dedendum"),
            root_radius=self.from_rack("root_radius"),
            tip_diameter=(tips[0], sign * tips[1]) if tips else (None, None),
            tip_shortening=self.tip_shortening,
            clearance=clearance,
            backlash=self.backlash,
            thickness_allowance=self.thickness_allowance,
            details=(self.features(0).details, self.features(1).details),
        )


class OpenLoadTable(PairLoadTable):
    """A [load] that may hold a speed alone, for a goal that chooses the torque."""

    @model_validator(mode="after")
    def _require_a_load(self) -> Self:
        return self

    @property
    def stated(self) -> bool:
        return self.power is not None or self.torque is not None


class PairFile(HousedFile):
    """A design file with a [pair]."""

    pair: PairTable
    load: OpenLoadTable | None = None
    rating: PairRatingTable = PairRatingTable()
    limits: MeshLimits = MeshLimits()
    shafts: ShaftsTable | None = None
    optimize: OptimizeTable | None = None
    contact: ContactTable | None = None
    housing: HousingTable | None = None

    @model_validator(mode="after")
    def _refuse_to_rate_crossed_gears(self) -> Self:
        if not self.pair.shaft_angle:
            return self
        if self.contact:
            raise ValueError(NO_CONTACT)
        reason = "the strength of crossed helical gears is not rated"
        if self.optimize:
            raise ValueError(f"[optimize] cannot size gears with a shaft_angle, since {reason}")
        for key in self.rating.model_fields_set - GearRatingTable.model_fields.keys():
            raise ValueError(f"rating.{key} has no effect with a shaft_angle, since {reason}")
        if self.load and self.load.bins:
            raise ValueError(f"load.spectrum has no effect with a shaft_angle, since {reason}")
        return self

    @model_validator(mode="after")
    def _require_what_the_goal_needs(self) -> Self:
        table, optimize = self.pair, self.optimize
        if not (optimize and optimize.rules.finds_teeth):
            for key in ("teeth", "face_width"):
                if getattr(table, key) is None:
                    raise ValueError(f"pair.{key} is missing, and has no default")
            if table.normal_module is None:
                raise ValueError(f"pair.{NO_SIZE}")
        elif table.tip_diameter:
            raise ValueError(
                f'pair.tip_diameter cannot be set with goal = "{optimize.goal}", which chooses the '
                "size of the gears; use addendum"
            )
        for key in optimize.vary.ranges if optimize else ():
            if other := self.fixed_by(key):
                raise ValueError(
                    f"optimize.vary.{key} cannot vary, since {other} fixes it; remove one"
                )
        if optimize and self.rating.span_as_made:
            raise ValueError(
                "rating.span_as_made describes finished gears; remove it or [optimize]"
            )
        return self

    @model_validator(mode="after")
    def _require_features_to_suit_the_goal(self) -> Self:
        table, optimize = self.pair, self.optimize
        require_helix_for_herringbone(table.herringbone, bool(table.helix_angle))
        if optimize and table.has_ring and optimize.goal != QUIET:
            raise ValueError(
                f'goal = "{optimize.goal}" takes external pairs only; give an internal pair in full'
            )
        if optimize and optimize.rules.finds_teeth and any(table.web_thickness):
            raise ValueError(
                f'pair.web_thickness cannot be set with goal = "{optimize.goal}", which chooses '
                "the size of the gears; add it to the design found"
            )
        return self

    @model_validator(mode="after")
    def _require_the_load(self) -> Self:
        if self.goal == "load-factor":
            if self.rating.method != ISO:
                raise ValueError(
                    'goal = "load-factor" seeks the K_Halpha of ISO 6336, which neither AGMA 2101 '
                    "nor the rating of plastics has"
                )
            if self.rating.factors.K_Halpha is not None:
                raise ValueError(
                    'rating.factors.K_Halpha leaves goal = "load-factor" nothing to find'
                )
        elif self.load and not self.load.stated:
            raise ValueError("[load]: give power (kW) or torque (N·m)")
        elif self.goal == "size" and not self.load:
            raise ValueError('goal = "size" needs a [load] table, with speed and power or torque')
        return self

    @model_validator(mode="after")
    def _require_ratio_or_teeth(self) -> Self:
        if self.optimize is None or self.goal != "size":
            return self
        if self.pair.teeth is None and self.optimize.ratio is None:
            raise ValueError(
                'optimize.ratio is missing; goal = "size" needs it, as wheel teeth over pinion '
                "teeth, unless pair.teeth is given"
            )
        for key in ("ratio", "ratio_tolerance", "coprime"):
            if self.pair.teeth and self.optimize.given(key):
                raise ValueError(f"optimize.{key} has no effect, since pair.teeth is given")
        return self

    @property
    def goal(self) -> str | None:
        return self.optimize.goal if self.optimize else None

    def fixed_by(self, key: str) -> str | None:
        """The written key, if any, that leaves a goal no choice of a quantity in `vary`."""
        if key == "shift":
            # At a center distance one shift follows, unless the goal also chooses the teeth.
            follows = self.pair.center_distance is not None and not (
                self.optimize and self.optimize.rules.finds_teeth
            )
            return None if self.pair.shifts.count(None) > follows else "pair.shift"
        for path in (f"pair.{key}", *ALSO_FIXED_BY.get(key, ())):
            *tables, name = path.split(".")
            table: Any = reduce(getattr, tables, self)
            if table is not None and table.given(name):
                return path
        return None

    def oil_conditions(self) -> Conditions:
        return self.rating.request().conditions

    def solve_bare(self, progress: Progress) -> Design:
        if angle := self.pair.shaft_angle:
            return design_crossed_pair(self.request(), Crossing(angle, self.pair.helix_angles[1]))
        return design_pair(self.request(), progress)

    def request(self) -> PairRequest:
        """The file as the engine takes it. Raises `InputError` for a key that has no effect."""
        table, load = self.pair, self.load.load if self.load and self.load.stated else None
        if load is None and self.goal != "load-factor":
            self.rating.refuse_without_load(
                *(["material"] if self.contact or self.goal == QUIET else [])
            )
        if self.goal == QUIET:
            refuse_stated_flanks(self.rating)
        if self.shafts:
            self.shafts.require_plain_bodies(table)
            if load is None and self.goal != "load-factor":
                self.shafts.refuse_without_load()
        spec = table.spec(self.limits.clearance)
        rating = self._rating_as_built(spec).request(table.bore, load=self.load)
        return PairRequest(
            spec,
            (table.features(0).body, table.features(1).body),
            self.limits.bounds,
            rating,
            load,
            self.shafts.rules(webs=False) if self.shafts else None,
            self._goal(self.optimize) if self.optimize else None,
            contact_request(self.contact, rating.conditions, self.goal),
        )

    def _rating_as_built(self, spec: PairSpec) -> PairRatingTable:
        """[rating], with the tip relief and webs of [pair] wherever it does not state its own."""
        table, rating = self.pair, self.rating
        built: dict[str, tuple[float, ...]] = {}
        if any(table.tip_relief):
            built["tip_relief"] = table.tip_relief
        if any(webs := table.web_thickness) and table.face_width and table.normal_module:
            built["web_ratio"] = tuple(
                w / b or 1.0 for w, b in zip(webs, table.face_width, strict=True)
            )
            # A solid gear is all rim, from its root circle to its bore.
            built["rim_thickness"] = tuple(
                FULL_RIM * table.normal_module
                if web
                else (abs(float(gear.root_diameter)) - bore) / 2
                for web, gear, bore in zip(webs, blanks(spec), table.bore, strict=True)
            )
        return rating.model_copy(update={k: v for k, v in built.items() if not rating.given(k)})

    def _goal(self, table: OptimizeTable) -> Goal:
        usual, stated = DEFAULT_RANGES[table.goal], table.vary.ranges
        free = {
            key: ends
            for key, ends in usual.items()
            if not self.fixed_by(key) and not (key == "module" and "diametral_pitch" in stated)
        }
        vary = free | stated if table.rules.finds_teeth or table.goal == QUIET else stated or free
        if not vary and table.goal != "size":
            fixing = ", ".join(dict.fromkeys(str(self.fixed_by(key)) for key in usual))
            raise InputError(
                f'goal = "{table.goal}" has nothing to vary, because of {fixing}; leave that out, '
                f"or give optimize.vary a range for one of: {', '.join(table.rules.vary)}"
            )
        return Goal(
            name=table.goal,
            method=table.method or table.rules.method,
            vary=vary,
            ratio=table.ratio or 1.0,
            speed=self.load.speed if self.load else MOTOR_SPEED,
            **{key: getattr(table, key) for key in AS_WRITTEN},
        )
