"""A result holds all of its design, fits its schema, and says where every part is."""

import json
from dataclasses import replace
from functools import cache

import jsonschema
import numpy as np
import pytest
import trimesh
from typer.testing import CliRunner

import gearcad
from gearcad.cli import app
from gearcad.solving import open_saved, solve_source
from gearcad.spec.source import Source, read_design
from gearcad.spec.templates import templates
from gearcad.storage.writing import result_of


@cache
def solved(template):
    return solve_source(read_design(template))


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(CliRunner().invoke(app, ["schema", "--result"]).output)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("template", templates())
def test_every_templates_result_fits_the_schema(template, validator):
    validator.validate(json.loads(solved(template).result.to_json()))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("gears", 0, "tip_diameter"), "92"),
        (("meshes", 0, "rating", "S_H"), "high"),
        (("gearbox", "torsion", 0, "frequencies"), 50),
        (("shafts", 0, "assembly_order", 0, "from"), "above"),
        (("assembly", "parts", 0, "sections"), None),
        (("assembly", "poses", "shaft-1", "matrix", 3), [0, 0, 1]),
    ],
)
def test_the_schema_refuses_a_wrong_value(path, value, validator):
    result = holder = json.loads(solved("drill-6").result.to_json())
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    assert not validator.is_valid(result)


@pytest.mark.parametrize("template", templates())
def test_a_saved_design_is_the_design_that_was_solved(template):
    design, result = solved(template)
    opened = open_saved(Source(json.loads(result.to_json()))).design
    assert result_of(opened) == result
    assert (opened.teeth, opened.ratings) == (design.teeth, design.ratings)
    if design.machine:
        assert replace(opened.machine, parts=design.machine.parts) == design.machine
    for saved, case in zip(opened.load_cases, design.load_cases, strict=True):
        assert saved.speeds == pytest.approx(case.speeds)
        assert saved.output_torque == pytest.approx(case.output_torque)


@pytest.mark.parametrize(
    ("design", "speed"),
    [
        ({"planetary": {"teeth": [18, 18, 54], "module": 1, "face_width": 4}}, None),
        ({"rack": {"teeth": 9, "module": 1, "face_width": 5, "pinion": {"teeth": 18}}}, None),
        ({"gearbox": {"input_speed": 900, "module": 1, "stages": [[[20, 40], [30, 30]]]}}, 2),
    ],
    ids=["planetary", "rack", "gearbox"],
)
def test_poses_put_each_stl_where_the_step_assembly_has_it(design, speed, tmp_path, validator):
    import cadquery as cq

    result = gearcad.build(design, tmp_path, tolerance=0.02, speed=speed)
    validator.validate(json.loads((tmp_path / "design.json").read_bytes()))
    poses, found = result["assembly"]["poses"], {}
    for shape, path, location, _ in cq.Assembly.load(str(tmp_path / "assembly.step")):
        found[path.rpartition("/")[2]] = [v.toTuple() for v in shape.moved(location).Vertices()]
    assert found.keys() == poses.keys()
    for name, pose in poses.items():
        mesh = trimesh.load(tmp_path / "parts" / f"{pose['part']}.stl")
        distances, _ = mesh.apply_transform(np.array(pose["matrix"])).kdtree.query(found[name])
        assert distances.max() < 1e-3
