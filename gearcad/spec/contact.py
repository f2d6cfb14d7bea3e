"""The [contact] table."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from gearcad.spec.table import Table
from gearcad.spec.values import is_list, listing, number
from gearengine.errors import InputError
from gearengine.rating.conditions import Conditions
from gearengine.synthesis.contact import ContactRequest
from gearengine.synthesis.pair.quiet import QUIET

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


def contact_request(
    table: ContactTable | None, conditions: Conditions, goal: str | None
) -> ContactRequest | None:
    """The table as the engine takes it. The goal "quiet" has loaded contact without one."""
    if table is None and goal != QUIET:
        return None
    return ContactRequest((table and table.torques) or (), conditions, as_made=goal == QUIET)


def refuse_stated_flanks(rating: Table) -> None:
    """Raise `InputError` for a key of [rating] that would hide the flanks that "quiet" chooses."""
    for key in ("tip_relief", "helix_modification"):
        if rating.given(key):
            raise InputError(
                f'rating.{key} cannot be set with goal = "quiet", which rates the flanks that it '
                "chooses; remove it"
            )
