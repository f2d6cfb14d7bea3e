"""The design file of a gear pair."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.design_file import DesignFile
from gearcad.spec.gear import GearLimits, require_bore_for_keyway
from gearcad.spec.table import Table
from gearcad.spec.values import PerGear, SharedByPair
from gearengine.pair.limits import PairBounds

OpenShift = Annotated[float | Literal["auto"], values.number(-5, 5, "modules", words=["auto"])]


class PairTable(Table):
    teeth: PerGear[values.Teeth]
    module: SharedByPair[values.Module] | None = None
    diametral_pitch: SharedByPair[values.DiametralPitch] | None = None
    face_width: PerGear[values.FaceWidth]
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
        if self.module is None and self.diametral_pitch is None:
            raise ValueError("module is missing; give it in mm, or give diametral_pitch")
        for bore, keyway in zip(self.bore, self.keyway, strict=True):
            require_bore_for_keyway(bore, keyway)
        self.refuse_both("backlash", "thickness_allowance")
        return self.refuse_both("module", "diametral_pitch")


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
