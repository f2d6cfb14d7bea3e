"""The tolerances of a bevel gear's teeth in µm (ISO 17485)."""

import numpy as np

from gearengine.arrays import Array
from gearengine.gears.bevel.gear import BevelGear
from gearengine.rating.tolerances import rounded_tolerance


def bevel_tolerances(gear: BevelGear, tolerance_class: int) -> dict[str, Array]:
    """Single pitch, total pitch and runout by symbol, taken at the mean diameter."""
    diameter, step = gear.mean_diameter, 2 ** ((tolerance_class - 4) / 2)
    module = diameter * np.cos(gear.beta_m) / gear.teeth
    total = 0.025 * diameter + 0.3 * module + 19
    class_4 = {"f_pT": 0.003 * diameter + 0.3 * module + 5, "F_pT": total, "F_rT": 0.8 * total}
    return {symbol: rounded_tolerance(value * step) for symbol, value in class_4.items()}
