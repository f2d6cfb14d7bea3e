"""Type names for the engine's numbers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = float | NDArray[Any]
"""One number, or one per candidate design. Formulas broadcast, so a whole swarm is one call."""

Two: TypeAlias = tuple[Array, Array]
"""A value for the pinion and a value for the wheel."""

Floats: TypeAlias = NDArray[np.float64]
"""A true array; its shape is in the docstring of whatever takes or returns it."""

Ints: TypeAlias = NDArray[np.intp]
"""The same of whole numbers, such as indices."""


def finite(value: Array) -> float | None:
    """One number as a plain float; None if it is infinite or NaN."""
    return float(value) if np.isfinite(value) else None
