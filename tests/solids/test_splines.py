"""A splined shaft that is made from its faces is the one that a boolean cuts."""

import math

import cadquery as cq
import pytest

from gearcad.solids import parts
from gearcad.solids.booleans import cut
from gearcad.solids.triangles import triangulate
from gearcad.solids.walls import enclosed_solid
from gearcad.writers.step import write_part
from gearengine.machine.model import lone_part
from gearengine.machine.parts import Fillet, Part, Round, Splines


def splined(length=8, chamfers=(0, 0), diameter=22, count=6):
    return Round(diameter, length, chamfers, Splines(count, 18, diameter, 5))


FROM_FACES = {
    "both ends open": [splined()],
    "a thin neck and a shoulder": [Round(15, 3), splined(chamfers=(0.5, 0)), Round(30, 3)],
    "a chamfer below the floor": [splined(chamfers=(3, 0))],
    "a chamfer down to the floor": [splined(chamfers=(0, 2)), Round(12, 3)],
    "a circlip's groove": [splined(3), splined(1, diameter=20), splined(3)],
    "fillets above the floor": [
        Round(17, 5, fillets=(None, Fillet(1.0))),
        splined(),
        Round(17, 5, fillets=(Fillet(1.2, 0.2, 2.5), None)),
    ],
}
BY_BOOLEAN = {
    "a plain length as thick": [splined(), Round(22, 3)],
    "a step between floor and crest": [Round(20, 3), splined()],
    "a groove below the floor": [splined(3), splined(1, diameter=17), splined(3)],
    "five ribs": [splined(count=5)],
}


def body_of(sections):
    part = Part("shaft", "shaft", tuple(sections))
    return part, parts.make_body(lone_part(part, {}), part)


def volume(solid):
    return solid.Volume(tol=1e-9)


@pytest.mark.parametrize("case", FROM_FACES)
def test_the_solid_is_the_booleans_and_reads_back(case, monkeypatch, tmp_path):
    monkeypatch.delattr(parts, "cut")
    part, body = body_of(FROM_FACES[case])
    tools = parts.cutting_tools(lone_part(part, {}), part, body.walls)
    expected = volume(cut(enclosed_solid(body.walls), tools))
    write_part(body.solid, "shaft", tmp_path / "shaft.step")
    for solid in (body.solid, cq.importers.importStep(str(tmp_path / "shaft.step")).val()):
        assert solid.isValid()
        assert volume(solid) == pytest.approx(expected, rel=1e-7)
    assert triangulate(body, 0.02).is_volume


@pytest.mark.parametrize("case", ["both ends open", *BY_BOOLEAN])
def test_the_volume_is_that_of_the_sections(case):
    def area(section):
        radius = section.diameter / 2
        if not section.splines or radius < 9:
            return math.pi * radius**2

        def strip(r):
            """Of a disk, on one side of its center and within a rib's width."""
            return 2.5 * math.sqrt(r**2 - 2.5**2) + r**2 * math.asin(2.5 / r)

        return math.pi * 9**2 + section.splines.count * (strip(radius) - strip(9))

    sections = (FROM_FACES | BY_BOOLEAN)[case]
    solid = body_of(sections)[1].solid
    assert solid.isValid()
    assert volume(solid) == pytest.approx(sum(area(s) * s.length for s in sections), rel=1e-7)
