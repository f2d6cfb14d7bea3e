"""The stresses and safeties of a bevel pair (ISO 10300:2023, method B1). Takes arrays.

The pair is rated as the virtual cylindrical pair in the middle of its face. The strengths, and all
factors on them but one, are those of ISO 6336.
"""

from functools import partial

import numpy as np

from gearengine.gears.bevel.pair import BevelPair
from gearengine.machine.loads import Load
from gearengine.rating.bevel.tolerances import bevel_tolerances
from gearengine.rating.conditions import Conditions
from gearengine.rating.dynamics import SUPERCRITICAL, dynamic_factor
from gearengine.rating.losses import enter_losses
from gearengine.rating.mesh import tip_pressure_tangent
from gearengine.rating.pitting import elasticity_factor, enter_pitting_safety
from gearengine.rating.result import Rating
from gearengine.rating.root import enter_root_safety
from gearengine.rating.running_in import profile_running_in
from gearengine.rating.spectrum import (
    enter_spectrum_safeties,
    iso_line,
    loaded_bins,
    rated_bin,
    scaled,
)
from gearengine.rating.tooth_form import tooth_form
from gearengine.rating.worksheet import Worksheet

MOUNTING_FACTORS = {
    "full-load": (1.0, 1.0, 1.0),
    "light-load": (1.05, 1.1, 1.25),
    "none": (1.2, 1.32, 1.5),
}
"""K_be, by the load at which the contact pattern is checked, with 0, 1 or 2 gears overhung."""

EFFECTIVE_FACE = 0.85
"""The share of the face that the contact pattern covers under load."""

BEVEL_GEAR_FACTOR = 1.2
"""Z_KP, which fits the pitting strengths of cylindrical test gears to tests on bevel gears."""

MESH_STIFFNESS, SINGLE_STIFFNESS = 20.0, 14.0
"""N/(mm·µm), from a line load of 100 N/mm on."""

RESONANCE = (0.75, 1.25)
"""The shares of the resonance speed between which a mesh is in resonance."""

FORM_SYMBOLS = {
    "s_Fn": "chord",
    "rho_F": "fillet_radius",
    "h_Fa": "lever",
    "q_s": "notch",
    "Y_Fa": "form_factor",
    "Y_Sa": "stress_correction",
}


@np.errstate(invalid="ignore", divide="ignore")
def rate_bevel(pair: BevelPair, load: Load, conditions: Conditions, mounting: float) -> Rating:
    """Every value of the rating; `mounting` is one of the `MOUNTING_FACTORS`."""
    if not conditions.spectrum:
        sheet = _rate_steady(pair, load, conditions, mounting)
        return Rating(sheet.mesh, sheet.gears)
    parts, bins = loaded_bins(conditions), []
    for part in parts:
        steady = scaled(load, conditions, part.torque, part.speed, part.share)
        sheet = _rate_steady(pair, *steady, mounting)
        bins.append(rated_bin(part, sheet, partial(iso_line, sheet, conditions)))
    turns = sum(part.share * part.speed for part in parts)
    sheet = _rate_steady(pair, *scaled(load, conditions, 1.0, 1.0, turns), mounting)
    enter_spectrum_safeties(sheet, bins)
    return Rating(sheet.mesh, sheet.gears, tuple(bins))


def _rate_steady(pair: BevelPair, load: Load, conditions: Conditions, mounting: float) -> Worksheet:
    sheet = Worksheet(conditions.factors)
    _enter_mesh(sheet, pair, load, conditions)
    _enter_contact_lines(sheet, pair)
    _enter_dynamic_factor(sheet, pair, load, conditions)
    _enter_distribution(sheet, pair, mounting)
    _enter_pitting(sheet, pair, conditions)
    _enter_root_stress(sheet, pair)
    enter_root_safety(sheet, pair.virtual, conditions)
    enter_losses(sheet, pair.virtual, load, conditions)
    return sheet


def _enter_mesh(sheet: Worksheet, pair: BevelPair, load: Load, conditions: Conditions) -> None:
    virtual, mean = pair.virtual, pair.virtual.pinion
    force = sheet.put("F_t", 2000 * load.torque / pair.pinion.mean_diameter)
    sheet.put("v", np.pi * pair.pinion.mean_diameter * load.speed / 60_000)
    cycles = 60 * conditions.life * load.speed
    sheet.put_each("N_L", (cycles, cycles / pair.ratio))
    width = sheet.put("b_eff", EFFECTIVE_FACE * mean.face_width)
    sheet.put("w", force * sheet.put("K_A", conditions.application_factor) / width)
    sheet.put_each("z_n", (gear.virtual_teeth for gear in virtual.gears))
    beyond_pitch = (g.tip_roll - g.roll_at(g.reference_diameter) for g in virtual.gears)
    eps_alpha = sheet.put(
        "eps_alpha", sum(sheet.put_each("eps", (r / mean.base_pitch for r in beyond_pitch)))
    )
    sheet.put(
        "eps_gamma", eps_alpha + sheet.put("eps_beta", EFFECTIVE_FACE * virtual.overlap_ratio)
    )
    # Across the line of contact, which leans on the flank.
    lean = np.arctan(np.tan(mean.beta) * np.sin(mean.alpha_n))
    curvature = sum(2 / gear.reference_diameter for gear in virtual.gears) / np.sin(mean.alpha_n)
    sheet.put("rho_red", (np.cos(lean) / np.cos(mean.beta)) ** 2 / curvature)


def _enter_contact_lines(sheet: Worksheet, pair: BevelPair) -> None:
    """Enter the length of the middle line of contact, and the root of its share of the load."""
    mean, width, eps_alpha = pair.virtual.pinion, sheet["b_eff"], sheet["eps_alpha"]
    cosine, tangent = np.cos(mean.beta_b), np.tan(np.abs(mean.beta_b))
    path, pitch = eps_alpha * mean.base_pitch, mean.base_pitch
    middle = -pitch * (1 - eps_alpha / 2) * (1 - np.minimum(sheet["eps_beta"], 1))
    lengths, shares = [], []
    for place in (middle, middle - pitch, middle + pitch):  # along the path of contact
        outward = np.minimum(np.abs(place) / ((path + width * tangent) / 2), 1)
        ends = (width / 2 + (place + side * path / 2) / tangent for side in (-1, 1))
        start, end = (np.clip(at, 0, width) for at in ends)
        across = np.where(tangent > 0, end - start, width)
        narrowing = np.sqrt(1 - outward**2) * (1 - np.sqrt(EFFECTIVE_FACE))
        lengths.append(across / cosine * (1 - narrowing))
        shares.append(lengths[-1] * (1 - outward**3))
    sheet.put("l_bm", lengths[0])
    sheet.put("Z_LS", np.sqrt(shares[0] / sum(shares)))


def _enter_dynamic_factor(
    sheet: Worksheet, pair: BevelPair, load: Load, conditions: Conditions
) -> None:
    light_load = np.minimum(sheet["w"] / 100, 1)
    stiffness = sheet.put("c_gamma_alpha", MESH_STIFFNESS * light_load)
    single = sheet.put("c_prime", SINGLE_STIFFNESS * light_load)
    tolerances = map(bevel_tolerances, pair.gears, conditions.tolerance_class)
    pitch = np.maximum(*sheet.put_each("f_pT", (own["f_pT"] for own in tolerances)))
    worn = sheet.put("y_alpha", profile_running_in(pitch, sheet["v"], conditions.materials))
    deviation = sheet.put("f_peff", pitch - worn)
    inverse_masses = (
        8e9 * np.cos(gear.alpha_n) ** 2 / (np.pi * material.density * gear.mean_diameter**2)
        for gear, material in zip(pair.gears, conditions.materials, strict=True)
    )
    mass = sheet.put("m_red", 1 / sum(inverse_masses))
    resonance = sheet.put("n_E1", 30_000 / (np.pi * pair.pinion.teeth) * np.sqrt(stiffness / mass))
    ratio, start = sheet.put("N", load.speed / resonance), sheet.put("N_S", RESONANCE[0])
    error = single * deviation / (EFFECTIVE_FACE * sheet["w"])
    below, within, above = (
        dynamic_factor(speed, start, sheet["eps_gamma"], error, error, 1.0)
        for speed in (ratio, 1.0, SUPERCRITICAL)
    )
    past = np.clip((ratio - RESONANCE[1]) / (SUPERCRITICAL - RESONANCE[1]), 0, 1)
    sheet.put("K_v", np.where(ratio <= start, below, within + past * (1 + above - within))[()])


def _enter_distribution(sheet: Worksheet, pair: BevelPair, mounting: float) -> None:
    gear, eps_gamma = pair.pinion, sheet["eps_gamma"]
    face = sheet.put("K_Hbeta", 1.5 * sheet.put("K_be", mounting))
    exponent = 0.279 / np.log10(np.sin(np.abs(gear.beta_m)))  # 0 for straight teeth
    curved = 0.211 * (gear.cutter_radius / gear.mean_cone_distance) ** exponent + 0.789
    sheet.put("K_Fbeta", face / sheet.put("K_F0", np.clip(curved, 1, 1.15)))
    line_load = EFFECTIVE_FACE * sheet.product("w", "K_v", "K_Hbeta")
    error = 0.4 * sheet.product("c_gamma_alpha", "f_peff") / line_load
    transverse = np.where(
        eps_gamma > 2,
        0.9 + error * np.sqrt(2 * (eps_gamma - 1) / eps_gamma),
        eps_gamma / 2 * (0.9 + error),
    )
    sheet.put("K_Falpha", sheet.put("K_Halpha", np.maximum(transverse, 1)))


def _enter_pitting(sheet: Worksheet, pair: BevelPair, conditions: Conditions) -> None:
    virtual, eps_alpha = pair.virtual, sheet["eps_alpha"]
    overlap, mean = np.minimum(sheet["eps_beta"], 1), virtual.pinion
    # From the smaller gear's tip to its inner point of single contact, or to the path's middle.
    to_smaller = 1 + (eps_alpha / 2 - 1) * overlap
    to_pinion = np.where(pair.ratio >= 1, to_smaller, eps_alpha - to_smaller)
    first, second = (
        tip_pressure_tangent(gear) - 2 * np.pi * pitches / gear.teeth
        for gear, pitches in zip(virtual.gears, (to_pinion, eps_alpha - to_pinion), strict=True)
    )
    sheet.put("Z_MB", np.tan(mean.alpha_t) / np.sqrt(first * second))
    sheet.put("Z_E", elasticity_factor(conditions.materials))
    force = sheet.put("F_n", sheet["F_t"] / (np.cos(mean.alpha_n) * np.cos(mean.beta)))
    pressure = force / sheet.product("l_bm", "rho_red")
    nominal = sheet.put("sigma_H0", sheet.product("Z_MB", "Z_LS", "Z_E") * np.sqrt(pressure))
    stress = nominal * np.sqrt(sheet.product("K_A", "K_v", "K_Hbeta", "K_Halpha"))
    sheet.put_each("sigma_H", (stress, stress))
    enter_pitting_safety(sheet, virtual, conditions)
    sheet.put("Z_KP", BEVEL_GEAR_FACTOR)
    for symbol in ("sigma_HG", "S_H"):
        sheet.put_each(symbol, sheet.products(symbol, "Z_KP"))


def _enter_root_stress(sheet: Worksheet, pair: BevelPair) -> None:
    mean, overlap = pair.virtual.pinion, np.minimum(sheet["eps_beta"], 1)
    forms = [tooth_form(gear, virtual_contact_ratio=1.0) for gear in pair.virtual.gears]
    for symbol, name in FORM_SYMBOLS.items():
        sheet.put_each(symbol, (getattr(form, name) for form in forms))
    sheet.put("Y_eps", (1 - overlap) * (0.25 + 0.75 / sheet["eps_alpha"]) + 0.625 * overlap)
    sheet.put("Y_LS", sheet["Z_LS"] ** 2)
    slender = mean.face_width / ((mean.addendum + mean.dedendum) * mean.module * np.cos(mean.beta))
    slender = np.minimum(slender, 15)  # beyond any usual face, the fit that follows has a pole
    a, b, c = (
        np.polyval(factors, slender)
        for factors in ((-0.0182, 0.4736, -0.32), (-0.0032, 0.0526, 0.712), (-0.005, 0.085, 0.54))
    )
    loaded = sheet["l_bm"] * np.cos(mean.beta_b) / mean.face_width
    sheet.put(
        "Y_BS", np.where(mean.beta, np.maximum(1 + a / c * (loaded - 1.05 * b) ** 2, 1), 1.0)[()]
    )
    bending = sheet.products("F_t", "Y_eps", "Y_BS", "Y_LS", "Y_Fa", "Y_Sa")
    sheet.put_each("sigma_F0", (one / (mean.face_width * mean.module) for one in bending))
    sheet.put_each("sigma_F", sheet.products("sigma_F0", "K_A", "K_v", "K_Fbeta", "K_Falpha"))
