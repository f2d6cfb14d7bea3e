"""The [contact] table."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from gearcad.spec.table import Table
from gearcad.spec.values import is_list, listing, number
from gearengine.rating.conditions import Conditions
from gearengine.synthesis.contact import ContactRequest

MOST_TORQUES = 32
_some = listing(1, MOST_TORQUES, f"must list 1 to {MOST_TORQUES} torques in N·m, as [350, 500]")


def _torques(value: Any) -> Any:
    return _some(value if is_list(value) else [value])


class ContactTable(Table):
    """[contact]: the loaded contact of every mesh."""

    torques: (
        Annotated[tuple[Annotated[float, number(1e-6, 1e9, "N·m")], ...], BeforeValidator(_torques)]
        | None
    ) = None

    def request(self, conditions: Conditions) -> ContactRequest:
        """The table as the engine takes it, with the materials of the rating's conditions."""
        return ContactRequest(self.torques or (), conditions.materials)
