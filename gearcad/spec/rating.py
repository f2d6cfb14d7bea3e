"""The [rating] table, and the [load] table of a pair."""

import math
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Annotated, Any, Self, TypeAlias

from pydantic import PlainValidator, model_validator

from gearcad.spec import values
from gearcad.spec.features import Relief
from gearcad.spec.load import LoadTable
from gearcad.spec.rating_factors import REPLACED, FactorsTable
from gearcad.spec.rating_material import NameOrMaterial
from gearcad.spec.rating_methods import FACTORS, UNDER, idle_keys
from gearcad.spec.table import Table
from gearcad.spec.values import Flag, PerGear, number
from gearengine.arrays import Two
from gearengine.errors import InputError
from gearengine.machine.loads import Load
from gearengine.rating.backlash import Housing
from gearengine.rating.conditions import (
    AGMA,
    GEARINGS,
    HELIX_MODIFICATIONS,
    ISO,
    VDI,
    Conditions,
    ShaftLayout,
)
from gearengine.rating.inspection import InspectionRequest
from gearengine.rating.oil import LUBRICATIONS, OIL_TYPES, WITHOUT_OIL
from gearengine.rating.plastics.method import PITTING_SAFETY_REQUIRED, ROOT_SAFETY_REQUIRED
from gearengine.rating.sheet import RatingRequest
from gearengine.rating.tolerances import CLASSES


def _year(*years: int) -> Any:
    def check(value: Any) -> int:
        if value not in years:
            raise ValueError(f"must be {' or '.join(map(str, years))}")
        return int(value)

    return PlainValidator(check)


ToleranceClass: TypeAlias = Annotated[int, values.whole(0, 12)]
ToleranceEdition: TypeAlias = Annotated[int, _year(2013, 1995)]
SpanTeeth: TypeAlias = Annotated[int, values.whole(1, 1999)]
Thinning: TypeAlias = Annotated[float, number(0, 10, "mm")]
Roughness: TypeAlias = Annotated[float, number(0.01, 500, "µm")]
Safety: TypeAlias = Annotated[float, number(0.1, 20)]
Temperature: TypeAlias = Annotated[float, number(0, 200, "°C")]
HelixModification: TypeAlias = Annotated[str, values.one_of(*HELIX_MODIFICATIONS)]

UM_PER_MM = 1000
DEFAULTED_FACTORS = ("pinion_offset", "K_gamma", "K_prime", "f_ZCa")
SHAFT_KEYS = ("bearing_span", "pinion_offset", "shaft_diameter")
UNLOADED_KEYS = (
    "edition",
    "tolerance_class",
    "tolerance_edition",
    "thickness_tolerance",
    "span_teeth",
    "ball_diameter",
)
"""The keys that have an effect with no [load]; `edition` picks the default tolerances."""


def _require_class(tolerance_class: int, edition: int) -> None:
    finest, coarsest = CLASSES[edition]
    if not finest <= tolerance_class <= coarsest:
        raise ValueError(
            f"tolerance_class = {tolerance_class} is not in ISO 1328-1:{edition}; it must be from "
            f"{finest} to {coarsest}"
        )


class PairLoadTable(LoadTable):
    """A [load] that states its own speed."""

    speed: values.Speed

    @property
    def load(self) -> Load:
        return Load(self.torque_at(self.speed), self.speed)


class GearRatingTable(Table):
    """The [rating] of gears that carry no load: how they are toleranced and measured."""

    tolerance_class: ToleranceClass = Conditions.tolerance_class[0]
    tolerance_edition: ToleranceEdition = Conditions.tolerance_edition
    thickness_tolerance: Thinning | None = None
    span_teeth: SpanTeeth | None = None
    ball_diameter: values.Length | None = None

    @model_validator(mode="after")
    def _require_known_class(self) -> Self:
        _require_class(self.tolerance_class, self.tolerance_edition)
        return self

    @property
    def request(self) -> InspectionRequest:
        return InspectionRequest(**dict(self))


class RatingTable(Table):
    """The keys of [rating] that hold for any mesh, so for every pair of a gearbox."""

    standard: Annotated[str, values.one_of(ISO, AGMA)] = ISO
    edition: Annotated[int, _year(2019, 2006)] = Conditions.edition
    material: PerGear[NameOrMaterial] | None = None
    life: Annotated[float, number(1e-3, 1e7, "hours")] = 20_000.0
    application_factor: Annotated[float, number(1, 20)] = 1.25
    pitting_safety: Safety = Conditions.pitting_safety
    root_safety: Safety = Conditions.root_safety
    scuffing_safety: Safety | None = None
    flash_safety: Safety | None = None
    tolerance_class: PerGear[ToleranceClass] = Conditions.tolerance_class
    tolerance_edition: ToleranceEdition | None = None
    thickness_tolerance: PerGear[Thinning] | None = None
    viscosity: Annotated[float, number(1, 10_000, "mm²/s")] = Conditions.viscosity
    dynamic_viscosity: Annotated[float, number(0.1, 100_000, "mPa·s")] | None = None
    oil_temperature: Temperature = Conditions.oil_temperature
    oil_type: Annotated[str, values.one_of(*OIL_TYPES)] = Conditions.oil_type
    lubrication: Annotated[str, values.one_of(*LUBRICATIONS, *WITHOUT_OIL)] = Conditions.lubrication
    fzg_stage: Annotated[int, values.whole(5, 14)] = Conditions.fzg_stage
    run_in: Flag = Conditions.run_in
    center_distance_tolerance: Annotated[float, number(0, 5, "mm")] | None = None
    housing_temperature: Annotated[float, number(-60, 200, "°C")] | None = None
    housing_expansion: Annotated[float, number(0, 3e-4, "1/K")] = Housing.housing_expansion
    flank_roughness: PerGear[Roughness] = (6.0, 6.0)
    flank_mean_roughness: PerGear[Roughness] | None = None
    root_roughness: PerGear[Roughness] = (20.0, 20.0)
    tip_relief: PerGear[Relief] = (0.0, 0.0)
    profile_relief_suits_load: Flag = False
    helix_modification: HelixModification = "none"
    favorable_contact: Flag = False
    protuberance: PerGear[Thinning] = (0.0, 0.0)
    root_uses_generating_shift: Flag = True
    running_in_from_pitch_only: Flag = False
    pitting_allowed: Flag = False
    final_life_factor: Annotated[float, number(0.85, 1)] = Conditions.final_life_factor
    gearing: Annotated[str, values.one_of(*GEARINGS)] = Conditions.gearing
    ambient_temperature: Annotated[float, number(-40, 200, "°C")] = Conditions.ambient_temperature
    housing_area: Annotated[float, number(1e-4, 100, "m²")] | None = None
    duty_cycle: Annotated[float, number(0.001, 1)] = Conditions.duty_cycle
    peak_factor: Annotated[float, number(1, 20)] = Conditions.peak_factor
    factors: FactorsTable = FactorsTable()

    @model_validator(mode="after")
    def _require_the_keys_of_its_method(self) -> Self:
        conditions = self._conditions()
        method = conditions.method
        if method == VDI and self.standard == AGMA:
            raise ValueError(
                "AGMA 2101 does not cover plastics; remove standard, and VDI 2736 rates them"
            )
        if method != VDI and self.lubrication in WITHOUT_OIL:
            raise ValueError(
                f'lubrication = "{self.lubrication}" is rated only with a plastic gear; the '
                "ratings of steel gears need oil"
            )
        for entry in self.material or ():
            entry.require_keys_of(self.standard)
        for keys, when in idle_keys(conditions):
            if key := next(filter(self.given, keys), None):
                raise ValueError(f"{key} has no effect {when}; remove it")
        for symbol in self.factors.stated:
            if symbol not in FACTORS[method]:
                owners = " or ".join(UNDER[one] for one in FACTORS if symbol in FACTORS[one])
                raise ValueError(f"factors.{symbol} has no effect {UNDER[method]}, only {owners}")
        if method == AGMA and self.helix_modification == "end-relief":
            raise ValueError('AGMA 2101 gives no credit for helix_modification = "end-relief"')
        return self

    @model_validator(mode="after")
    def _require_every_key_to_count(self) -> Self:
        for tolerance_class in self.tolerance_class:
            _require_class(tolerance_class, self.tolerance_year)
        factors = self.factors.stated
        for symbol in factors:
            for key in REPLACED.get(symbol, ()):
                if key in factors or self.given(key):
                    raise ValueError(f"{key} has no effect when {symbol} is given; remove one")
        for symbol in ("f_ZCa", "f_eps"):
            if symbol in factors and self.edition == 2006:
                raise ValueError(f"factors.{symbol} belongs to edition = 2019, not to 2006")
        if "K_prime" in factors and not self.given("bearing_span"):
            raise ValueError(f"factors.K_prime needs a pair's {', '.join(SHAFT_KEYS)}")
        if "f_ma" in factors and self.favorable_contact:
            raise ValueError("factors.f_ma has no effect with favorable_contact = true")
        return self

    @property
    def tolerance_year(self) -> int:
        """The edition of ISO 1328-1: as stated, or the one that goes with the rating's."""
        return self.tolerance_edition or (1995 if self.edition == 2006 else 2013)

    @property
    def method(self) -> str:
        """The `standard`; or VDI 2736, if a gear is of plastic."""
        return self._conditions().method

    def _conditions(self, bores: Two = (0.0, 0.0)) -> Conditions:
        """With a plastic gear, the defaults are VDI 2736's, and dry unless the oil is stated."""
        stated: dict[str, Any] = {
            field.name: getattr(self, field.name, None) for field in fields(Conditions)
        }
        stated |= {
            "tolerance_edition": self.tolerance_year,
            "factors": self.factors.stated,
            "helix_modification": self.helix_modification
            if self.given("helix_modification")
            else None,
            "inner_diameter": stated["inner_diameter"] or bores,
            "tip_relief": tuple(UM_PER_MM * relief for relief in self.tip_relief),
            "extra_thinning": self.thickness_tolerance,
            "materials": self.material and tuple(entry.material for entry in self.material),
        }
        if any(material.plastic for material in stated["materials"] or ()):
            defaults = {
                "pitting_safety": PITTING_SAFETY_REQUIRED,
                "root_safety": ROOT_SAFETY_REQUIRED,
                "lubrication": self.lubrication if self.given("oil_temperature") else "dry",
            }
            stated |= {key: value for key, value in defaults.items() if not self.given(key)}
        return Conditions(**{k: v for k, v in stated.items() if v is not None})

    def request(
        self, bores: Two = (0.0, 0.0), keys: Iterable[str] = (), load: LoadTable | None = None
    ) -> RatingRequest:
        """The table as the engine takes it. A bore serves as the inner diameter unless stated.

        `keys` are further ones whose defaults the rating is to list. The `load` gives its spectrum.
        """
        conditions = self._conditions(bores)
        if load and load.bins:
            self._refuse_fixed_life()
            factor = self.application_factor if self.given("application_factor") else 1.0
            conditions = replace(conditions, spectrum=load.bins, application_factor=factor)
        settled = {key for symbol in conditions.factors for key in REPLACED.get(symbol, ())}
        settled |= {"pinion_offset"} if "bearing_span" in settled else set()
        settled |= {"standard", *(key for idle in idle_keys(conditions) for key in idle.keys)}
        known = dict.fromkeys([*type(self).model_fields, *keys, *DEFAULTED_FACTORS])
        defaulted = tuple(key for key in known if not self.given(key) and key not in settled)
        housing = Housing(**{field.name: getattr(self, field.name) for field in fields(Housing)})
        return RatingRequest(
            conditions, self.thickness_tolerance, defaulted=defaulted, housing=housing
        )

    def _refuse_fixed_life(self) -> None:
        for symbol in ("N_L", "Z_NT", "Y_NT", "Z_N", "Y_N"):
            if symbol in self.factors.stated:
                raise InputError(
                    f"rating.factors.{symbol} cannot be given with load.spectrum, whose bins each "
                    "have their own cycles; remove one"
                )

    def refuse_without_load(self, *used: str) -> None:
        """Raise `InputError` for a key that needs a [load], unless it is `used` otherwise."""
        for key in type(self).model_fields:
            if self.given(key) and key not in (*UNLOADED_KEYS, *used):
                raise InputError(f"rating.{key} has no effect without a [load] table; add one")


class PinionRatingTable(RatingTable):
    """A [rating] with the keys for the shaft of the smaller gear."""

    bearing_span: values.Length | None = None
    pinion_offset: Annotated[float, number(0, 100_000, "mm")] | None = None
    shaft_diameter: values.Length | None = None

    @model_validator(mode="after")
    def _require_a_whole_shaft(self) -> Self:
        missing = [key for key in SHAFT_KEYS if getattr(self, key) is None]
        if self.standard == AGMA and missing == ["shaft_diameter"]:
            if 2 * (self.pinion_offset or 0) > (self.bearing_span or 0):
                raise ValueError(
                    "shaft_diameter is missing; AGMA's empirical K_H does not cover an overhung "
                    "pinion, so the shaft's bending is needed"
                )
            if self.factors.K_prime is not None:
                raise ValueError("factors.K_prime has no effect without shaft_diameter")
        elif 0 < len(missing) < len(SHAFT_KEYS):
            raise ValueError(f"{missing[0]} is missing; {', '.join(SHAFT_KEYS)} go together")
        return self

    def request(
        self, bores: Two = (0.0, 0.0), keys: Iterable[str] = (), load: LoadTable | None = None
    ) -> RatingRequest:
        asked = super().request(bores, keys, load)
        if self.bearing_span:
            diameter = self.shaft_diameter or math.inf
            shaft = ShaftLayout(self.bearing_span, self.pinion_offset or 0.0, diameter)
            return asked.stating(shaft=shaft)
        return asked


class PairRatingTable(PinionRatingTable):
    """A pair's [rating], with the keys for its bodies and its measuring."""

    inner_diameter: PerGear[values.BoreDiameter] | None = None
    rim_thickness: PerGear[values.Length] | None = None
    web_ratio: PerGear[Annotated[float, number(0.2, 1.2)]] = (1.0, 1.0)
    span_teeth: PerGear[SpanTeeth] | None = None
    ball_diameter: PerGear[values.Length] | None = None
    span_as_made: PerGear[values.Length] | None = None

    @model_validator(mode="after")
    def _require_companions(self) -> Self:
        if self.span_as_made and not self.span_teeth:
            raise ValueError("span_as_made needs span_teeth, the teeth that it is measured over")
        if self.span_as_made and not self.root_uses_generating_shift:
            raise ValueError("span_as_made has no effect with root_uses_generating_shift = false")
        return self

    def request(
        self, bores: Two = (0.0, 0.0), keys: Iterable[str] = (), load: LoadTable | None = None
    ) -> RatingRequest:
        return replace(
            super().request(bores, keys, load),
            span_teeth=self.span_teeth,
            ball_diameter=self.ball_diameter,
            span_as_made=self.span_as_made,
        )
