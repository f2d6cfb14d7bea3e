"""What every view is drawn from."""

from dataclasses import dataclass, field

from gearcad.display import Units
from gearengine.design import Design
from gearengine.machine.model import Machine

DIAMETER = "Ø"
TIMES = "\N{MULTIPLICATION SIGN}"
MINUS = "\N{MINUS SIGN}"

REDUCTIONS = (2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
SCALES = (100, 50, 20, 10, 5, 2, 1, *(1 / reduction for reduction in REDUCTIONS))
"""ISO 5455."""


def trimmed(decimal: str) -> str:
    """A number that has a decimal point, without its last zeros and with a true minus sign."""
    return decimal.rstrip("0").rstrip(".").replace("-", MINUS)


def plain(value: float) -> str:
    """A number to four decimals, `trimmed`."""
    return trimmed(f"{round(value, 4) + 0.0:.4f}")


@dataclass(frozen=True)
class View:
    """A design, the units that it is shown in, and the `scale`: size on paper over true size.

    `fitted` collects each size that is written with an ISO 286 class, by its text, so that a
    sheet's table of limits misses none.
    """

    design: Design
    units: Units
    scale: float = 1.0
    fitted: dict[str, tuple[float, str]] = field(default_factory=dict)

    @property
    def machine(self) -> Machine:
        return self.design.modelled

    @property
    def scale_text(self) -> str:
        """The scale as a title block gives it, such as "1:2"."""
        return f"{self.scale:g}:1" if self.scale >= 1 else f"1:{1 / self.scale:g}"

    def at(self, x: float, y: float) -> complex:
        """Where a point of the part lies on paper."""
        return self.scale * complex(x, y)

    def length(self, value: float, fit: str = "") -> str:
        """A length as text with its fit, to 0.001 mm or 0.00001 in, without zeros at the end."""
        return self._size("", value, fit)

    def diameter(self, value: float, fit: str = "") -> str:
        """A diameter as text with its fit, such as "Ø20 k6"."""
        return self._size(DIAMETER, abs(value), fit)

    def plus_minus(self, value: float, tolerance: float) -> str:
        """A length that may be off either way, such as "60 ±0.0125"."""
        either_way = self.units.number(tolerance, "mm", 3 if self.units.inch else 4)
        return f"{self.length(value)} ±{trimmed(either_way)}"

    def chamfer(self, value: float) -> str:
        """The callout of a 45 degree chamfer."""
        return f"{self.length(value)} {TIMES} 45°"

    def _size(self, sign: str, value: float, fit: str) -> str:
        text = f"{sign}{trimmed(self.units.number(value, 'mm'))} {fit}".rstrip()
        if fit:
            self.fitted[text] = value, fit
        return text
