"""Find the nearest value of one input at which a refused design works."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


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
