import numpy as np
import pytest

from gearengine.gears.cylindrical import inspection
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import flank_points


@pytest.mark.parametrize(("teeth", "helix"), [(20, 0), (21, 0), (30, 30)])
def test_the_ball_touches_the_flank_itself(teeth, helix):
    gear = Gear(teeth, 2, 30, helix_angle=helix, shift=0.2, thickness_allowance=-0.1)
    across = np.cos(np.pi / (2 * teeth)) if teeth % 2 else 1
    center = (inspection.over_balls(gear, 3.5) - 3.5) / (2 * across) * np.exp(1j * np.pi / teeth)
    height = np.linspace(-1.5, 1.5, 301)[:, None]
    section = flank_points(gear, np.linspace(gear.form_roll, gear.tip_roll, 1000))
    flank = section * np.exp(1j * gear.twist * height / gear.face_width)
    assert np.hypot(np.abs(flank - center), height).min() == pytest.approx(1.75, abs=2e-5)


@pytest.mark.parametrize(("teeth", "count"), [(12, 2), (20, 3), (30, 4), (50, 6), (100, 12)])
def test_unshifted_spur_gears_take_the_handbook_count(teeth, count):
    assert inspection.choose_span_teeth(Gear(teeth, 2, 20)) == count


def test_chosen_sizes_can_be_measured():
    random = np.random.default_rng(2)
    for _ in range(60):
        module = float(random.choice([0.3, 1, 2.75, 20]))
        helix, shift = random.uniform(-35, 35), random.uniform(-0.2, 0.6)
        gear = Gear(int(random.integers(12, 150)), module, 60 * module, 20, helix, shift)
        assert inspection.span_usable(gear, inspection.choose_span_teeth(gear))
        assert inspection.ball_usable(gear, inspection.choose_ball(gear, gear))
        assert 1.4 < inspection.choose_ball(gear, gear) / module < 2.8


def test_sizes_that_cannot_be_measured():
    gear = Gear(30, 2, 20)
    assert not inspection.span_usable(gear, 8)
    assert not inspection.span_usable(Gear(60, 2, 20, helix_angle=30), 10)
    assert not inspection.ball_usable(gear, 2.6)
    assert not inspection.ball_usable(gear, 12)
