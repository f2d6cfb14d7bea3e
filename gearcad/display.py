"""Show a result's numbers in the units that its design asks for. Results themselves are metric."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from gearcad.spec.units import size_of

INCH_UNITS = {
    "mm": "in",
    "mm³": "in³",
    "kW": "hp",
    "N": "lbf",
    "N·m": "lbf·ft",
    "N/mm": "lbf/in",
    "MPa": "ksi",
    "kg": "lb",
    "m/s": "ft/min",
    "m/min": "ft/min",
}
"""What stands for each unit in inches. Others, such as degrees, rpm and µm, stay as they are."""

UNITS_OF_KEYS = {
    r"(\w+_)?(diameter|distance|width|length|backlash)s?|(tip|tooth)_thickness|tip_clearance"
    r"|thickness_allowance": "mm",
    r"(\w+_)?torque": "N·m",
    r"(\w+_)?power|power_loss": "kW",
    r"(\w+_)?mass": "kg",
    r"sigma_\w+": "MPa",
}
RATIOS = re.compile(r"\w+_(to|per|over|of)_\w+")


def unit_of(key: str) -> str:
    """The unit of a result's key, if its name tells one that differs in inches; else ""."""
    if RATIOS.fullmatch(key):
        return ""
    return next((unit for keys, unit in UNITS_OF_KEYS.items() if re.fullmatch(keys, key)), "")


def speed_text(speed: float) -> str:
    return f"{speed:.0f}" if speed >= 1000 else f"{speed:.4g}"


@dataclass(frozen=True)
class Units:
    """Each method takes the metric unit that the value has in the result, such as "mm"."""

    inch: bool = False

    @classmethod
    def of(cls, result: Mapping[str, Any]) -> Self:
        return cls(result.get("units") == "inch")

    def label(self, unit: str) -> str:
        """The unit that is shown."""
        return INCH_UNITS.get(unit, unit) if self.inch else unit

    def convert(self, value: Any, unit: str) -> Any:
        """A number, an array or a list in the unit that is shown. None and text pass through."""
        if self.label(unit) == unit or value is None or isinstance(value, str | bool | Mapping):
            return value
        if isinstance(value, list | tuple):
            return [self.convert(item, unit) for item in value]
        return value / size_of(self.label(unit), unit)

    def number(self, value: float, unit: str, decimals: int = 3) -> str:
        """The number alone. `decimals` is for the metric unit; inches get two more."""
        if self.label(unit) != unit:
            decimals += 2 if unit == "mm" else 1
        return f"{round(self.convert(value, unit), decimals) + 0.0:.{decimals}f}"

    def text(self, value: float, unit: str, decimals: int = 3) -> str:
        """The number and its unit: "31.750 mm", or "1.25000 in"."""
        return f"{self.number(value, unit, decimals)} {self.label(unit)}".rstrip()

    def tooth_size(self, module: float) -> tuple[str, float]:
        """The name and value of the teeth's size: the module, or the diametral pitch."""
        return (
            ("diametral pitch", size_of("in", "mm") / module) if self.inch else ("module", module)
        )
