import math
from statistics import NormalDist

import numpy as np
import pytest

from gearengine.rating.reliability import Mode, Scatter, hazard, sampled_failure, usage

SCATTER = Scatter(module=0.03)
MODES = (Mode(False, 130.0, 245.0), Mode(True, 1000.0, 1716.0))


def test_the_index_is_the_margin_over_its_deviation():
    bending = 130 * math.sqrt(0.1**2 + 0.07**2 + 0.01**2 + 0.06**2)
    wear = 1000 * math.sqrt(0.05**2 + 0.035**2 + 0.005**2 + 0.03**2)
    indices = [115 / math.hypot(49, bending), 716 / math.hypot(343.2, wear)]
    assert [mode.index(SCATTER) for mode in MODES] == pytest.approx(indices)
    both = math.prod(map(NormalDist().cdf, indices))
    assert math.exp(-hazard(MODES, SCATTER)) == pytest.approx(both, rel=1e-12)


def test_usage_is_the_load_over_the_one_that_just_reaches_the_target():
    for allowed in (1e-5, 1e-3, 0.2):
        found = usage(MODES, SCATTER, allowed)
        assert hazard(MODES, SCATTER, 1 / found) == pytest.approx(allowed, rel=1e-6)
        assert hazard(MODES, SCATTER, 1 / found) <= allowed


def test_without_scatter_a_mode_holds_or_fails():
    exact = Scatter(*[0.0] * 7)
    assert hazard(MODES, exact) == 0
    assert usage(MODES, exact, 1e-6) == pytest.approx(130 / 245)


def test_both_estimates_agree_with_plain_monte_carlo():
    rng, count = np.random.default_rng(7), 400_000
    power, speed = rng.normal(1, 0.10, count), rng.normal(1, 0.07, count)
    failed = np.zeros(count, bool)
    for _ in range(3):
        width, module = rng.normal(1, 0.01, count), rng.normal(1, 0.03, count)
        failed |= 130 * power / (speed * width * module**2) > rng.normal(245, 49, count)
        failed |= 1000 * np.sqrt(power / (speed * width)) / module > rng.normal(1716, 343.2, count)
    noise = failed.std() / math.sqrt(count)
    sampled, error = sampled_failure([MODES] * 3, SCATTER, rng.standard_normal((8, 50_000)))
    assert sampled == pytest.approx(failed.mean(), abs=3 * math.hypot(noise, error))
    assert -math.expm1(-3 * hazard(MODES, SCATTER)) == pytest.approx(failed.mean(), rel=0.1)
