"""The [load] and the [rating] of a worm drive."""

from typing import Annotated, Self, TypeAlias

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.rating import PairLoadTable, Safety
from gearcad.spec.table import Table
from gearcad.spec.values import number, one_of
from gearengine.rating.worm.factors import B92, CASTINGS, OILS, STANDARDS
from gearengine.rating.worm.rate import WormConditions, WormDuty

Friction: TypeAlias = Annotated[float, number(0.001, 0.5)]


class WormLoadTable(PairLoadTable):
    """A worm's [load]: its speed, and its power or torque, or else the wheel's torque."""

    output_torque: Annotated[float, number(1e-6, 1e9, "N·m")] | None = None

    @model_validator(mode="after")
    def _require_a_load(self) -> Self:
        if not (self.power or self.torque or self.output_torque):
            raise ValueError("give power (kW), or torque or output_torque (N·m)")
        return self.refuse_both("output_torque", "torque").refuse_both("output_torque", "power")

    @model_validator(mode="after")
    def _require_a_whole_spectrum(self) -> Self:
        if self.spectrum:
            raise ValueError(
                "AGMA's rating of worms takes no spectrum; give the largest running load, and "
                "rating.application_factor"
            )
        return self

    @property
    def duty(self) -> WormDuty:
        if self.output_torque:
            return WormDuty(self.speed, self.output_torque, at_wheel=True)
        return WormDuty(self.speed, self.torque_at(self.speed))


class WormRatingTable(Table):
    """The [rating] of a hardened steel worm on a bronze wheel."""

    standard: Annotated[str, one_of(*STANDARDS)] = WormConditions.standard
    casting: Annotated[str, one_of(*CASTINGS)] = WormConditions.casting
    oil_type: Annotated[str, one_of(*OILS)] = WormConditions.oil_type
    application_factor: Annotated[float, number(1, 20)] = WormConditions.application_factor
    wear_safety: Safety = WormConditions.wear_safety
    root_safety: Safety = WormConditions.root_safety
    friction: Friction | None = None
    static_friction: Friction | None = None
    self_locking: values.Flag = False
    ambient_temperature: Annotated[float, number(-40, 200, "°C")] = (
        WormConditions.ambient_temperature
    )
    max_oil_temperature: Annotated[float, number(0, 200, "°C")] = WormConditions.max_oil_temperature
    housing_area: Annotated[float, number(1e-4, 100, "m²")] | None = None
    fan: values.Flag = False
    duty_cycle: Annotated[float, number(0.001, 1)] = WormConditions.duty_cycle
    bearing_span: values.Length | None = None

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        if self.standard == B92 and self.oil_type != WormConditions.oil_type:
            raise ValueError(f"{STANDARDS[B92]} is for mineral oil; remove standard or oil_type")
        if self.max_oil_temperature <= self.ambient_temperature:
            raise ValueError(
                f"max_oil_temperature = {self.max_oil_temperature:g} must be above "
                f"ambient_temperature = {self.ambient_temperature:g}"
            )
        return self

    @property
    def conditions(self) -> WormConditions:
        return WormConditions(**dict(self))

    @property
    def defaulted(self) -> tuple[str, ...]:
        """The keys that are left out, and whose defaults are assumptions."""
        return tuple(key for key, _ in self if not self.given(key) and key != "self_locking")
