"""Scuffing, by the integral temperature (ISO/TS 6336-21) and the flash temperature (-20).

Each step takes the `mesh` values of a rating at one load, and returns its own by symbol, in °C or
K. A safety is NaN for teeth that its method does not cover.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Array, Floats, Two
from gearengine.findings import Caveat
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import Conditions
from gearengine.rating.losses import FRICTION_SPEEDS, mean_roughness, running_viscosity
from gearengine.rating.materials import NITRIDED
from gearengine.rating.mesh import smaller_first
from gearengine.rating.oil import LUBRICATIONS, OIL_TYPES, fzg_torque


class Criterion(NamedTuple):
    """A safety against scuffing: its limit's name, its key, its usual minimum and its scope."""

    name: str
    key: str
    usual: float
    scope: str

    def required(self, conditions: Conditions) -> float | None:
        """The safety that is asked for, if any is."""
        safety: float | None = getattr(conditions, self.key)
        return safety


CRITERIA = {
    "S_intS": Criterion(
        "scuffing safety",
        "scuffing_safety",
        1.8,
        "the integral temperature needs a contact ratio of 1 to 2.5, with contact on both sides of "
        "the pitch point",
    ),
    "S_B": Criterion(
        "flash safety",
        "flash_safety",
        2.0,
        "the flash temperature needs a contact ratio from 1, and contact clear of the base circles",
    ),
}

THERMAL_FLASH_FACTOR = 50.058
"""X_M of steel on steel."""

COARSEST_RELIEF_CLASS = 6
"""In coarser gears, tip relief earns nothing in the integral temperature."""

ALONG_ZONE = np.linspace(1e-9, 1 - 1e-9, 17)
"""Where each zone of the path of contact is sampled: just inside its ends, where the load jumps."""


def integral_temperature(
    pair: Pair, mesh: Mapping[str, Array], conditions: Conditions, roots: Two
) -> dict[str, Array]:
    """The integral temperature, its factors, and the safeties S_intS and S_Sl.

    Contact reaches down to the roll lengths `roots`, on the driver and on the driven gear.
    """
    pinion, line, oil = pair.pinion, pair.line_of_action, OIL_TYPES[conditions.oil_type]
    at_pitch = line / (1 + pair.ratio)
    approach = (at_pitch - roots[0]) / pinion.base_pitch
    recess = (line - roots[1] - at_pitch) / pinion.base_pitch
    eps_1, eps_2 = smaller_first(pair, (recess, approach))
    eps_gamma = np.clip(mesh["eps_gamma"], 2, 3.5)
    k_bgamma = 1 + 0.2 * np.sqrt((eps_gamma - 2) * (5 - eps_gamma))

    radius, roughness = mesh["rho_red"] / np.cos(pinion.beta_b), mean_roughness(conditions)
    speed = np.clip(mesh["v"], *FRICTION_SPEEDS)
    rolling = 2 * speed * np.tan(pair.alpha_wt) * np.cos(pinion.alpha_t)
    severity = np.maximum(mesh["w_Bt"], 150) * k_bgamma / (rolling * radius)
    friction = 0.045 * severity**0.2 * running_viscosity(conditions) ** -0.05 * oil
    friction = friction * 2.2 * (roughness / radius) ** 0.25

    u = smaller_first(pair, (pair.ratio, 1 / pair.ratio))[0]
    tip = smaller_first(pair, (line - roots[1], line - roots[0]))[0]
    x_be = 0.51 * np.sqrt(np.abs(u + 1)) * (np.sqrt(tip) - np.sqrt((line - tip) / u))
    x_be = x_be / np.abs(tip * (line - tip)) ** 0.25
    x_e = 1.0 if conditions.run_in else 1 + 30 * roughness / radius
    x_q = np.clip(1.4 - 4 / 15 * approach / recess, 0.6, 1)
    x_eps, optimal = _contact_ratio_factor(eps_1, eps_2), optimal_relief(pair, mesh)
    x_ca: Array = 1.0
    if max(conditions.tolerance_class) <= COARSEST_RELIEF_CLASS:
        q, longer = (
            np.minimum(np.minimum(*conditions.tip_relief) / optimal, 1),
            np.maximum(eps_1, eps_2),
        )
        x_ca = 1 + (0.06 + 0.18 * q) * longer + (0.02 + 0.69 * q) * longer**2

    flash = (
        friction * THERMAL_FLASH_FACTOR * x_be * mesh["X_alphabeta"] * x_e * x_eps / (x_q * x_ca)
    )
    flash = flash * (k_bgamma * mesh["w_Bt"]) ** 0.75 * np.sqrt(mesh["v"])
    flash = flash / np.abs(pair.center_distance) ** 0.25
    cool, torque = conditions.oil_temperature, fzg_torque(conditions.fzg_stage)
    bulk = cool + 0.7 * _warming(conditions) * flash
    reached = bulk + 1.5 * flash
    of_test = 0.23 + 0.3 * _welding_factor(conditions) * (100 / conditions.viscosity) ** 0.02
    limit = 80 + of_test * torque * oil
    return {
        "C_eff": optimal,
        "K_Bgamma": k_bgamma,
        "eps_1": eps_1,
        "eps_2": eps_2,
        "mu_mC": friction,
        "X_E": x_e,
        "X_eps": x_eps,
        "X_BE": x_be,
        "X_Q": x_q,
        "X_Ca": x_ca,
        "theta_flaint": flash,
        "theta_MC": bulk,
        "theta_int": reached,
        "theta_intS": limit,
        "S_intS": limit / reached,
        "S_Sl": max(limit - cool, 0) / (reached - cool),
    }


def _contact_ratio_factor(eps_1: Array, eps_2: Array) -> Array:
    """X_eps: the mean flash temperature over that at the smaller gear's tip."""
    p, s, total = np.maximum(eps_1, eps_2), np.minimum(eps_1, eps_2), eps_1 + eps_2
    short = 0.70 * (p**2 + s**2) - 0.22 * total + 0.52 - 0.60 * p * s
    long = 0.18 * p**2 + 0.70 * s**2 + 0.82 * p - 0.52 * s - 0.30 * p * s
    high = 0.44 * p**2 + 0.59 * s**2 + 0.30 * p - 0.30 * s - 0.15 * p * s
    factor = np.where(total >= 2, high, np.where(p < 1, short, long)) / (2 * total * eps_1)
    return np.where((s > 0) & (total >= 1) & (total <= 2.5), factor, np.nan)[()]


class FlashPath(NamedTuple):
    """Values at points along the path of contact, each of shape (points, *candidates).

    `gamma` is 0 at the pitch point, and -1 at the driver's base circle. `flash` is in K.
    """

    gamma: Floats
    load_share: Floats
    approach_factor: Floats
    flash: Floats


@np.errstate(invalid="ignore", divide="ignore")
def flash_path(
    pair: Pair, mesh: Mapping[str, Array], conditions: Conditions, roots: Two
) -> FlashPath:
    """Blok's flash temperature with the local curvature, for the load sharing of plain flanks."""
    pinion, line, u = pair.pinion, pair.line_of_action, pair.ratio
    pitch, at_pitch, start, end = pinion.base_pitch, line / (1 + u), roots[0], line - roots[1]
    heat = 2.52 * mesh["mu_m"] * THERMAL_FLASH_FACTOR / 50 * mesh["w_Bt"] ** 0.75
    heat = heat * np.sqrt(1000 * mesh["v"] / (np.pi * pinion.reference_diameter))
    *marks, _ = np.broadcast_arrays(start, end - pitch, at_pitch, start + pitch, end, heat)
    zones = np.sort(np.clip(marks, start, end), axis=0)
    rolls = zones[:-1] + np.multiply.outer(ALONG_ZONE, np.diff(zones, axis=0))
    rolls = np.concatenate(rolls.swapaxes(0, 1))

    from_end, doubled = np.minimum(rolls - start, end - rolls), end - start - pitch
    at_ends = (max(*conditions.tolerance_class, 7) - 2) / 15
    spur = np.where(from_end < doubled, at_ends + from_end / (3 * doubled), 1.0)
    helical = (mesh["eps_gamma"] > 2) & (mesh["eps_beta"] > 0)
    buttressed = 0.2 * np.abs(np.sin(pinion.beta_b)) * at_pitch * np.minimum(np.abs(u), 1)
    buttress = 1 + 0.3 * np.minimum(mesh["eps_beta"], 1) * np.fmax(1 - from_end / buttressed, 0)
    share = buttress * np.where(helical, pitch / (end - start), spur)

    missing = np.maximum(optimal_relief(pair, mesh) - conditions.tip_relief[1], 0)
    early, on_wheel = np.maximum(at_pitch - rolls, 0) / (end - start), line - rolls
    approach = 1 + missing / 50 * early * early**2
    sliding = np.abs(np.sqrt(rolls) - np.sqrt(on_wheel / u))
    # share^0.75 over the fourth root of the relative radius. Square roots are faster than `**`.
    load_factor = np.sqrt(np.sqrt(share * share**2 * line / (rolls * on_wheel)))
    flash = heat * approach * load_factor * sliding
    covered = (doubled >= 0) & (start > 0) & (roots[1] * u > 0)
    return FlashPath(rolls / at_pitch - 1, share, approach, np.where(covered, flash, np.nan))


def flash_temperature(
    pair: Pair, mesh: Mapping[str, Array], conditions: Conditions, roots: Two
) -> dict[str, Array]:
    """The highest contact temperature, its place and its factors there, and the safety S_B."""
    path, cool = flash_path(pair, mesh, conditions, roots), conditions.oil_temperature
    hottest = np.argmax(path.flash, axis=0, keepdims=True)
    gamma, share, approach, peak = (np.take_along_axis(v, hottest, 0)[0] for v in path)
    steps = np.diff(path.gamma, axis=0)
    mean = np.sum((path.flash[1:] + path.flash[:-1]) * steps, axis=0) / (2 * steps.sum(axis=0))
    bulk = cool + 0.47 * _warming(conditions) * mean
    oil = OIL_TYPES[conditions.oil_type] * running_viscosity(conditions) ** -0.05
    limit = 80 + (0.85 + 1.4 * _welding_factor(conditions)) * oil * conditions.fzg_stage**2
    return {
        "X_L_flash": oil,
        "Gamma_A": path.gamma[0],
        "Gamma_E": path.gamma[-1],
        "Gamma_max": gamma,
        "X_Gamma": share,
        "X_J": approach,
        "theta_flm": mean,
        "theta_flmax": peak,
        "theta_Mi": bulk,
        "theta_Bmax": bulk + peak,
        "theta_S": limit,
        "S_B": max(limit - cool, 0) / (bulk + peak - cool),
    }


METHODS = {"S_intS": integral_temperature, "S_B": flash_temperature}


def optimal_relief(pair: Pair, mesh: Mapping[str, Array]) -> Array:
    """C_eff: the tip relief that makes up for the teeth's deflection, µm."""
    return mesh["w"] / np.where(pair.pinion.helix_angle, mesh["c_gamma_alpha"], mesh["c_prime"])


def _warming(conditions: Conditions) -> Array:
    """X_S·X_mp: how the lubrication and the driver's further mates raise the bulk temperature."""
    return LUBRICATIONS[conditions.lubrication] * (1 + conditions.meshes_per_turn[0]) / 2


def _welding_factor(conditions: Conditions) -> float:
    """X_W. Nitriding counts only on both flanks."""
    return 1.5 if all(material.group in NITRIDED for material in conditions.materials) else 1.0


@np.errstate(divide="ignore")
def scuffing_usage(mesh: Mapping[str, Array], conditions: Conditions) -> Array:
    """About the load over that which leaves the required safeties; 1 just there, 0 without any."""
    usage: Array = 0.0
    if required := conditions.scuffing_safety:
        cool, limit = conditions.oil_temperature, mesh["theta_intS"]
        usage = (limit / mesh["S_intS"] - cool) / np.maximum(limit / required - cool, 0)
    if required := conditions.flash_safety:
        usage = np.maximum(usage, required / mesh["S_B"])
    return usage


def scuffing_warnings(
    mesh: Mapping[str, Array], conditions: Conditions, names: tuple[str, str]
) -> Iterator[Caveat]:
    """A caveat for each safety that is not rated, or is below the usual one with none required."""
    for symbol, criterion in CRITERIA.items():
        if symbol not in mesh:
            yield Caveat("scuffing unrated", names, f"{symbol} is not rated", 0.0, criterion.scope)
        elif criterion.required(conditions) is None and mesh[symbol] < criterion.usual:
            yield Caveat(
                "scuffing",
                names,
                f"the {criterion.name} {symbol} is {{}} (usually at least {criterion.usual:g})",
                np.floor(100 * mesh[symbol]) / 100,
                "the flanks may scuff; use smoother flanks, tip relief, a smaller module, cooler "
                "oil or a higher rating.fzg_stage. Where gearcad sizes the gears, state "
                "rating.scuffing_safety and rating.flash_safety to have them met",
            )
