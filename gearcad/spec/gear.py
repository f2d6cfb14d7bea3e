"""The design file of one gear."""

from dataclasses import fields
from typing import Annotated, Self, TypeAlias

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.design_file import DesignFile
from gearcad.spec.features import Features, require_helix_for_herringbone
from gearcad.spec.rating import GearRatingTable
from gearcad.spec.table import Table
from gearcad.spec.tooth_size import ToothSizeTable
from gearengine.gears.cylindrical.basic_racks import RACKS, BasicRack
from gearengine.gears.cylindrical.limits import PairBounds

Rack: TypeAlias = Annotated[str, values.one_of(*RACKS)]


class GearTable(Features, ToothSizeTable):
    teeth: values.Teeth
    face_width: values.FaceWidth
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
