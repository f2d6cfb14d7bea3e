"""The [pair] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from gearcad.spec import values
from gearcad.spec.features import PairFeatures
from gearcad.spec.tooth_size import normal_module, size_key
from gearcad.spec.values import PerGear, SharedByPair
from gearengine.gears.cylindrical.basic_racks import RACKS
from gearengine.synthesis.pair.spec import PairSpec

OpenShift = Annotated[float | Literal["auto"], values.number(-5, 5, "modules", words=["auto"])]

RACK_KEYS = ("pressure_angle", "addendum", "dedendum", "root_radius")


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
    helix_angle: values.PinionHelix = 0.0
    center_distance: values.Length | None = None
    shift: PerGear[OpenShift] = ("auto", "auto")
    addendum: PerGear[values.ToothHeight] = (1.0, 1.0)
    dedendum: PerGear[values.ToothHeight] | None = None
    root_radius: PerGear[values.RootRadius] | None = None
    tip_shortening: values.Flag = True
    tip_diameter: PerGear[values.Length] | None = None
    backlash: values.Backlash | None = None
    thickness_allowance: PerGear[values.Allowance] | None = None

    @field_validator("helix_angle", mode="before")
    @classmethod
    def _require_one_hand_inside_a_ring(cls, value: Any, info: ValidationInfo) -> Any:
        if not (values.is_list(value) and any(info.data.get("internal", ()))):
            return value
        if len(value) != 2 or value[0] != value[1]:
            raise ValueError("must be one angle: a ring has the hand of its pinion")
        return value[0]

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        for key in RACK_KEYS:
            self.refuse_both("rack", key)
        size_key(self)
        return self.refuse_both("backlash", "thickness_allowance")

    @property
    def normal_module(self) -> float | None:
        key = size_key(self)
        return normal_module(key, getattr(self, key), self.helix_angle) if key else None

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
            helix_angle=self.helix_angle,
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
