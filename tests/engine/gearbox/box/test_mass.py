import pytest

from boxes import train_of
from gearcad.solids.parts import make_body
from gearengine.gearbox.box.design import BoxRequest, design_box
from gearengine.gearbox.box.mass import part_mass


def test_masses_agree_with_the_volumes_of_the_solids():
    box = design_box(train_of([(14, 30), (20, 24)]), BoxRequest(3.0))
    parts = box.assembly.parts
    weighed = [7850e-9 * make_body(box.assembly, part).solid.Volume(1e-6) for part in parts]
    assert [part_mass(box.assembly, part) for part in parts] == pytest.approx(weighed, rel=1e-4)
    assert box.mass == pytest.approx(sum(weighed), rel=1e-4)
