"""What a user does in FreeCAD. This file runs there; each line of input calls a function."""

import json
import math
import os
import sys
import traceback
from contextlib import contextmanager, suppress

import FreeCAD
import Part
from FreeCAD import Vector

with suppress(ImportError):
    from gearcad_workbench import GearcadError, build, insert, process

GEAR = {"gear": {"teeth": 18, "module": 2, "face_width": 5}}
PAIR = {"pair": {"teeth": [18, 20], "module": 2, "face_width": 5}}
RACK = {"rack": {"teeth": 8, "module": 2, "face_width": 5}}


def close(value, expected, tolerance=1e-6):
    assert math.isclose(value, expected, abs_tol=tolerance), (value, expected)


def tip_diameter(feature):
    center = feature.Placement.Base
    return 2 * max(math.hypot(v.X - center.x, v.Y - center.y) for v in feature.Shape.Vertexes)


def labelled(label):
    (feature,) = FreeCAD.ActiveDocument.getObjectsByLabel(label)
    return feature


def labels():
    return {f.Label for f in FreeCAD.ActiveDocument.Objects if f.isDerivedFrom("Part::Feature")}


def change(feature, **values):
    feature.Document.openTransaction("change")
    for name, value in values.items():
        setattr(feature, name, value)
    feature.Document.recompute()
    feature.Document.commitTransaction()


def refusal(function, *arguments):
    try:
        function(*arguments)
    except GearcadError as error:
        return str(error)
    raise AssertionError("it was not refused")


def drilled_body(base):
    """A PartDesign body on a gear, with a hole of 4 mm through it."""
    body = base.Document.addObject("PartDesign::Body", "Body")
    if container := base.getParentGeoFeatureGroup():
        container.addObject(body)
    body.BaseFeature = base
    body.setExpression("Placement", f"{base.Name}.Placement")
    hole = base.Document.addObject("PartDesign::SubtractiveCylinder", "Hole")
    body.addObject(hole)
    hole.Radius, hole.Height = 2, 100
    hole.Placement.Base = Vector(8, 0, -50)
    base.Document.recompute()
    return body


@contextmanager
def gearcad_as(command):
    """Within the block, the workbench starts this command instead of gearcad."""
    warm, settings = process._process, process.SETTINGS.read_text()
    process._process = None
    process.SETTINGS.write_text(json.dumps(json.loads(settings) | {"command": command}))
    try:
        yield
    finally:
        process.stop()
        process._process = warm
        process.SETTINGS.write_text(settings)


def solids():
    """Each solid of the document, by its label."""
    return {
        f.Label: {
            "is_valid": f.Shape.ShapeType == "Solid" and f.Shape.isValid(),
            "corners": [list(vertex.Point) for vertex in f.Shape.Vertexes],
            "color": f.PartColor[:3],
        }
        for f in map(labelled, labels())
        if not f.Shape.isNull()
    }


def inserted(design):
    assert insert(design).isValid()
    return solids()


def saved(path):
    insert(GEAR), insert(PAIR)
    FreeCAD.ActiveDocument.saveAs(path)
    return solids()


def opened_without_the_workbench(path):
    assert "insert" not in globals()
    document = FreeCAD.openDocument(path)
    for feature in document.Objects:
        feature.touch()
    document.recompute()
    document.save()
    return solids()


def opened_without_gearcad(path):
    with gearcad_as([path + ".missing"]):
        FreeCAD.openDocument(path)
        gear = labelled("gear")
        change(gear, Placement=FreeCAD.Placement(Vector(0, 0, 9), FreeCAD.Rotation()))
        assert gear.isValid()
        change(gear, gear_teeth=19)
        assert "cannot start gearcad" in gear.Error
        close(tip_diameter(gear), 40)
    change(gear, gear_teeth=20)
    close(tip_diameter(gear), 44)
    change(labelled("pair keys"), pair_teeth="[18, 21]")
    close(tip_diameter(labelled("wheel")), 46)


def built(folder):
    gear = insert(GEAR)
    change(gear, Label="my gear", gear_bore="8")
    path = build(gear, folder)
    change(gear, design_name="../elsewhere")
    assert "names the output folder" in refusal(build, gear, folder)
    return str(path)


def check_a_changed_key_changes_the_gear():
    gear = insert(GEAR)
    warm = process.start()
    close(tip_diameter(gear), 2 * (18 + 2))
    change(gear, gear_teeth=20, gear_shift="0.125", gear_face_width="0.25 in")
    close(tip_diameter(gear), 2 * (20 + 2 + 2 * 0.125))
    close(max(vertex.Z for vertex in gear.Shape.Vertexes), 6.35)
    change(gear, gear_module="", gear_diametral_pitch="10", gear_shift="")
    close(tip_diameter(gear), 2.54 * (20 + 2))
    assert gear.Teeth == "gear: 20 teeth, module 2.54"
    assert process.start() is warm


def check_a_failure_keeps_the_shape_and_says_why():
    gear = insert(GEAR)
    change(gear, gear_teeth=2)
    assert not gear.isValid()
    assert gear.Error.startswith("gear.teeth = 2: must be")
    assert gear.Error in gear.getStatusString()
    close(tip_diameter(gear), 40)
    change(gear, gear_teeth=10)
    assert gear.isValid()
    assert not gear.Error
    assert "undercut" in gear.Warnings
    assert "broken" in gear.Limits


def check_a_malformed_design_inserts_nothing():
    assert "did you mean spur-gear" in refusal(insert, "spur-gaer")
    assert "did you mean teeth" in refusal(insert, {"gear": {"teth": 20}})
    assert "saved result" in refusal(insert, {"format": 1, "kind": "gear"})
    assert not FreeCAD.ActiveDocument.Objects


def check_a_body_follows_its_gear():
    gear, pair = insert(GEAR), insert(PAIR)
    bases = (gear, labelled("wheel"))
    bodies = [drilled_body(base) for base in bases]
    gear.gear_face_width = "7"
    change(pair, pair_face_width="7", pair_teeth="[18, 21]")
    for base, body in zip(bases, bodies, strict=True):
        assert body.Shape.isValid()
        close(body.Shape.BoundBox.Center.distanceToPoint(base.Shape.BoundBox.Center), 0)
        close(base.Shape.Volume - body.Shape.Volume, math.pi * 2**2 * 7, 0.01)


def check_the_parts_of_a_pair_stay_in_mesh():
    pair = insert(PAIR)
    assert all(feature.State == ["Up-to-date"] for feature in pair.InList)
    change(pair, pair_teeth="[18, 23]")
    assert "center distance 41.000 mm" in pair.Meshes
    change(pair, Placement=FreeCAD.Placement(Vector(5, 0, 0), FreeCAD.Rotation(90, 0, 0)))
    close((labelled("pinion").Placement.Base - Vector(5, 0, 0)).Length, 0)
    close((labelled("wheel").Placement.Base - Vector(5, 18 + 23, 0)).Length, 0)


def check_parts_come_and_go_and_undo_follows():
    document, rack = FreeCAD.ActiveDocument, insert(RACK)
    document.UndoMode = 1
    change(rack, rack_pinion_teeth=18)
    assert labels() == {"rack keys", "rack001", "pinion"}
    change(rack, rack_pinion_teeth=0)
    assert labels() == {"rack keys", "rack001"}
    document.undo()
    close(tip_diameter(labelled("pinion")), 40)
    document.undo()
    document.recompute()
    assert labels() == {"rack"}
    assert rack.Shape.Solids


def check_a_part_in_use_is_emptied_and_not_deleted():
    rack = insert({"rack": RACK["rack"] | {"pinion": {"teeth": 18}}})
    body = drilled_body(labelled("pinion"))
    change(rack, rack_pinion_teeth=0)
    assert labelled("pinion").Shape.isNull()
    assert not all(feature.isValid() for feature in body.Group)
    change(rack, rack_pinion_teeth=20)
    assert all(feature.isValid() for feature in body.Group)


def check_a_formula_keeps_its_digits():
    gear = insert(GEAR)
    sizes = gear.Document.addObject("Part::Box", "Sizes")
    sizes.Length = 1.23456789
    gear.setExpression("gear_module", "Sizes.Length")
    change(gear)
    assert not gear.isValid(), "FreeCAD must refuse to round a quantity into a text"
    gear.setExpression("gear_module", "str(Sizes.Length)")
    change(gear)
    close(tip_diameter(gear), 20 * 1.23456789)


def check_unusual_keys_show_when_stated_or_asked_for():
    gear = insert({"gear": GEAR["gear"] | {"addendum": 0.9}})
    names = ("gear_bore", "gear_addendum", "gear_crowning")
    assert [gear.getEditorMode(name) for name in names] == [[], [], ["Hidden"]]
    change(gear, AllKeys=True)
    assert [gear.getEditorMode(name) for name in names] == [[], [], []]


def check_a_process_that_ends_is_reported_and_replaced():
    gear, (python, *arguments, _) = (
        insert(GEAR),
        json.loads(process.SETTINGS.read_text())["command"],
    )
    with gearcad_as([python, "-c", "import os; input(); os._exit(9)"]):
        change(gear, gear_teeth=19)
        assert gear.Error == "gearcad stopped: its exit status was 9"
    with gearcad_as([python, *arguments, "0.0"]):
        change(gear, gear_teeth=20)
        assert "the workbench is of version 0.0" in gear.Error
    close(tip_diameter(gear), 40)


def check_a_solid_that_is_not_valid_is_refused():
    from gearcad_workbench.parts import show_parts

    gear, open_box = insert(GEAR), Part.Solid(Part.Shell(Part.makeBox(1, 1, 1).Faces[:5]))
    assert "valid solid" in refusal(show_parts, gear, {"gear": open_box.exportBrepToString()}, [])
    close(tip_diameter(gear), 40)


for line in sys.stdin:
    name, *arguments = json.loads(line)
    FreeCAD.newDocument()
    try:
        reply = [globals()[name](*arguments), ""]
    except Exception:
        reply = [None, traceback.format_exc()]
    for document in FreeCAD.listDocuments():
        FreeCAD.closeDocument(document)
    with os.fdopen(os.dup(1), "w") as replies:
        print(f"\nreply: {json.dumps(reply)}", file=replies)
