"""Find the nearest value of one input at which a refused design works."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

STEPS = (1, 2, 3, 5, 8, 12, 17, 24)


@dataclass(frozen=True)
class Remedy:
    """A key of the design file whose change may cure a refusal. It is advised only once tried.

    `nearest` cures the cause itself; values by multiples of `step` beyond it may cure what
    follows too. `words` have a place for the value. `subject` names the gear that it is for,
    and `entry` the list of tables that holds its keys, with its index there, if it is in one.
    """

    key: str
    nearest: float
    step: float
    words: str
    subject: str = ""
    entry: tuple[str, int] | None = None

    @property
    def values(self) -> list[float]:
        """The values to try, nearest first."""
        start = round(self.nearest / self.step)
        return [self.nearest, *(round((start + count) * self.step, 9) for count in STEPS)]

    def sentence(self, value: float) -> str:
        """The advice in words, for a value that works."""
        return self.words.format(f"{value:.8g}")


def nearest_working(values: Sequence[T], works: Callable[[T], bool]) -> T | None:
    """The first of `values` that works, by bisection; None if the last one does not.

    The values run from the nearest to the loosest. What comes back has been tried.
    """
    if not values or not works(values[-1]):
        return None
    failing, working = -1, len(values) - 1
    while working - failing > 1:
        middle = (failing + working) // 2
        if works(values[middle]):
            working = middle
        else:
            failing = middle
    return values[working]
