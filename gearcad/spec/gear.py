"""The design file of one gear."""

from dataclasses import fields
from typing import Annotated, Self, TypeAlias

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.design_file import DesignFile
from gearcad.spec.features import Features, require_helix_for_herringbone
from gearcad.spec.rating import GearRatingTable
from gearcad.spec.table import Table
from gearengine.geometry.racks import RACKS, BasicRack
from gearengine.pair.limits import PairBounds

MM_PER_INCH = 25.4

Rack: TypeAlias = Annotated[str, values.one_of(*RACKS)]


def stated_module(module: float | None, diametral_pitch: float | None) -> float | None:
    """The module in mm, from whichever of the two keys is written."""
    return module if diametral_pitch is None else MM_PER_INCH / diametral_pitch


class ModuleTable(Table):
    """A table that must give the size of its teeth, in one of two ways."""

    module: values.Module | None = None
    diametral_pitch: values.DiametralPitch | None = None

    @model_validator(mode="after")
    def _require_a_size(self) -> Self:
        if self.module is None and self.diametral_pitch is None:
            raise ValueError("module is missing; give it in mm, or give diametral_pitch")
        return self.refuse_both("module", "diametral_pitch")

    @property
    def normal_module(self) -> float:
        return stated_module(self.module, self.diametral_pitch) or 0.0


class GearTable(Features, ModuleTable):
    teeth: values.Teeth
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

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        require_helix_for_herringbone(self.herringbone, bool(self.helix_angle))
        for field in fields(BasicRack):
            self.refuse_both("rack", field.name)
        return self


class GearLimits(Table):
    tip_thickness: Annotated[float, values.number(0, 1.5, "modules")] = PairBounds.tip_thickness


class GearFile(DesignFile):
    gear: GearTable
    rating: GearRatingTable = GearRatingTable()
    limits: GearLimits = GearLimits()
