"""The [load] table."""

import math
from typing import Annotated, Self

from pydantic import model_validator

from gearcad.spec.table import Table
from gearcad.spec.values import number
from gearengine.errors import InputError

AGREEMENT = 0.005
"""Relative difference up to which a power and a torque count as one load, rounded."""


class LoadTable(Table):
    """The load at the pinion or the input shaft. Each kind says where its speed comes from."""

    power: Annotated[float, number(1e-6, 1e6, "kW")] | None = None
    torque: Annotated[float, number(1e-6, 1e9, "N·m")] | None = None

    @model_validator(mode="after")
    def _require_a_load(self) -> Self:
        if self.power is None and self.torque is None:
            raise ValueError("give power (kW) or torque (N·m)")
        return self

    def torque_at(self, speed: float) -> float:
        """The torque, N·m, at a speed in rpm. Raises `InputError` if the power disagrees."""
        from_power = None if self.power is None else 30_000 * self.power / (math.pi * speed)
        if self.torque is None:
            assert from_power is not None
            return from_power
        if from_power is not None and not math.isclose(from_power, self.torque, rel_tol=AGREEMENT):
            raise InputError(
                f"load.torque = {self.torque:g} contradicts load.power = {self.power:g}, which is "
                f"{from_power:.5g} N·m at {speed:g} rpm; give only one of them"
            )
        return self.torque

    def power_at(self, speed: float) -> float:
        """The power, kW, at a speed in rpm."""
        return self.torque_at(speed) * math.pi * speed / 30_000
