import pytest

from boxes import train_of
from gearcad.solids.parts import make_body
from gearengine.machine.mass import part_mass
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.sizing import size_box


def test_masses_agree_with_the_volumes_of_the_solids():
    box = size_box(train_of([(14, 22), (18, 18)], [(18, 60)], module=3), BoxRequest(1.0))
    machine = box.machine
    names = ("shaft-1", "cluster-1", "stage-2-driven-60")
    small = {part.role: part for part in machine.parts if part.designation}
    for part in (*map(machine.part, names), *small.values()):
        weighed = 7850e-9 * make_body(machine, part).solid.Volume(1e-6)
        assert part_mass(machine, part) == pytest.approx(weighed, rel=1e-4)
    placed = [machine.part(placement.part) for placement in machine.placements]
    assert box.mass == pytest.approx(sum(part_mass(machine, part) for part in placed))
