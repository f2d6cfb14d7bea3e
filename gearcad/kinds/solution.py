"""What each kind of design hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from gearengine.findings import Limit
from gearengine.machine.model import Assembly
from gearengine.rating.validity import Caveat

Progress: TypeAlias = Callable[[str], None]
"""Called with a few words whenever a new step of the work starts."""


@dataclass(frozen=True)
class Solution:
    """A solved design. `assembly` is None where only numbers were asked for.

    Each broken limit becomes a warning, beside those in `warnings`. The last three fields hold
    plain JSON data for the result: `sections` at its top level, `gear_details` in the entry of
    the gear named, and `mesh_details` in the entry of the mesh with that index.
    """

    assembly: Assembly | None
    limits: tuple[Limit, ...] = ()
    warnings: tuple[str | Caveat, ...] = ()
    sections: dict[str, Any] = field(default_factory=dict)
    gear_details: dict[str, dict[str, Any]] = field(default_factory=dict)
    mesh_details: dict[int, dict[str, Any]] = field(default_factory=dict)
