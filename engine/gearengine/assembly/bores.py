"""Bores in gears, and the rim that they leave under the teeth."""

import math

from gearengine.assembly.parts import Bore, Keyway
from gearengine.errors import InputError
from gearengine.geometry.gear import Gear
from gearengine.geometry.soundness import LEAST_FEATURE
from gearengine.limits import Limit
from gearengine.shafts.keys import key_size

LEAST_RIM = 2.5
"""Modules of metal between root circle and bore or keyway: common practice, not a standard."""


def make_bore(diameter: float, *, keyway: bool) -> Bore:
    """A bore, with the standard keyway for its size if one is asked for."""
    if not keyway:
        return Bore(diameter)
    key = key_size(diameter)
    return Bore(diameter, Keyway(key.width, key.hub_depth))


def bore_reach(bore: Bore) -> float:
    """Distance from the axis to the farthest point of a bore or its keyway."""
    if bore.keyway is None:
        return bore.diameter / 2
    return math.hypot(bore.diameter / 2 + bore.keyway.depth, bore.keyway.width / 2)


def rim_limit(gear: Gear, bore: Bore, name: str) -> Limit:
    """The rim as a limit. Raises `InputError` if the bore breaks through the roots."""
    rim = (gear.root_diameter / 2 - bore_reach(bore)) / gear.module
    if rim < LEAST_FEATURE:
        raise InputError(
            f"{name}: bore = {bore.diameter:g}{' with its keyway' if bore.keyway else ''} reaches "
            f"a diameter of {2 * bore_reach(bore):.5g} mm and breaks through the teeth; it must "
            f"stay inside the root diameter of {gear.root_diameter:.5g} mm"
        )
    return Limit("rim over the bore", name, rim, LEAST_RIM, "modules")
