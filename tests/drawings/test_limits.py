"""Limits of size, against published tables of ISO 286-2."""

import csv
from itertools import pairwise
from pathlib import Path

import pytest

from gearcad.drawings.limits import deviations, standard_tolerance

TABLE = Path(__file__).parents[1] / "cases" / "iso286_deviations.csv"


def micrometers(size, fit):
    return tuple(round(1000 * deviation, 6) for deviation in deviations(size, fit))


@pytest.mark.parametrize(
    "fit", ["H7", "H8", "h6", "h9", "h11", "k6", "m6", "n6", "f7", "N9", "JS9"]
)
def test_both_ends_of_every_range_of_sizes(fit):
    for row in csv.DictReader(TABLE.read_text(encoding="utf-8").splitlines()[1:]):
        # Half micrometers are rounded inward.
        listed = tuple(int(float(row[f"{fit}_{end}"])) for end in ("upper", "lower"))
        for size in (float(row["over"]) + 0.001, float(row["up_to"])):
            assert micrometers(size, fit) == listed, size


@pytest.mark.parametrize(
    ("size", "fit", "listed"),
    [
        (3, "P7", (-6, -16)),
        (8, "P7", (-9, -24)),
        (5, "N7", (-4, -16)),
        (8, "F7", (28, 13)),
        (8, "H10", (58, 0)),
        (70, "r6", (62, 43)),
        (45, "a11", (-320, -480)),
        (25, "D10", (149, 65)),
        (25, "d10", (-65, -149)),
        (1.3, "H13", (140, 0)),
    ],
)
def test_other_classes(size, fit, listed):
    assert micrometers(size, fit) == listed


def test_large_sizes_follow_the_standards_formula():
    edges = (500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
    for over, up_to in pairwise(edges):
        unit = 0.004 * (over * up_to) ** 0.5 + 2.1
        for grade, units in {5: 7, 6: 10, 7: 16, 8: 25, 9: 40, 10: 64, 11: 100, 13: 250}.items():
            assert 1000 * standard_tolerance(grade, up_to) == pytest.approx(units * unit, rel=0.06)
    assert standard_tolerance(9, 6000) == pytest.approx(0.040 * 26.1, rel=0.1)
    assert deviations(600, "F7") is None
