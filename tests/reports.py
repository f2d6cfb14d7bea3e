"""Reports for the tests. Only the pairs are whole builds; the others get just their STL files."""

import json
import re

import gearcad
from designs import design_of, machine_of
from gearcad.report.page import write_report

TOLERANCE = 0.01

PAIR = {
    "name": "small pair",
    "pair": {"teeth": [19, 31], "module": 2, "face_width": 12, "shift": [0.3, -0.1], "bore": 10},
    "load": {"torque": 10, "speed": 1000},
}
COLLIDING = {
    "pair": {
        "teeth": [21, 51],
        "module": 4,
        "face_width": 40,
        "addendum": [1.18, 1.31],
        "dedendum": 1.25,
    }
}
STAGED = {
    "helical": {"pair": {"teeth": [12, 25], "module": 2, "face_width": 10, "helix_angle": -25}},
    "planetary": {"planetary": {"teeth": [18, 18, 54], "planets": 3, "module": 2, "face_width": 8}},
    "rack": {"rack": {"teeth": 12, "module": 2, "face_width": 8, "pinion": {"teeth": 19}}},
    "gearbox": {
        "gearbox": {"input_speed": 1200, "module": 2, "stages": [[[20, 40], [30, 30]], [[25, 35]]]}
    },
}


def built(design, folder):
    try:
        return gearcad.build(design, folder, tolerance=TOLERANCE)
    except gearcad.CheckError as error:
        return error.result


def staged(design, folder):
    from gearcad.solids.parts import make_body
    from gearcad.solids.triangles import triangulate

    result = gearcad.solve(design)
    result |= {"tolerance": TOLERANCE, "checks": [], "files": ["assembly.step"]}
    result.folder = folder
    machine = machine_of(result)
    (folder / "parts").mkdir()
    for part in machine.parts:
        mesh = triangulate(make_body(machine, part), TOLERANCE)
        mesh.export(folder / "parts" / f"{part.name}.stl")
    write_report(folder, design_of(result), result)
    return result


def page_of(result):
    return (result.folder / "report.html").read_text(encoding="utf-8")


def scene_in(result):
    return json.loads(re.search(r'id="scene">(.*?)</script>', page_of(result))[1])
