"""A housing in the report: how it stands, how it is cut open, what moves, and its chapter."""

from dataclasses import replace

import numpy as np
import pytest
from lxml import html

from gearcad.checks.polyhedron import Polyhedron, transformed
from gearcad.display import Units, upright_frame
from gearcad.report.page.cutaway import cut_open
from gearcad.report.page.housing import housing_chapter
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Prism, rectangle, volume
from housed_box import meshes, solved
from reports import TILT, page_of, scene_in, tilted


def pose_in(scene, name, position):
    index = [placement["name"] for placement in scene["placements"]].index(name)
    pose = scene["positions"][position]["poses"][index] or scene["positions"][0]["poses"][index]
    return np.reshape(pose["matrix"], (4, 4)).T


def facts(chapter):
    rows = (row.cells for table in chapter.tables if not table.header for row in table.rows)
    return {label: text.split() for label, text in rows}


def test_the_quick_meshes_have_the_volume_of_their_prisms():
    for name, mesh in meshes().items():
        if (part := solved().design.machine.part(name)).role in ("housing", "fork", "lever"):
            assert mesh.volume == pytest.approx(volume(part.prisms), rel=0.02), name


def test_the_unit_stands_on_its_feet(housed):
    scene = scene_in(housed)
    base = transformed(pose_in(scene, "housing-base", 0), meshes()["housing-base"].vertices)
    feet = np.array(housed["housing"]["feet"]["holes"])
    assert feet @ scene["axes"][1] == pytest.approx((base @ scene["axes"][1]).min())


def test_the_view_turns_with_a_tilted_housing():
    design = solved().design
    housing = replace(design.housing, up=tuple(TILT.matrix[:3, :3] @ design.housing.up))
    turned = upright_frame(replace(tilted(design), housing=housing))
    assert turned.matrix[:3, :3] == pytest.approx((TILT @ upright_frame(design)).matrix[:3, :3])


def test_the_cut_takes_a_quarter_and_leaves_closed_shapes():
    design = solved().design
    machine, upright = design.machine, upright_frame(design)
    shapes = {name: Polyhedron(mesh.vertices, mesh.faces) for name, mesh in meshes().items()}
    cutaway, made = cut_open(machine, upright, shapes)
    corner = Frame(cutaway.corner, upright.x_axis, upright.z_axis)
    quarter = Prism.around("cut", corner, rectangle((-999, 999), (0, 999)), 0, 999).cut()
    for name in ("housing-base", "housing-top"):
        pose = machine.pose(name, machine.shown_position)
        left = volume([*machine.part(name).prisms, quarter.placed(pose.inverse)])
        assert made[cutaway.shapes[name]].manifold.volume() == pytest.approx(left, rel=0.03)
    assert "" in cutaway.shapes.values()
    assert cutaway.shapes.keys().isdisjoint({"fork-1", "lever-1", "crank-1", "rod-1", "shaft-1"})


def test_the_fork_and_its_detent_go_with_the_cluster_and_the_crank_with_them(housed):
    scene, (shifter,) = scene_in(housed), housed["housing"]["shifters"]
    first, second = (one["slides"].get("cluster-1", 0) for one in housed["assembly"]["positions"])
    assert abs(second - first) > 10
    for name in (shifter["fork"], shifter["detent"]):
        moved = pose_in(scene, name, 1) - pose_in(scene, name, 0)
        assert moved[:3, 3] == pytest.approx([0, 0, second - first])
    (pin,) = (one for one in solved().design.machine.part("crank-1").prisms if one.name == "pin")
    before, after = (transformed(pose_in(scene, "crank-1", n), pin.frame.origin) for n in (0, 1))
    assert after - before == pytest.approx([0, 0, second - first], abs=1e-6)


def test_the_chapter_tells_the_stops_and_every_step(housed):
    (chapter,) = html.fromstring(page_of(housed)).xpath("//section[h2='Housing']")
    stops, steps = (
        [
            [cell.text_content() for cell in row]
            for row in chapter.xpath(f".//div[h3='{title}']//tr")
        ]
        for title in ("The stops that give each speed", "Order of assembly")
    )
    slow, fast = (one["slides"].get("cluster-1", 0) for one in housed["assembly"]["positions"])
    assert stops == [["rpm", "600", "1200"], ["lever-1", *("12" if slow < fast else "21")]]
    assert [row[1] for row in steps[1:]] == [s["text"] for s in housed["housing"]["assembly_order"]]
    assert ["housing-top", "housing-base", "above"] in [row[2:] for row in steps]


@pytest.mark.parametrize(
    ("label", "unit", "size"),
    [("Quantity", "qt", 0.946353), ("Cooling surface", "ft²", 0.092903), ("Thickness", "in", 25.4)],
)
def test_the_chapter_in_inches(label, unit, size):
    design = solved().design
    metric, inch = (facts(housing_chapter(design, design.housing, Units(i))) for i in (False, True))
    assert inch[label][1] == unit
    assert float(inch[label][0]) * size == pytest.approx(float(metric[label][0]), rel=0.01)


def test_every_number_of_the_chapter_has_a_unit():
    design = solved().design
    listed = facts(housing_chapter(design, design.housing, Units()))
    bare = {label for label, words in listed.items() if words[-1][0].isdigit()}
    assert bare == {"Holes", "Position"}
