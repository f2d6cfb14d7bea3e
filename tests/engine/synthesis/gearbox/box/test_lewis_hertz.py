"""The strength model of Narayana Moorthy's thesis, against its published numbers."""

import math

import pytest

from boxes import THESIS, thesis_gears, train_of
from gearengine.machine.mass import pitch_cylinder_mass
from gearengine.synthesis.gearbox.box.duty import PairLoad
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.sizing import size_box
from gearengine.synthesis.gearbox.box.strength import LewisHertzModel
from gearengine.synthesis.pair.spec import PairSpec, make_pair

TABLE_4_3 = [7.295, 8.024, 8.869, 8.727, 18.701, 76.453, 32.185, 40.244, 56.824]


def test_the_model_gives_the_widths_and_mass_of_table_4_3():
    gears = thesis_gears(THESIS)
    assert [gear.face_width for gear in gears[::2]] == pytest.approx(TABLE_4_3, rel=1e-3)
    assert pitch_cylinder_mass(gears, 7750e-9) == pytest.approx(22.32, abs=0.01)


def test_wear_stress_is_the_hertz_pressure_at_the_pitch_point():
    load = PairLoad(10.0, 560.0)
    pair, alpha = make_pair(PairSpec((20, 50), 3.0, (25.0, 25.0))), math.radians(20)
    force = 1.5 * 1.1 * 1000 * load.torque / (75 * math.cos(alpha))
    curvature = (1 / 30 + 1 / 75) / math.sin(alpha)
    hertz = math.sqrt(force / 25 * curvature * 205_940 / (2 * math.pi * (1 - 0.3**2)))
    assert LewisHertzModel().stresses(pair, load)[1] == pytest.approx(hertz, rel=3e-3)


def test_a_box_gets_the_widths_of_table_4_3_in_whole_millimeters():
    model = LewisHertzModel(proportions=(1.0, 14.0))
    box = size_box(train_of(THESIS[0], module=3.05), BoxRequest(15.0023, strength=model))
    assert [pair.face_width for pair in box.stages[0].pairs] == [8, 9, 9]


def test_a_given_width_is_judged_by_its_stresses():
    request = BoxRequest(7.5, strength=LewisHertzModel(), face_widths=(4.5,))
    box = size_box(train_of([(30, 60)], module=2), request)
    assert "bending stress" in {limit.name for limit in box.limits if not limit.met}
