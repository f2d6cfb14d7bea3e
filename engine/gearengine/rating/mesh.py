"""The first lines of a rating: forces, contact ratios, tolerances, rims and stiffness."""

import numpy as np

from gearengine.arrays import Array, Two
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import Load
from gearengine.rating.conditions import Conditions
from gearengine.rating.materials import STEEL_MODULUS
from gearengine.rating.tolerances import flank_tolerances
from gearengine.rating.worksheet import Worksheet

SHIFT_SUMS = (-0.5, 2.0)
"""Where the stiffness formula holds. Beyond, the stiffness is that at the nearer end."""


def tip_pressure_tangent(gear: Gear) -> Array:
    """tan alpha_a; positive for internal gears too."""
    return np.abs(2 * gear.tip_roll / gear.base_diameter)


def nominal_root_diameter(gear: Gear) -> Array:
    """The root diameter with no thickness allowance, mm."""
    return gear.root_diameter - 2 * gear.module * (gear.generating_shift - gear.shift)


def smaller_first(pair: Pair, values: Two) -> Two:
    """The two values with the smaller gear's first, as the standard's formulas take them."""
    in_order = np.abs(pair.ratio) >= 1
    return np.where(in_order, *values), np.where(in_order, values[1], values[0])


def enter_mesh(sheet: Worksheet, pair: Pair, load: Load, conditions: Conditions) -> None:
    """Enter the force, speed, contact ratios and tolerances that the later steps read."""
    pinion, d_1 = pair.pinion, pair.pinion.reference_diameter
    force = sheet.put("F_t", 2000 * load.torque / d_1)
    sheet.put("v", np.pi * d_1 * load.speed / 60_000)
    cycles = 60 * conditions.life * load.speed
    sheet.put_each(
        "N_L",
        (
            cycles * conditions.meshes_per_turn[0],
            cycles * conditions.meshes_per_turn[1] / np.abs(pair.ratio),
        ),
    )
    service = sheet.put("K_A", conditions.application_factor) * sheet.put(
        "K_gamma", conditions.load_sharing
    )
    sheet.put("w", force * service / pair.face_width)

    tangent = np.tan(pair.alpha_wt)
    parts = sheet.put_each(
        "eps", (g.teeth * (tip_pressure_tangent(g) - tangent) / (2 * np.pi) for g in pair.gears)
    )
    eps_alpha = sheet.put("eps_alpha", parts[0] + parts[1])
    sheet.put("eps_gamma", eps_alpha + sheet.put("eps_beta", pair.overlap_ratio))
    d_b1, d_b2 = pinion.base_diameter, pair.wheel.base_diameter
    sheet.put("rho_red", tangent / 2 * d_b1 * d_b2 / (d_b1 + d_b2))
    sheet.put_each("z_n", (gear.virtual_teeth for gear in pair.gears))
    sheet.put_each("h", ((g.tip_diameter - nominal_root_diameter(g)) / 2 for g in pair.gears))

    first, second = (
        flank_tolerances(gear, grade, conditions.tolerance_edition)
        for gear, grade in zip(pair.gears, conditions.tolerance_class, strict=True)
    )
    for symbol in first:
        sheet.put_each(symbol, (first[symbol], second[symbol]))
    rims = (
        np.abs(gear.root_diameter - thinning / np.tan(gear.alpha_n) - inner) / 2
        for gear, thinning, inner in zip(
            pair.gears, conditions.extra_thinning, conditions.inner_diameter, strict=True
        )
    )
    sheet.put_each("s_R", conditions.rim_thickness or rims)


def enter_stiffness(sheet: Worksheet, pair: Pair, conditions: Conditions) -> None:
    """Enter the mesh stiffness, N/(mm·µm) (ISO 6336-1, method B); a ring counts as straight."""
    pinion, wheel = pair.gears
    x_1, x_2 = smaller_first(pair, (pinion.shift, wheel.shift))
    x_sum = x_1 + x_2
    beyond = (x_sum - np.clip(x_sum, *SHIFT_SUMS)) / 2
    x_1, x_2 = x_1 - beyond, x_2 - beyond
    z_1, z_2 = smaller_first(pair, sheet.gears["z_n"])
    z_2 = np.where(z_2 > 0, z_2, np.inf)
    flexibility = (
        0.04723
        + (0.15551 - 0.11654 * x_1) / z_1
        + (0.25791 - 0.24188 * x_2) / z_2
        + x_1 * (0.00529 * x_1 - 0.00635)
        + x_2 * (0.00182 * x_2 - 0.00193)
    )
    sheet.put("c_th", 1 / flexibility)
    depth = (pinion.dedendum + wheel.dedendum) / 2
    sheet.put("C_B", (1 + 0.5 * (1.2 - depth)) * (1 - 0.02 * (20 - pinion.pressure_angle)))
    first, second = (
        1 + np.log(np.clip(web, 0.2, 1.2)) * np.exp(-np.maximum(rim / pinion.module, 1) / 5) / 5
        for web, rim in zip(conditions.web_ratio, sheet.gears["s_R"], strict=True)
    )
    sheet.put("C_R", (first + second) / 2)
    e_1, e_2 = (material.youngs_modulus for material in conditions.materials)
    elasticity = 2 * e_1 * e_2 / ((e_1 + e_2) * STEEL_MODULUS)
    light_load = np.minimum(sheet["w"] / 100, 1) ** 0.25
    single: Array = 0.8 * sheet.product("c_th", "C_R", "C_B") * np.cos(pinion.beta)
    single = sheet.put("c_prime", single * elasticity * light_load)
    mean = sheet.put("c_gamma_alpha", single * (0.75 * sheet["eps_alpha"] + 0.25))
    sheet.put("c_gamma_beta", 0.85 * mean)
