"""Webs, which take the weight out of large wheels. Lengths in mm."""

import math

from gearengine.elements.body import FULL_RIM
from gearengine.elements.shafts.stock import Stock
from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.parts import Web

WEB_SHARE = 0.35
"""Of the face width; but a web is at least 2.5 modules and 6 mm thick."""

LEAST_RECESS = (15.0, 3.0)
"""The radial width and the depth from which a recess is worth turning."""


def wheel_web(gear: Gear, stock: Stock) -> Web | None:
    """None for a wheel too small to gain from one."""
    module, width = float(gear.module), float(gear.face_width)
    inner = float(math.ceil(max(stock.hub_diameter(), stock.dressed) + 4))
    outer = float(math.floor(gear.root_diameter - 2 * FULL_RIM * module))
    thickness = float(math.ceil(max(WEB_SHARE * width, 2.5 * module, 6.0)))
    if (outer - inner) / 2 < LEAST_RECESS[0] or (width - thickness) / 2 < LEAST_RECESS[1]:
        return None
    return Web(thickness, inner, outer)
