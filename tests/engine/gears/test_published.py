"""ISO 21771 geometry against published cases, to their printed digits."""

import json
from pathlib import Path

import numpy as np
import pytest

from gearengine.gears.cylindrical.involute import inverse_involute, involute
from gearengine.gears.cylindrical.outline import form_diameter
from gearengine.gears.cylindrical.pair import center_distance_for, reference_center_distance
from gearengine.synthesis.pair.review import given_pair
from gearengine.synthesis.pair.spec import PairSpec, make_pair

CASES = [
    "textbook_spur_shifted",
    "textbook_helical_shifted",
    "kisssoft2026_spur",
    "kisssoft2026_ev_high_contact_ratio",
    "kisssoft2017_nrel5mw_stage3",
    "tr30_2022_ex1",
]


def each(read):
    return lambda pair: [read(gear) for gear in pair.gears]


QUANTITIES = {
    "sum_x": lambda p: p.pinion.shift + p.wheel.shift,
    "x": each(lambda g: g.shift),
    "y": lambda p: (p.center_distance - reference_center_distance(*p.gears)) / p.pinion.module,
    "k_m_n": lambda p: p.pinion.tip_alteration * p.pinion.module,
    "m_t": lambda p: p.pinion.transverse_module,
    "alpha_t": lambda p: np.degrees(p.pinion.alpha_t),
    "alpha_wt": lambda p: p.working_pressure_angle,
    "inv_alpha_wt": lambda p: involute(p.alpha_wt),
    "beta_b": lambda p: np.degrees(p.pinion.beta_b),
    "z_n": each(lambda g: g.virtual_teeth),
    "d": each(lambda g: g.reference_diameter),
    "d_b": each(lambda g: g.base_diameter),
    "d_a": each(lambda g: g.tip_diameter),
    "d_f": each(lambda g: g.root_diameter),
    "d_Ff": each(form_diameter),
    "s_an": each(lambda g: g.tip_thickness),
    "d_w": lambda p: p.working_diameters,
    "d_Nf": lambda p: [g.diameter_at(r) for g, r in zip(p.gears, p.active_root_rolls, strict=True)],
    "g_alpha": lambda p: p.path_of_contact,
    "eps_alpha": lambda p: p.contact_ratio,
    "eps_beta": lambda p: p.overlap_ratio,
    "zeta_f": lambda p: p.specific_sliding,
}

# These sources print an input rounded, and half its last digit carries into the result.
INPUT_ROUNDING = {
    # Shift and dedendum to 0.0005 of module 2.15, tip diameters to 0.0005 mm.
    "kisssoft2026_ev_high_contact_ratio": {
        "d_f": 2 * 2.15 * 0.001,
        "d_Ff": 2 * 2.15 * 0.001,
        "s_an": 0.001,
        "d_Nf": 0.0005,
        "zeta_f": 0.0005,
    },
    # Tip diameters to 0.005 mm.
    "tr30_2022_ex1": {"g_alpha": 0.011, "d_Nf": 0.005},
    # The tip shortening is rounded to 0.0005 mm before it enters the diameters.
    "kisssoft2017_nrel5mw_stage3": {"d_a": 0.001, "d_Nf": 0.001, "s_an": 0.0005},
    # The source cuts y off rather than rounding it: (125 - 124.707658) / 3 = 0.097447.
    "textbook_helical_shifted": {"y": 0.000005},
    # The listed shifts are rounded, and the working angle comes from them.
    "textbook_spur_shifted": {"inv_alpha_wt": 1e-6, "alpha_wt": 0.0003},
}


def load(name):
    return json.loads((Path(__file__).parents[2] / "cases" / f"{name}.json").read_text())


def two(value):
    return tuple(value) if isinstance(value, list) else (value, value)


def spec_of(inputs, **changes):
    values = {
        "teeth": two(inputs["teeth"]),
        "module": inputs["normal_module_mm"],
        "face_width": two(inputs.get("face_width_mm", 10)),
        "pressure_angle": inputs["normal_pressure_angle_deg"],
        "helix_angle": inputs["helix_angle_deg"],
        "center_distance": inputs["centre_distance_mm"],
        "shift": two(inputs["profile_shift"]),
        "dedendum": two(inputs.get("rack_dedendum_coeff")),
        "root_radius": two(inputs.get("rack_root_radius_coeff")),
        "tip_diameter": two(inputs.get("tip_diameter_mm")),
        "thickness_allowance": (0.0, 0.0),
    }
    return PairSpec(**values | changes)


@pytest.mark.parametrize(
    ("case", "symbol"),
    [(case, symbol) for case in CASES for symbol in load(case)["expected"] if symbol in QUANTITIES],
)
def test_published_geometry(case, symbol):
    data = load(case)
    found = np.atleast_1d(QUANTITIES[symbol](given_pair(spec_of(data["inputs"]))))
    for printed, value in zip(np.atleast_1d(data["expected"][symbol]), found, strict=True):
        if printed is not None:
            half_digit = 0.5 * 10 ** -len(printed.partition(".")[2])
            allowed = half_digit + INPUT_ROUNDING.get(case, {}).get(symbol, 0)
            assert value == pytest.approx(float(printed), abs=allowed)


def test_allowance_gives_the_published_generating_shift():
    data = load("kisssoft2026_spur")
    allowances = tuple(data["inputs"]["thickness_allowance_upper_mm"])
    pair = make_pair(spec_of(data["inputs"], thickness_allowance=allowances))
    assert [f"{gear.generating_shift:.4f}" for gear in pair.gears] == data["expected"]["x_E"]
    assert pair.backlash == pytest.approx(0.095 + 0.13)


@pytest.mark.parametrize(
    ("addenda", "shift", "contact_ratio", "tips"),
    [
        (
            (1.184548908194918, 1.313253162560083),
            0.174169864574093,
            2.000000052991,
            (0.404590, 0.514652),
        ),
        ((1.18219030491075, 1.31311869844519), 0.16471064649626, 2.0, (0.412143, 0.512959)),
        ((1.17779276410901, 1.31951635807650), 0.17860257195356, 2.0, (0.411251, 0.509537)),
    ],
)
def test_unequal_addenda_of_rackov(addenda, shift, contact_ratio, tips):
    pair = make_pair(
        PairSpec(
            (21, 51),
            4,
            (40, 40),
            center_distance=144,
            shift=(shift, None),
            addendum=addenda,
            backlash=0,
        )
    )
    assert pair.contact_ratio == pytest.approx(contact_ratio, abs=1e-12)
    assert [gear.tip_thickness / 4 for gear in pair.gears] == pytest.approx(tips, abs=5e-7)
    assert pair.tip_clearance == pytest.approx((1.0, 1.0))


@pytest.mark.parametrize(
    ("teeth", "angle", "shifts", "shortened", "full"),
    [
        ((70, 350), 20, (-0.6, -0.1), 1.949798, 1.966914),
        ((40, 80), 20, (-0.3, -0.4), 1.891708, 1.952629),
        ((30, 60), 17.5, (-0.2, -0.2), 1.984461, 2.019394),
    ],
)
def test_tip_shortening_of_moldovean(teeth, angle, shifts, shortened, full):
    found = [
        make_pair(
            PairSpec(teeth, 1, (10, 10), angle, shift=shifts, tip_shortening=on)
        ).contact_ratio
        for on in (True, False)
    ]
    assert found == pytest.approx([shortened, full], abs=5e-7)


def test_center_distance_and_shifts_of_li_both_ways():
    pair = make_pair(PairSpec((21, 33), 2.5, (20, 20), center_distance=70, shift=(0.553370, None)))
    assert pair.working_pressure_angle == pytest.approx(25.023798, abs=5e-7)
    assert pair.pinion.shift + pair.wheel.shift == pytest.approx(1.124700, abs=5e-7)
    assert pair.pinion.tip_alteration == pytest.approx(-0.124700, abs=5e-7)
    assert pair.specific_sliding == pytest.approx((-1.049452, -1.049452), abs=2e-6)
    assert center_distance_for(*pair.gears, 1.124700) == pytest.approx(70, abs=2e-6)


def test_inverse_involute_undoes_the_involute():
    angles = np.radians(np.linspace(1, 80, 500))
    assert inverse_involute(involute(angles)) == pytest.approx(angles, rel=1e-11)


def test_a_swarm_gives_what_its_members_give():
    shifts = np.linspace(-0.3, 0.6, 7)

    def pair(shift):
        return make_pair(PairSpec((19, 47), 3, (30, 30), helix_angle=12, shift=(shift, 0.1)))

    assert pair(shifts).contact_ratio == pytest.approx([pair(x).contact_ratio for x in shifts])
