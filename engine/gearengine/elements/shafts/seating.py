"""Whether a gear has a rim over its shaft, or must be cut on it. Lengths in mm."""

from typing import Literal, NamedTuple

from gearengine.elements.bores import LEAST_RIM
from gearengine.elements.shafts.stock import Stock
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.cylindrical.gear import Gear

RUNNING_GAP = 0.4
"""Modules between tips and whatever passes them. Five teeth of difference in a triple give 0.5."""

THINNEST_RIM = 0.5
"""Modules. Under less, no hub or groove fits between a bore and the tips of a mate."""


class Seating(NamedTuple):
    """A limit that draws a warning, and the reason for a refusal if it is missed by far."""

    limit: Limit
    refusal: str | None


def solid_diameter(gear: Gear) -> float:
    """Under the roots, or under a herringbone's groove."""
    return float(gear.groove_diameter if gear.groove_width else gear.root_diameter)


def seating(
    name: str, gear: Gear, shaft: str, stock: Stock, kind: Literal["fixed", "sliding", "cut"]
) -> Seating:
    """The shoulders and circlips beside a fixed gear must also stay clear of its mate."""
    module, root = float(gear.module), solid_diameter(gear) / 2
    if kind == "cut":
        what, rim = "root over the shaft", (root - stock.diameter / 2) / module
        bound = least = THINNEST_RIM
    else:
        what, rim = "rim over the bore", (root - stock.reach) / module
        held = ((stock.dressed / 2 - stock.reach) / module + RUNNING_GAP) * (kind == "fixed")
        bound, least = max(LEAST_RIM, held), max(THINNEST_RIM, held)
    refusal = None
    if rim < least - ROUND_OFF:
        refusal = (
            f"{name} does not fit on {shaft} ({stock.diameter:g} mm): its {what} is "
            f"{rim * module:.3g} mm and must be at least {least * module:.3g} mm; use a larger "
            f"module than {module:g} or more teeth"
        )
    return Seating(Limit(what, name, rim, bound, "modules"), refusal)


def is_thin(gear: Gear, stock: Stock) -> bool:
    return not seating("", gear, "", stock, "fixed").limit.met
