"""Where one design lies outside the range that a formula was made for, in the user's words."""

from collections.abc import Iterator

import numpy as np

from gearengine.arrays import Array
from gearengine.findings import ROUND_OFF, Caveat
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import Conditions
from gearengine.rating.distribution import crowning
from gearengine.rating.dynamics import COARSEST_RELIEF_CLASS, LIFT_OFF, RESONANCE_END
from gearengine.rating.life import ROOT_KNEE
from gearengine.rating.losses import FRICTION_SPEEDS, HIGHEST_FRICTION
from gearengine.rating.mesh import SHIFT_SUMS
from gearengine.rating.pitting import SMOOTHEST_FLANK, VISCOSITIES
from gearengine.rating.result import Rating

RESONANCE = "resonance"

SPEED_SLACK = 1.6
"""Within this factor of its range of speeds, holding the friction changes it by under 10 %."""


def tolerance_warnings(gear: Gear, edition: int, name: str) -> Iterator[Caveat]:
    """A caveat for each size of a gear that is outside the scope of ISO 1328-1."""
    scope = f"ISO 1328-1:{edition}"
    diameter, width = (15_000, 1200) if edition == 2013 else (10_000, 1000)
    yield from range_warnings((name,), "module", gear.module, (0.5, 70), scope)
    yield from range_warnings(
        (name,), "reference diameter", np.abs(gear.reference_diameter), (5, diameter), scope
    )
    yield from range_warnings((name,), "face width", gear.helix_width, (4, width), scope)
    if edition == 2013:
        yield from range_warnings((name,), "tooth count", np.abs(gear.teeth), (5, 1000), scope)
        yield from range_warnings((name,), "helix angle", np.abs(gear.helix_angle), (0, 45), scope)


def rating_warnings(
    pair: Pair, rating: Rating, conditions: Conditions, names: tuple[str, str] = PAIR_NAMES
) -> Iterator[Caveat]:
    """A caveat for each value of a rating that is outside the range of its formula."""
    for of_mesh in (_geometry_warnings, crowning_warnings, _speed_warnings, surface_warnings):
        yield from of_mesh(pair, rating, conditions, names)
    for own, name in enumerate(names):
        yield from rim_warnings(pair.gears[own], rating, own, name)
        yield from root_warnings(rating, conditions, own, name)


def _geometry_warnings(
    pair: Pair, rating: Rating, conditions: Conditions, names: tuple[str, str]
) -> Iterator[Caveat]:
    contact_ratio, given, pinion = rating.mesh["eps_alpha"], conditions.factors, pair.pinion
    yield from range_warnings(names, "contact ratio", contact_ratio, (1, 2.5), "ISO 6336")
    yield from range_warnings(names, "pressure angle", pinion.pressure_angle, (15, 25), "ISO 6336")
    yield from range_warnings(names, "helix angle", np.abs(pinion.helix_angle), (0, 30), "ISO 6336")
    if "c_th" not in given and "c_prime" not in given:
        shifts = pinion.shift + pair.wheel.shift
        yield from range_warnings(
            names, "sum of shifts", shifts, SHIFT_SUMS, "the stiffness formula"
        )
    if "c_gamma_alpha" not in given and not pinion.helix_angle and contact_ratio < 1.2:
        doubt = "below a contact ratio of 1.2, c_gamma_alpha may be up to 10 % too high"
        yield Caveat("stiffness", names, "contact ratio is {}", contact_ratio, doubt)


def crowning_warnings(
    pair: Pair, rating: Rating, conditions: Conditions, names: tuple[str, str]
) -> Iterator[Caveat]:
    """A caveat if the crowning loads the middle of the face more than K_Hbeta allows for."""
    mesh, given = rating.mesh, conditions.factors
    # On an elastic foundation, a parabolic gap adds a third of its depth to the middle's approach.
    peak = 1 + mesh["c_gamma_beta"] * crowning(pair) / (3 * mesh["w"] * mesh["K_v"])
    if peak > mesh["K_Hbeta"] and "K_Hbeta" not in given:
        yield Caveat(
            "crowning",
            names,
            "the crowning raises the load at mid-face about {} times",
            np.round(peak, 2),
            f"K_Hbeta = {mesh['K_Hbeta']:.3g} does not cover that, so crown less for this load",
        )


def _speed_warnings(
    pair: Pair, rating: Rating, conditions: Conditions, names: tuple[str, str]
) -> Iterator[Caveat]:
    mesh = rating.mesh
    if "K_v" in conditions.factors:
        return
    if mesh["N_S"] < mesh["N"] <= RESONANCE_END:
        yield Caveat(
            RESONANCE,
            names,
            f"the speed is {{}} of the mesh's resonance speed, {mesh['n_E1']:.0f} rpm, where K_v "
            "is uncertain",
            np.round(mesh["N"], 2),
            f"stay below {mesh['N_S']:.2f} of it",
        )
    elif mesh["K_v"] > LIFT_OFF:
        doubt = (
            f"above {LIFT_OFF:g} the flanks part and its formula no longer holds; the errors of "
            "tolerance_class are large for so light a load, and a finer class lowers it"
        )
        yield Caveat("lift-off", names, "K_v is {}", np.round(mesh["K_v"], 2), doubt)
    if any(conditions.tip_relief) and max(conditions.tolerance_class) > COARSEST_RELIEF_CLASS:
        idle = f"that takes a tolerance class of {COARSEST_RELIEF_CLASS} or finer"
        yield Caveat("idle-relief", names, "tip_relief has no effect on K_v", 0.0, idle)


def surface_warnings(
    pair: Pair, rating: Rating, conditions: Conditions, names: tuple[str, str]
) -> Iterator[Caveat]:
    """A caveat for each value beyond the formulas for the oil film and the friction."""
    mesh, given = rating.mesh, conditions.factors
    if "Z_L" not in given:
        yield from range_warnings(names, "viscosity", conditions.viscosity, VISCOSITIES, "Z_L")
    if "Z_R" not in given and (mean := sum(conditions.flank_roughness) / 2) < SMOOTHEST_FLANK:
        held = f"Z_R gives no credit below {SMOOTHEST_FLANK:g} µm"
        yield Caveat("range", names, "flank roughness is {} µm", mean, held)
    if "mu_m" in given:
        return
    if mesh["mu_m"] >= HIGHEST_FRICTION:
        rough = "the load is beyond the friction formula's range, so the efficiency is only a guess"
        yield Caveat("range", names, "the friction mu_m is held at {}", mesh["mu_m"], rough)
    if not FRICTION_SPEEDS[0] / SPEED_SLACK <= mesh["v"] <= FRICTION_SPEEDS[1] * SPEED_SLACK:
        scope = "the friction formula, and so the efficiency,"
        yield from range_warnings(
            names, "pitch-line speed in m/s", mesh["v"], FRICTION_SPEEDS, scope
        )


def rim_warnings(gear: Gear, rating: Rating, own: int, name: str) -> Iterator[Caveat]:
    """A caveat if a gear's rim is thinner than the formula for Y_B allows."""
    if gear.internal:
        rim, least, unit = rating.gears["s_R"][own] / gear.module, 1.75, "modules"
    else:
        rim, least, unit = rating.gears["s_R"][own] / rating.gears["h"][own], 0.5, "tooth heights"
    if rim <= least:
        doubt = f"ISO 6336-3 allows no less than {least}, so the root safety cannot be relied on"
        yield Caveat("thin-rim", (name,), f"the rim is {{}} {unit} thick", np.round(rim, 3), doubt)


def root_warnings(rating: Rating, conditions: Conditions, own: int, name: str) -> Iterator[Caveat]:
    """A caveat for each value of one gear that is beyond the formulas for its root."""
    gear = {symbol: values[own] for symbol, values in rating.gears.items()}
    given = conditions.factors
    if "Y_S" not in given:
        yield from range_warnings(
            (name,), "notch parameter q_s", gear["q_s"], (1, 8), "the formula for Y_S"
        )
    if "Y_RrelT" not in given:
        roughness = conditions.root_roughness[own]
        yield from range_warnings(
            (name,), "root roughness", roughness, (1, 40), "the formula for Y_RrelT"
        )
    if gear["N_L"] < ROOT_KNEE and not {"Y_deltarelT", "Y_RrelT", "Y_X"} <= set(given):
        fact = (
            f"{{}} load cycles are fewer than the {ROOT_KNEE:.3g} from which Y_deltarelT, Y_RrelT "
            "and Y_X hold"
        )
        yield Caveat("short-life", (name,), fact, gear["N_L"], "their endurance values are used")


def range_warnings(
    subjects: tuple[str, ...], quantity: str, value: Array, ends: tuple[float, float], scope: str
) -> Iterator[Caveat]:
    """A caveat if a value lies outside the `ends` of the range that `scope` covers."""
    low, high = ends
    if not low - ROUND_OFF <= value <= high + ROUND_OFF:
        fact, bounds = f"{quantity} is {{}}", f"{low:g} to {high:g}"
        yield Caveat("range", subjects, fact, value, f"{scope} covers {{}}", bounds)
