"""What its modifications take off a gear's flank, in mm along the transverse line of action."""

import numpy as np

from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear


def profile_relief(gear: Gear, roll: Floats) -> Floats:
    """The tip relief at roll lengths up to the tip's."""
    length = np.where(np.greater(gear.tip_relief_length, 0), gear.tip_relief_length, 1.0)
    return np.asarray(gear.tip_relief * np.maximum(1 - (gear.tip_roll - roll) / length, 0.0))


def lead_relief(gear: Gear, across: Floats) -> Floats:
    """The crowning and helix correction, at places from -1 where a helix starts to 1 at its end."""
    return np.asarray(gear.crowning * across**2 + gear.helix_correction * across / 2)
