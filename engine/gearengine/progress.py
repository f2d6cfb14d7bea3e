"""How long work tells its caller what it is doing."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], None]
"""Called with a few words whenever a new step of the work starts."""


def quiet(step: str) -> None:
    """The `progress` of a caller who wants none."""
