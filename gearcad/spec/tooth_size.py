"""The four keys that can state the size of the teeth."""

import math
from typing import Self

from pydantic import model_validator

from gearcad.spec import values
from gearcad.spec.table import Table
from gearengine.gears.cylindrical.modules import MM_PER_INCH

SIZE_KEYS = ("module", "diametral_pitch", "circular_pitch", "transverse_module")
NO_SIZE = f"module is missing; give it in mm, or give one of: {', '.join(SIZE_KEYS[1:])}"


def size_key(table: Table) -> str | None:
    """The one size key that a table states. Raises `ValueError` if it states several."""
    stated = [key for key in SIZE_KEYS if table.given(key) and getattr(table, key) is not None]
    if stated[1:]:
        raise ValueError(f"give {stated[0]} or {stated[1]}, not both")
    return stated[0] if stated else None


def normal_module(key: str, size: float, helix_angle: float) -> float:
    """The normal module in mm, from the value of a size key."""
    match key:
        case "diametral_pitch":
            return MM_PER_INCH / size
        case "circular_pitch":
            return size / math.pi
        case "transverse_module":
            return size * math.cos(math.radians(helix_angle))
    return size


class ToothSizeTable(Table):
    """A table that must state the size of its teeth."""

    module: values.Module | None = None
    diametral_pitch: values.DiametralPitch | None = None
    circular_pitch: values.CircularPitch | None = None
    transverse_module: values.Module | None = None
    pressure_angle: values.PressureAngle = 20.0
    helix_angle: values.HelixAngle = 0.0

    @model_validator(mode="after")
    def _require_a_size(self) -> Self:
        if size_key(self) is None:
            raise ValueError(NO_SIZE)
        return self

    @property
    def normal_module(self) -> float:
        key = size_key(self) or "module"
        return normal_module(key, getattr(self, key), self.helix_angle)
