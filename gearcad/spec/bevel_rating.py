"""The [rating] table of bevel gears."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.rating import Roughness, Safety, Temperature
from gearcad.spec.rating_factors import Deviation, Factor, LoadFactor
from gearcad.spec.rating_material import NameOrMaterial
from gearcad.spec.table import Table
from gearcad.spec.values import Flag, PerGear, number
from gearengine.errors import InputError
from gearengine.rating.bevel.method import MOUNTING_FACTORS
from gearengine.rating.bevel.sheet import BevelRatingRequest
from gearengine.rating.conditions import ISO, Bin, Conditions
from gearengine.rating.materials import DEFAULT_MATERIAL
from gearengine.rating.oil import OIL_TYPES

REPLACED = {"K_Hbeta": ("overhung", "contact_check"), "mu_m": ("oil_temperature", "oil_type")}
"""For a given factor, the keys that serve only to compute it."""


class BevelFactorsTable(Table):
    """[rating.factors]. Its keys are the symbols of the result."""

    K_v: LoadFactor | None = None
    K_Hbeta: LoadFactor | None = None
    K_Fbeta: LoadFactor | None = None
    K_Halpha: LoadFactor | None = None
    K_Falpha: LoadFactor | None = None
    f_pT: PerGear[Deviation] | None = None
    Z_NT: PerGear[Factor] | None = None
    Y_NT: PerGear[Factor] | None = None
    Y_M: PerGear[Factor] | None = None
    mu_m: Annotated[float, number(0, 1)] | None = None


class BevelRatingTable(Table):
    """The keys of a pair's [rating] that ISO 10300 has a use for, and those of the mounting."""

    material: PerGear[NameOrMaterial] | None = None
    life: Annotated[float, number(1e-3, 1e7, "hours")] = 20_000.0
    application_factor: Annotated[float, number(1, 20)] = 1.25
    pitting_safety: Safety = Conditions.pitting_safety
    root_safety: Safety = Conditions.root_safety
    tolerance_class: PerGear[Annotated[int, values.whole(2, 11)]] = Conditions.tolerance_class
    overhung: Annotated[int, values.whole(0, 2)] = BevelRatingRequest.overhung
    contact_check: Annotated[str, values.one_of(*MOUNTING_FACTORS)] = (
        BevelRatingRequest.contact_check
    )
    viscosity: Annotated[float, number(1, 10_000, "mm²/s")] = Conditions.viscosity
    oil_temperature: Temperature = Conditions.oil_temperature
    oil_type: Annotated[str, values.one_of(*OIL_TYPES)] = Conditions.oil_type
    flank_roughness: PerGear[Roughness] = (6.0, 6.0)
    root_roughness: PerGear[Roughness] = (20.0, 20.0)
    pitting_allowed: Flag = False
    final_life_factor: Annotated[float, number(0.85, 1)] = Conditions.final_life_factor
    factors: BevelFactorsTable = BevelFactorsTable()

    @model_validator(mode="after")
    def _require_every_key_to_count(self) -> Self:
        for entry in self.material or ():
            entry.require_keys_of(ISO)
            if entry.material.plastic:
                raise ValueError(
                    f"ISO 10300 does not cover plastics such as {entry.name}; remove [load] and "
                    "[rating] to model the gears without a rating"
                )
        for symbol, keys in REPLACED.items():
            if self.factors.given(symbol) and (key := next(filter(self.given, keys), None)):
                raise ValueError(f"{key} has no effect when {symbol} is given; remove one")
        return self

    def refuse_without_load(self) -> None:
        """Raise `InputError` for a key that needs a [load]; for designs that have none."""
        for key in type(self).model_fields:
            if self.given(key) and key != "tolerance_class":
                raise InputError(f"rating.{key} has no effect without a [load] table; add one")

    def request(self, spectrum: tuple[Bin, ...]) -> BevelRatingRequest:
        """The table as the engine takes it. Under a spectrum, K_A is 1 unless stated."""
        stated: dict[str, Any] = dict(self) | {"material": DEFAULT_MATERIAL}
        factors = {symbol: value for symbol, value in stated.pop("factors") if value is not None}
        if spectrum and not self.given("application_factor"):
            stated["application_factor"] = 1.0
        if spectrum and (symbol := next(filter(self.factors.given, ("Z_NT", "Y_NT")), None)):
            raise InputError(
                f"rating.factors.{symbol} cannot be given with load.spectrum, whose bins each "
                "have their own cycles; remove one"
            )
        settled = {key for symbol in factors for key in REPLACED.get(symbol, ())}
        assumed = {k: v for k, v in stated.items() if not self.given(k) and k not in settled}
        same = {
            key: value for key, value in stated.items() if key in Conditions.__dataclass_fields__
        }
        if self.material:
            same["materials"] = tuple(entry.material for entry in self.material)
        conditions = Conditions(**same, spectrum=spectrum, factors=factors)
        return BevelRatingRequest(conditions, self.overhung, self.contact_check, assumed)
