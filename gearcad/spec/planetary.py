"""The design file of a planetary set."""

from typing import Annotated, Self, TypeAlias, get_args

from pydantic import BeforeValidator, model_validator

from gearcad.spec import values
from gearcad.spec.contact import ContactTable, contact_request
from gearcad.spec.design_file import DesignFile
from gearcad.spec.features import (
    BoreShape,
    Clearance,
    Features,
    KeywayValue,
    Size,
    require_helix_for_herringbone,
)
from gearcad.spec.limits import MeshLimits
from gearcad.spec.rating import PairLoadTable, RatingTable
from gearcad.spec.tooth_size import ToothSizeTable
from gearcad.spec.values import OpenShift
from gearengine.design import Design
from gearengine.design.pins import PlanetBearingType
from gearengine.progress import Progress
from gearengine.synthesis.contact import with_contact
from gearengine.synthesis.planetary.design import design_planetary
from gearengine.synthesis.planetary.request import PlanetaryRequest

_three = values.listing(3, 3, "must be three values, as [sun, planet, ring]")
ThreeCounts: TypeAlias = Annotated[
    tuple[values.Teeth, values.Teeth, values.Teeth], BeforeValidator(_three)
]
ThreeShifts: TypeAlias = Annotated[
    tuple[OpenShift, OpenShift, OpenShift],
    BeforeValidator(lambda value: (value,) * 3 if value in ("auto", 0) else _three(value)),
]

SUN_KEYS = ("bore", "bore_shape", "keyway", "bore_clearance")


class PlanetaryTable(ToothSizeTable):
    """[planetary]. The keys for a bore are the sun's."""

    ratio: Annotated[float, values.number(2.1, 30)] | None = None
    ratio_tolerance: Annotated[float, values.number(0, 20, "percent")] = 0.5
    teeth: ThreeCounts | None = None
    planets: Annotated[int, values.whole(1, 12)] = 3
    shift: ThreeShifts = ("auto", "auto", "auto")
    herringbone: values.Flag = False
    face_width: values.FaceWidth
    center_distance: values.Length | None = None
    backlash: values.Backlash | None = None
    tooth_clearance: Clearance = 0.0
    bore: Size = 0.0
    bore_shape: BoreShape = "round"
    keyway: KeywayValue = False
    bore_clearance: Clearance = 0.0
    pin_diameter: values.Length | None = None
    bearings: Annotated[str, values.one_of("auto", *get_args(PlanetBearingType))] = "auto"
    outer_diameter: values.Length | None = None

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        if self.ratio is None and self.teeth is None:
            raise ValueError("ratio is missing; give it, or give teeth = [sun, planet, ring]")
        require_helix_for_herringbone(self.herringbone, bool(self.helix_angle))
        if not self.bore and (self.keyway or self.bore_shape != "round"):
            raise ValueError("keyway and bore_shape are the sun's, and need a bore in mm")
        if self.keyway and self.bore_shape != "round":
            raise ValueError(f'keyway needs a round bore, not bore_shape = "{self.bore_shape}"')
        return self.refuse_both("ratio", "teeth").refuse_both("ratio_tolerance", "teeth")

    @property
    def shifts(self) -> tuple[float | None, float | None, float | None]:
        sun, planet, ring = (None if isinstance(shift, str) else shift for shift in self.shift)
        return sun, planet, ring

    @property
    def sun(self) -> Features:
        return Features(**{key: getattr(self, key) for key in SUN_KEYS if self.bore})


class PlanetaryLimits(MeshLimits):
    """A planetary set's [limits]."""

    teeth: values.Range[values.Teeth] = PlanetaryRequest.teeth_range


class PlanetaryFile(DesignFile):
    """A design file with a [planetary]."""

    planetary: PlanetaryTable
    load: PairLoadTable | None = None
    rating: RatingTable = RatingTable()
    limits: PlanetaryLimits = PlanetaryLimits()
    contact: ContactTable | None = None

    @model_validator(mode="after")
    def _require_every_key_to_count(self) -> Self:
        if self.planetary.teeth and self.limits.given("teeth"):
            raise ValueError("limits.teeth has no effect, since planetary.teeth is given")
        if self.planetary.given("bearings") and self.load is None:
            raise ValueError("planetary.bearings has no effect without a [load] table; add one")
        for key, value in (*self.rating, *self.rating.factors):
            if isinstance(value, tuple) and value[0] != value[1]:
                raise ValueError(f"rating: {key} takes one value for all gears of a planetary set")
        return self

    def solve(self, progress: Progress) -> Design:
        if self.load is None:
            self.rating.refuse_without_load(*(["material"] if self.contact else []))
        table = self.planetary
        same = PlanetaryRequest.__dataclass_fields__.keys() & type(table).model_fields
        request = PlanetaryRequest(
            **{key: getattr(table, key) for key in same - {"module", "shift"}},
            shift=table.shifts,
            module=table.normal_module,
            sun_body=table.sun.body,
            teeth_range=self.limits.teeth,
            bounds=self.limits.bounds,
        )
        load = self.load.load if self.load else None
        rating = self.rating.request(load=self.load)
        design = design_planetary(request, load, rating, progress)
        contact = contact_request(self.contact, rating.conditions, None)
        return with_contact(design, contact, {}) if contact else design
