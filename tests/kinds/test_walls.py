"""Shafts that fit a housing, judged from the result alone."""

import math
import random
from functools import cache
from itertools import combinations, pairwise

import pytest

import gearcad
from boxes import cylinders, random_design, travel
from designs import bare, design_of, machine_of
from gearengine.elements.shafts.ends import end_beyond, motor_shaft, standard_ends
from gearengine.machine.parts import Toothed
from gearengine.tables import read_table

TWO_STAGES = {"input_speed": 1450, "stages": [[[23, 37], [28, 32]], [[21, 44], [25, 40], [30, 35]]]}
PAIR = {"teeth": [21, 68], "module": 2.5, "face_width": 32, "helix_angle": 12}
SMALL_PAIR = {"teeth": [20, 22], "module": 1.25, "face_width": 12}
MOTOR = {"power": 7.5, "speed": 1450}
DESIGNS = {
    "lathe-18": bare("lathe-18"),
    "tapered": {"gearbox": TWO_STAGES, "load": {"power": 7.5}, "shafts": {"bearings": "tapered"}},
    "no third bearing": {
        "gearbox": TWO_STAGES,
        "load": {"power": 4},
        "shafts": {"middle_bearings": False},
    },
    "pair": {"pair": PAIR, "load": MOTOR, "shafts": {"bearings": "cylindrical"}},
} | {f"seed {seed}": random_design(random.Random(seed)) for seed in (1, 2, 3, 4, 7, 9, 11, 12)}


@cache
def solved(name):
    return gearcad.solve(DESIGNS[name])


@pytest.fixture(params=DESIGNS)
def result(request):
    return solved(request.param)


def span(machine, name):
    own = cylinders(machine, machine.placement(name))
    return own[0][0], own[-1][1]


def section_at(machine, name, z):
    placement = machine.placement(name)
    spans = machine.spans(machine.part(placement.part))
    return next((one for one, start, end in spans if start <= z - placement.z < end), None)


def limits(result, name):
    return [limit for limit in result["limits"] if limit["name"] == name]


def test_every_bearing_is_in_a_wall_that_no_gear_enters(result):
    machine, walls = machine_of(result), {wall["name"]: wall for wall in result["walls"]}
    assert list(walls) in (["lower", "upper"], ["lower", "middle", "upper"])
    for bearing in (one for shaft in result["shafts"] for one in shaft["bearings"]):
        wall, (start, end) = walls[bearing["wall"]], span(machine, bearing["name"])
        assert wall["start"] - 1e-6 <= start < end <= wall["end"] + 1e-6
        (bore,) = (one for one in wall["bores"] if one.get("bearing") == bearing["name"])
        placement = machine.placement(bearing["name"])
        assert bore["diameter"] == 2 * cylinders(machine, placement)[0][2]
        assert (bore["x"], bore["y"]) == pytest.approx(machine.frame(placement.member).origin[:2])
    chambers = [(below["end"], above["start"]) for below, above in pairwise(walls.values())]
    for placement in machine.placements:
        is_hub = machine.part(placement.part).role in ("gear", "cluster")
        slides = travel(machine, placement.name)
        for start, end, _, gear in cylinders(machine, placement):
            if is_hub or gear:
                low, high = start + slides[0] - 8 + 1e-6, end + slides[-1] + 8 - 1e-6
                assert any(first <= low and high <= last for first, last in chambers)


def test_walls_keep_metal_between_their_bores_and_let_every_shaft_pass(result):
    machine = machine_of(result)
    for wall in result["walls"]:
        for a, b in combinations(wall["bores"], 2):
            distance = math.hypot(a["x"] - b["x"], a["y"] - b["y"])
            assert distance - (a["diameter"] + b["diameter"]) / 2 >= 4 - 1e-6
        openings = {bore["shaft"]: bore["diameter"] for bore in wall["bores"]}
        for placement in machine.placements:
            for start, end, radius, _ in cylinders(machine, placement):
                if start < wall["end"] and end > wall["start"]:
                    assert 2 * radius <= openings[f"shaft-{placement.member + 1}"]


def test_each_bearing_has_a_round_seat_and_an_unbroken_shoulder(result):
    machine = machine_of(result)
    for member, shaft in enumerate(result["shafts"]):
        spacers = [
            one.name
            for one in machine.placements
            if one.member == member and machine.part(one.part).role == "spacer"
        ]
        for bearing in shaft["bearings"]:
            bore = machine.part(machine.placement(bearing["name"]).part).bore
            start, end = span(machine, bearing["name"])
            for z in (start + 0.01, end - 0.01):
                names = [shaft["name"]] if bearing["seat"] == "shaft" else spacers
                (seat,) = filter(None, (section_at(machine, name, z) for name in names))
                assert (seat.diameter, seat.splines) == (bore.diameter, None)
            beside = [
                section_at(machine, name, z)
                for name in (shaft["name"], *spacers)
                for z in (start - 0.01, end + 0.01)
            ]
            solid = [s.splines.minor_diameter if s.splines else s.diameter for s in beside if s]
            assert max(solid) >= bore.diameter + 4 * bore.chamfer


def test_a_sleeve_is_used_only_where_a_seat_would_trap_a_hub():
    result = solved("lathe-18")
    machine, seats = machine_of(result), {}
    for shaft in result["shafts"][1:3]:
        has_teeth = any(isinstance(one, Toothed) for one in machine.part(shaft["name"]).sections)
        seats[has_teeth] = shaft["bearings"][1]["seat"]
    assert seats == {False: "shaft", True: "sleeve"}


def test_the_spline_cutter_runs_out_before_anything_higher(result):
    machine = machine_of(result)
    for shaft in result["shafts"]:
        sections = machine.part(shaft["name"]).sections
        for ribs, beyond in (*pairwise(sections), *pairwise(sections[::-1])):
            if getattr(ribs, "splines", None) and not getattr(beyond, "splines", None):
                assert beyond.diameter < ribs.splines.minor_diameter
                assert beyond.length >= 5


def test_each_shaft_is_located_once_from_an_end_wall_and_can_grow(result):
    for shaft in result["shafts"]:
        low, *_, high = shaft["bearings"]
        rings = {one["outer_ring"]: one for one in (low, high)}
        if shaft["bearing_arrangement"] == "locating and free":
            assert set(rings) == {"held", "free"}
            assert [one for one in shaft["bearings"] if one["locating"]] == [rings["held"]]
        else:
            assert set(rings) == {"adjusted", "stopped"}
        assert rings.get("held", rings.get("adjusted"))["wall"] != "middle"
        growth = 11.5e-6 * 20 * (high["z"] - low["z"])
        assert growth <= shaft["end_play"] + 1e-9 < growth + 0.021


def test_the_ends_are_standard_and_stand_out_of_an_end_wall_with_a_shoulder(result):
    machine = machine_of(result)
    for shaft in (result["shafts"][0], result["shafts"][-1]):
        way = 1 if shaft["keyed_end"] == "-z" else -1
        end, land, *_ = machine.part(shaft["name"]).sections[::way]
        assert (end.diameter, end.length) == (shaft["end_diameter"], shaft["end_length"])
        assert (end.diameter, end.length) in standard_ends()
        assert land.diameter - end.diameter >= 3
        wall, (bottom, top) = result["walls"][::way][0], span(machine, shaft["name"])
        for_a_seal = wall["start"] - bottom if way > 0 else top - wall["end"]
        assert for_a_seal - end.length >= 15


def test_the_standard_ends_include_those_of_motors():
    motors = read_table("gearengine.elements.shafts", "iec_motor_shafts")
    assert {(float(row["d"]), float(row["l"])) for row in motors} <= set(standard_ends())
    assert [end_beyond(journal).diameter for journal in (10, 20, 25, 45, 110)] == [
        7,
        16,
        20,
        40,
        100,
    ]


@pytest.mark.parametrize(
    ("power", "speed", "diameter"),
    [(0.75, 1400, 19), (7.5, 1450, 38), (4, 960, 38), (55, 2950, 60), (900, 1480, 80)],
)
def test_the_shaft_of_an_iec_motor(power, speed, diameter):
    assert motor_shaft(power, speed) == diameter


def test_a_directly_driven_input_suits_its_motor():
    sized = {"pair": {}, "optimize": {"goal": "size", "ratio": 3}, "load": MOTOR, "shafts": {}}
    for result in (solved("lathe-18"), solved("pair"), gearcad.solve(sized)):
        assert result["shafts"][0]["end_diameter"] >= 0.7 * 38
    box = {"input_speed": 1450, "stages": [[[21, 68]]], "belt": 1}
    belted = gearcad.solve({"gearbox": box, "load": {"power": 7.5}})
    assert belted["shafts"][0]["end_diameter"] < 0.7 * 38


def test_stated_gears_keep_a_thin_input_with_a_warning_and_a_stated_bore_without():
    pair = PAIR | {"teeth": [17, 68], "module": 2}
    thin = gearcad.solve({"pair": pair, "load": MOTOR, "shafts": {}})
    bored = gearcad.solve({"pair": PAIR | {"bore": [25, 0]}, "load": MOTOR, "shafts": {}})
    assert max(one["shafts"][0]["end_diameter"] for one in (thin, bored)) < 0.7 * 38
    assert any("IEC motor of this power 38 mm" in text for text in thin["warnings"])
    assert bored["warnings"] == []


def test_bearings_too_close_for_one_plane_are_staggered_and_break_a_limit():
    result = gearcad.solve({"pair": SMALL_PAIR, "shafts": {}})
    machine, broken = machine_of(result), limits(result, "metal between bearing bores")
    assert [(limit["value"], limit["met"]) for limit in broken] == [(26.25 - 26, False)] * 2
    for wall in result["walls"]:
        first, second = sorted(span(machine, bore["bearing"]) for bore in wall["bores"])
        assert wall["start"] <= first[0] < first[1] < second[0] < second[1] <= wall["end"]


def test_a_search_takes_more_teeth_for_its_bearings_and_staggers_them_only_if_it_must():
    design = {"gearbox": {"input_speed": 1400, "speeds": [1400], "shafts": 2, "module": 1.25}}
    free = gearcad.solve(design | {"limits": {"teeth": [21, 60]}})
    tight = gearcad.solve(design | {"limits": {"teeth": [21, 22]}})
    assert free["gearbox"]["stages"][0]["center_distance"] >= 26 + 4
    assert [limit["met"] for limit in limits(tight, "metal between bearing bores")] == [False] * 2


@pytest.mark.parametrize(("tolerance_class", "finish"), [(7, "shaped"), (6, "ground")])
def test_grooves_leave_room_for_the_tool_that_the_class_needs(tolerance_class, finish):
    box = {"input_speed": 1450, "stages": [[[24, 48], [36, 36]]], "module": 3}
    result = gearcad.solve({"gearbox": box, "rating": {"tolerance_class": tolerance_class}})
    machine = machine_of(result)
    assert [one["finish"] for one in result["gearbox"]["mountings"]] == [finish]
    first, second = (one for one in cylinders(machine, machine.placement("cluster-1")) if one[3])
    small, large = sorted((first, second), key=lambda one: one[2])
    # A wheel of 100 mm in the smaller gear's roots, with its axis over that gear's face.
    above = float(machine.gears[small[3]].root_diameter) / 2 + 50 - large[2]
    groove = second[0] - first[1]
    assert groove >= 6
    assert (math.hypot(groove, above) > 50) == (finish == "ground")


def test_a_lathe_has_few_kinds_of_small_parts_and_its_walls_are_saved():
    result = solved("lathe-18")
    roles = [part.role for part in machine_of(result).parts]
    assert max(map(roles.count, ("bearing", "spacer", "circlip"))) <= 5
    assert [wall.end for wall in design_of(result).walls] == [w["end"] for w in result["walls"]]
