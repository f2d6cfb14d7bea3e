"""Each random design of each kind is sound and passes its mesh checks, or names a limit."""

import re

import pytest

import gearcad
from meshing import passing
from sweep import draw

LIMITS = (
    "come to a point|comes to a point|undercut|involute|collide|base circle|neighbor|mesh at no"
)


@pytest.mark.parametrize("seed", range(21))
def test_random_design(seed):
    try:
        passing(draw(seed))
    except gearcad.GearError as error:
        refusal = str(error)
    else:
        return
    assert re.search(LIMITS, refusal)
