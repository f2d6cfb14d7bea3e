"""The design file of one gear."""

from dataclasses import fields
from typing import Annotated, Self, TypeAlias

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.design_file import DesignFile
from gearcad.spec.rating import GearRatingTable
from gearcad.spec.table import Table
from gearengine.geometry.racks import RACKS, BasicRack
from gearengine.pair.limits import PairBounds

MM_PER_INCH = 25.4

Rack: TypeAlias = Annotated[str, values.one_of(*RACKS)]


def stated_module(module: float | None, diametral_pitch: float | None) -> float | None:
    """The module in mm, from whichever of the two keys is written."""
    return module if diametral_pitch is None else MM_PER_INCH / diametral_pitch


def require_bore_for_keyway(bore: float, keyway: bool) -> None:
    if keyway and not bore:
        raise ValueError("keyway = true needs a bore; give its diameter in mm")


class GearTable(Table):
    teeth: values.Teeth
    module: values.Module | None = None
    diametral_pitch: values.DiametralPitch | None = None
    face_width: values.FaceWidth
    pressure_angle: values.PressureAngle = 20.0
    helix_angle: values.HelixAngle = 0.0
    shift: values.Shift = 0.0
    rack: Rack | None = None
    addendum: values.ToothHeight = 1.0
    dedendum: values.ToothHeight = 1.25
    root_radius: values.RootRadius | None = None
    thickness_allowance: values.Allowance = 0.0
    tip_diameter: values.Length | None = None
    bore: values.BoreDiameter = 0.0
    keyway: values.Flag = False
    herringbone: values.OnlyFalse = False
    internal: values.OnlyFalse = False

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        if self.module is None and self.diametral_pitch is None:
            raise ValueError("module is missing; give it in mm, or give diametral_pitch")
        require_bore_for_keyway(self.bore, self.keyway)
        for field in fields(BasicRack):
            self.refuse_both("rack", field.name)
        return self.refuse_both("module", "diametral_pitch")


class GearLimits(Table):
    tip_thickness: Annotated[float, values.number(0, 1.5, "modules")] = PairBounds.tip_thickness


class GearFile(DesignFile):
    gear: GearTable
    rating: GearRatingTable = GearRatingTable()
    limits: GearLimits = GearLimits()
