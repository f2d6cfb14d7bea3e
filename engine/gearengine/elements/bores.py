"""Bores in gears, and the rim that they leave under the teeth."""

import math
from dataclasses import replace
from typing import Literal, TypeAlias

from gearengine.elements.keys import inch_keyway, key_size
from gearengine.elements.splines import standard_splines
from gearengine.errors import InputError
from gearengine.findings import Limit
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.soundness import LEAST_FEATURE
from gearengine.gears.teeth import ShapedTeeth
from gearengine.machine.parts import Bore, Keyway, Splines
from gearengine.rounding import round_down

LEAST_RIM = 2.5
"""Modules of metal between root circle and bore or keyway: common practice, not a standard."""

BORE_SHAPES = ("round", "d", "hexagon", "spline", "light-spline")

KeywayChoice: TypeAlias = bool | Literal["inch"] | Keyway

WIDEST_KEYWAY = 0.9
"""Of the bore's diameter."""

USUAL_FLAT = 0.9
"""Of a D-shaped bore's diameter, from the flat to the far side: 4.5 mm on a 5 mm motor shaft."""


def make_bore(diameter: float, *, keyway: KeywayChoice) -> Bore:
    """A round bore. A `keyway` of True is that of DIN 6885, and "inch" that of ANSI B17.1."""
    if not keyway:
        return Bore(diameter)
    if keyway == "inch":
        return Bore(diameter, inch_keyway(diameter))
    if keyway is True:
        key = key_size(diameter)
        return Bore(diameter, Keyway(key.width, key.hub_depth))
    if keyway.width > WIDEST_KEYWAY * diameter:
        raise InputError(
            f"keyway.width = {keyway.width:g} is too wide for bore = {diameter:g}; it can be at "
            f"most {round_down(WIDEST_KEYWAY * diameter):g} mm"
        )
    return Bore(diameter, keyway)


def shaped_bore(
    size: float, shape: str, across_flat: float = 0.0, *, keyway: KeywayChoice = False
) -> Bore:
    """A bore of one of `BORE_SHAPES`. `across_flat` is a D's size from its flat to its far side."""
    if shape == "round":
        return make_bore(size, keyway=keyway)
    if shape == "hexagon":
        return Bore(size, hexagonal=True)
    if shape == "d":
        across_flat = across_flat or USUAL_FLAT * size
        if not size / 2 < across_flat < size:
            raise InputError(
                f"bore_flat = {across_flat:g} is measured from the flat to the far side of the "
                f"bore, so it must lie between {size / 2:g} and {size:g} mm"
            )
        return Bore(size, flat=across_flat - size / 2)
    series = "light" if shape == "light-spline" else "medium"
    by_size = {splines.minor_diameter: splines for splines in standard_splines(series)}
    if size in by_size:
        return Bore(size, splines=by_size[size])
    raise InputError(
        f"bore = {size:g} is no minor diameter of ISO 14's {series} splines; choose from "
        + ", ".join(f"{minor:g}" for minor in by_size)
    )


def widened(bore: Bore, clearance: float) -> Bore:
    """The bore with each of its surfaces set back by a clearance."""
    both, keyway, splines = 2 * clearance, bore.keyway, bore.splines
    return replace(
        bore,
        diameter=bore.diameter + both,
        keyway=keyway and replace(keyway, width=keyway.width + both),
        flat=bore.flat and bore.flat + clearance,
        splines=splines
        and Splines(
            splines.count,
            splines.minor_diameter + both,
            splines.major_diameter + both,
            splines.width + both,
        ),
    )


def bore_reach(bore: Bore) -> float:
    """Distance from the axis to the farthest point of a bore or its keyway."""
    if bore.splines:
        return bore.splines.major_diameter / 2
    if bore.hexagonal:
        return bore.diameter / math.sqrt(3)
    if bore.keyway is None:
        return bore.diameter / 2
    return math.hypot(bore.diameter / 2 + bore.keyway.depth, bore.keyway.width / 2)


def rim_limit(gear: Gear | ShapedTeeth, bore: Bore, name: str) -> Limit:
    """The rim as a limit. Raises `InputError` if the bore breaks through the roots."""
    if isinstance(gear, Gear):
        root = deepest = gear.groove_diameter if gear.groove_width else gear.root_diameter
    else:
        root = gear.blank.root_diameter
        deepest = min(root, *gear.blank.face_diameters)
    if deepest / 2 - bore_reach(bore) < LEAST_FEATURE * gear.module:
        raise InputError(
            f"{name}: bore = {bore.diameter:g}{' with its keyway' if bore.keyway else ''} reaches "
            f"a diameter of {2 * bore_reach(bore):.5g} mm and breaks through the teeth",
            advice=f"it must stay inside the root diameter of {deepest:.5g} mm",
        )
    rim = (root / 2 - bore_reach(bore)) / gear.module
    return Limit("rim over the bore", name, rim, LEAST_RIM, "modules")
