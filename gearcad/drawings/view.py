"""What every view is drawn from."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class View:
    """`scale` is the size on paper over the true size."""

    design: Design
    units: Units
    scale: float = 1.0

    @property
    def machine(self) -> Machine:
        return self.design.modelled

    @property
    def ratio(self) -> str:
        return f"{self.scale:g}:1" if self.scale >= 1 else f"1:{1 / self.scale:g}"

    def at(self, x: float, y: float) -> complex:
        return self.scale * complex(x, y)

    def length(self, value: float, fit: str = "") -> str:
        """To a micrometer, or a hundred-thousandth of an inch, with no zeros at the end."""
        return f"{trimmed(self.units.number(value, 'mm'))} {fit}".rstrip()

    def diameter(self, value: float, fit: str = "") -> str:
        return DIAMETER + self.length(abs(value), fit)

    def chamfer(self, value: float) -> str:
        return f"{self.length(value)} {TIMES} 45°"
