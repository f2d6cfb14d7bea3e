"""A pair's geometry under the symbols of ISO 21771, as a rating sheet lists it."""

import numpy as np

from gearengine.arrays import Array, Two
from gearengine.gears.cylindrical.contact import working_contact
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.involute import involute
from gearengine.gears.cylindrical.outline import form_diameter, junction
from gearengine.gears.cylindrical.pair import Pair, reference_center_distance


def geometry_symbols(pair: Pair, cut: tuple[Gear, Gear]) -> dict[str, Array | Two]:
    """Sizes and angles by symbol: nominal, but those ending in _E are of the gears as `cut`."""
    pinion, contact = pair.pinion, working_contact(pair)
    stretch = pair.center_distance - reference_center_distance(*pair.gears)
    shifts = pinion.shift + pair.wheel.shift
    first, second = map(_gear_symbols, pair.gears, cut, pair.active_root_rolls)
    return {
        "m_t": pinion.transverse_module,
        "alpha_t": np.degrees(pinion.alpha_t),
        "alpha_wt": pair.working_pressure_angle,
        "inv_alpha_wt": involute(pair.alpha_wt),
        "beta_b": np.degrees(np.abs(pinion.beta_b)),
        "sum_x": shifts,
        "y": stretch / pinion.module,
        "k_m_n": stretch - shifts * pinion.module,
        "g_alpha": contact.contact_ratio * pinion.base_pitch,
        "d_w": (pair.working_diameters[0], np.abs(pair.working_diameters[1])),
        "zeta_f": contact.specific_sliding,
        **{symbol: (first[symbol], second[symbol]) for symbol in first},
    }


def _gear_symbols(gear: Gear, cut: Gear, reach: Array) -> dict[str, Array]:
    nominal = gear.nominal
    diameters = {
        "d": gear.reference_diameter,
        "d_b": gear.base_diameter,
        "d_a": gear.tip_diameter,
        "d_f": nominal.root_diameter,
        "d_f_E": cut.root_diameter,
        "d_Ff": form_diameter(nominal),
        "d_Ff_E": form_diameter(cut),
        "d_Nf": gear.diameter_at(np.maximum(reach, junction(gear).roll)),
    }
    return {
        "x": gear.shift,
        "x_E": cut.generating_shift,
        **{symbol: np.abs(diameter) for symbol, diameter in diameters.items()},
        "s_an": nominal.tip_thickness,
    }
