"""The design file of a gear pair."""

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.design_file import DesignFile
from gearcad.spec.gear import GearLimits, require_bore_for_keyway, stated_module
from gearcad.spec.optimize import OptimizeTable
from gearcad.spec.table import Table
from gearcad.spec.values import PerGear, SharedByPair
from gearengine.geometry.racks import RACKS
from gearengine.pair.limits import PairBounds

OpenShift = Annotated[float | Literal["auto"], values.number(-5, 5, "modules", words=["auto"])]

RACK_KEYS = ("pressure_angle", "addendum", "dedendum", "root_radius")
ALSO_FIXED_BY = {
    "addendum": ("rack", "tip_diameter"),
    "pressure_angle": ("rack",),
    "module": ("diametral_pitch",),
    "ratio": ("teeth",),
    "width_to_diameter": ("face_width",),
}


class PairTable(Table):
    teeth: PerGear[values.Teeth] | None = None
    module: SharedByPair[values.Module] | None = None
    diametral_pitch: SharedByPair[values.DiametralPitch] | None = None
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
    bore: PerGear[values.BoreDiameter] = (0.0, 0.0)
    keyway: PerGear[values.Flag] = (False, False)
    herringbone: PerGear[values.OnlyFalse] = (False, False)
    internal: PerGear[values.OnlyFalse] = (False, False)

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        for bore, keyway in zip(self.bore, self.keyway, strict=True):
            require_bore_for_keyway(bore, keyway)
        for key in RACK_KEYS:
            self.refuse_both("rack", key)
        self.refuse_both("backlash", "thickness_allowance")
        return self.refuse_both("module", "diametral_pitch")

    @property
    def normal_module(self) -> float | None:
        return stated_module(self.module, self.diametral_pitch)

    @property
    def shifts(self) -> tuple[float | None, float | None]:
        first, second = (None if isinstance(shift, str) else shift for shift in self.shift)
        return first, second

    def from_rack(self, key: str) -> Any:
        """`dedendum` or `root_radius` of both gears: the rack's, as stated, or else open."""
        if self.rack is None:
            return getattr(self, key) or (None, None)
        return tuple(getattr(RACKS[name], key) for name in self.rack)

    def fixed_by(self, key: str) -> str | None:
        """The written key, if any, that leaves a goal no choice of a quantity."""
        if key == "shift":
            unstated = self.shifts.count(None)
            return None if unstated > (self.center_distance is not None) else "shift"
        return next(
            (other for other in (key, *ALSO_FIXED_BY.get(key, ())) if self.given(other)), None
        )


class MeshLimits(GearLimits):
    """The limits on any two gears in mesh."""

    clearance: Annotated[float, values.number(0, 1, "modules")] = PairBounds.clearance
    contact_ratio: Annotated[float, values.number(0, 4)] = PairBounds.contact_ratio

    @property
    def bounds(self) -> PairBounds:
        return PairBounds(self.tip_thickness, self.clearance, self.contact_ratio)


class PairFile(DesignFile):
    pair: PairTable
    limits: MeshLimits = MeshLimits()
    optimize: OptimizeTable | None = None

    @model_validator(mode="after")
    def _require_what_the_goal_needs(self) -> Self:
        table, optimize = self.pair, self.optimize
        if not (optimize and optimize.rules.finds_teeth):
            for key in ("teeth", "face_width"):
                if getattr(table, key) is None:
                    raise ValueError(f"pair.{key} is missing, and has no default")
            if table.normal_module is None:
                raise ValueError("pair.module is missing; give it in mm, or give diametral_pitch")
        elif table.tip_diameter:
            raise ValueError(
                f'pair.tip_diameter cannot be set with goal = "{optimize.goal}", which chooses the '
                "size of the gears; use addendum"
            )
        for key in optimize.vary.ranges if optimize else ():
            if other := table.fixed_by(key):
                raise ValueError(
                    f"optimize.vary.{key} cannot vary, since pair.{other} fixes it; leave one of "
                    "them out"
                )
        return self
