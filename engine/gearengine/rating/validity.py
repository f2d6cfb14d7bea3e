"""Where one design lies outside the range that a formula was made for, in the user's words."""

from collections.abc import Iterator

import numpy as np

from gearengine.arrays import Array
from gearengine.geometry.gear import Gear
from gearengine.geometry.pair import Pair
from gearengine.pair.limits import PAIR_NAMES
from gearengine.rating.conditions import Conditions
from gearengine.rating.dynamics import COARSEST_RELIEF_CLASS, RESONANCE_END
from gearengine.rating.life import ROOT_KNEE
from gearengine.rating.rate import Rating


def tolerance_warnings(gear: Gear, edition: int, name: str) -> Iterator[str]:
    scope = f"ISO 1328-1:{edition}"
    diameter, width = (15_000, 1200) if edition == 2013 else (10_000, 1000)
    yield from _outside(name, "module", gear.module, 0.5, 70, scope)
    yield from _outside(
        name, "reference diameter", np.abs(gear.reference_diameter), 5, diameter, scope
    )
    yield from _outside(name, "face width", gear.face_width, 4, width, scope)
    if edition == 2013:
        yield from _outside(name, "tooth count", np.abs(gear.teeth), 5, 1000, scope)
        yield from _outside(name, "helix angle", np.abs(gear.helix_angle), 0, 45, scope)


def rating_warnings(
    pair: Pair, rating: Rating, conditions: Conditions, names: tuple[str, str] = PAIR_NAMES
) -> Iterator[str]:
    yield from _mesh_warnings(pair, rating, conditions, "/".join(names))
    for own, name in enumerate(names):
        if pair.gears[own].teeth > 0:
            yield from _root_warnings(rating, conditions, own, name)
        else:
            yield f"{name}: the root strength of an internal gear is not rated, only its pitting"


def _mesh_warnings(pair: Pair, rating: Rating, conditions: Conditions, name: str) -> Iterator[str]:
    mesh, given, pinion = rating.mesh, conditions.factors, pair.pinion
    yield from _outside(name, "contact ratio", mesh["eps_alpha"], 1, 2.5, "ISO 6336")
    yield from _outside(name, "pressure angle", pinion.pressure_angle, 15, 25, "ISO 6336")
    yield from _outside(name, "helix angle", np.abs(pinion.helix_angle), 0, 30, "ISO 6336")
    if "c_th" not in given and "c_prime" not in given:
        shifts = pinion.shift + pair.wheel.shift
        yield from _outside(name, "sum of shifts", shifts, -0.5, 2, "the stiffness formula")
    if "c_gamma_alpha" not in given and not pinion.helix_angle and mesh["eps_alpha"] < 1.2:
        yield f"{name}: below a contact ratio of 1.2, c_gamma_alpha may be up to 10 % too high"
    if "K_v" in given:
        return
    if mesh["N_S"] < mesh["N"] <= RESONANCE_END:
        yield (
            f"{name}: the speed is {mesh['N']:.2f} of the mesh's resonance speed, "
            f"{mesh['n_E1']:.0f} rpm, where K_v is uncertain; stay below {mesh['N_S']:.2f} of it"
        )
    if any(conditions.tip_relief) and max(conditions.tolerance_class) > COARSEST_RELIEF_CLASS:
        yield (
            f"{name}: tip_relief has no effect on K_v in tolerance classes above "
            f"{COARSEST_RELIEF_CLASS}"
        )


def _root_warnings(rating: Rating, conditions: Conditions, own: int, name: str) -> Iterator[str]:
    gear = {symbol: values[own] for symbol, values in rating.gears.items()}
    given = conditions.factors
    if "Y_S" not in given:
        yield from _outside(name, "notch parameter q_s", gear["q_s"], 1, 8, "the formula for Y_S")
    if "Y_RrelT" not in given:
        roughness = conditions.root_roughness[own]
        yield from _outside(name, "root roughness", roughness, 1, 40, "the formula for Y_RrelT")
    if gear["s_R"] <= 0.5 * gear["h"]:
        yield (
            f"{name}: the rim is {gear['s_R'] / gear['h']:.3g} tooth heights thick; ISO 6336-3 "
            "allows no less than 0.5, so the root safety cannot be relied on"
        )
    if gear["N_L"] < ROOT_KNEE and not {"Y_deltarelT", "Y_RrelT", "Y_X"} <= set(given):
        yield (
            f"{name}: {gear['N_L']:.3g} load cycles are fewer than the {ROOT_KNEE:.3g} from which "
            "Y_deltarelT, Y_RrelT and Y_X hold; their endurance values are used"
        )


def _outside(
    subject: str, quantity: str, value: Array, low: float, high: float, scope: str
) -> Iterator[str]:
    if not low - 1e-9 <= value <= high + 1e-9:
        yield f"{subject}: {quantity} is {value:.4g}; {scope} covers {low:g} to {high:g}"
