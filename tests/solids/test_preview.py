"""The preview's triangles, against those of the solid that the kernel has cut."""

import pytest

from gearcad.solids.parts import make_body
from gearcad.solids.preview import preview_manifold
from gearcad.solids.triangles import triangulate
from gearcad.solving import solve_source
from gearcad.spec.source import Source

TOLERANCE = 0.002


def test_a_preview_has_the_cuts_of_its_solid():
    gear = {"teeth": 24, "module": 3, "face_width": 6, "bore": 8}
    gear |= {"web_thickness": 3, "web_holes": 4, "hub_diameter": 16, "hub_length": 8}
    machine = solve_source(Source({"gear": gear | {"set_screw": 3}})).design.machine
    [part] = machine.parts
    cut = triangulate(make_body(machine, part), TOLERANCE)
    preview = preview_manifold(machine, part, TOLERANCE)
    assert preview.genus() == 1 + 4 + 1  # the bore, the web's holes and the screw's
    assert preview.volume() == pytest.approx(cut.volume, abs=TOLERANCE * cut.area)
