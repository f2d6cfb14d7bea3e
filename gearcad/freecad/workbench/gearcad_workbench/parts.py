"""Put a design's solids into the document.

A design of one part holds the solid itself. Several parts are plain features that link to their
design, and share a Part container with it. Either can be the base of a PartDesign body.
"""

from __future__ import annotations

from typing import Any

import FreeCAD
import Part

from .errors import GearcadError

GROUP = "gearcad"


def add_property(feature: Any, kind: str, name: str, tooltip: str, mode: str = "ReadOnly") -> None:
    """Add a property that only the workbench changes."""
    feature.addProperty(f"App::Property{kind}", name, GROUP, tooltip)
    feature.setEditorMode(name, ["ReadOnly", mode])


def show_parts(design: Any, solids: dict[str, str], parts: list[dict[str, Any]]) -> None:
    """Replace the design's shapes. If a solid is not valid, raise `GearcadError` and change none.

    `solids` are BREP texts. Each part has a `name`, a `solid`'s name, a `matrix` and a `color`.
    """
    shapes = {name: _read_solid(name, text) for name, text in solids.items()}
    by_name = {part["name"]: part for part in parts}

    def pose(part: dict[str, Any]) -> Any:
        return FreeCAD.Placement(FreeCAD.Matrix(*part["matrix"])) * shapes[part["solid"]].Placement

    if len(parts) == 1 and pose(parts[0]).isIdentity() and not design.HasParts:
        design.Shape = shapes[parts[0]["solid"]]
        _paint(design, parts[0]["color"])
        return
    if not design.HasParts:
        _put_in_container(design)
    shown = {feature.PartName for feature in parts_of(design)}
    for name in by_name:
        if name not in shown:
            _add_part(design, name)
    for feature in parts_of(design):
        if part := by_name.get(feature.PartName):
            feature.Shape, feature.Pose = shapes[part["solid"]], pose(part)
            _paint(feature, part["color"])
        elif any(user != feature.getParentGeoFeatureGroup() for user in feature.InList):
            feature.Shape = Part.Shape()  # what is built on it fails, until the part is back
        else:
            design.Document.removeObject(feature.Name)


def place_parts(design: Any) -> None:
    """Move the parts with their design."""
    for feature in parts_of(design):
        feature.Placement = design.Placement * feature.Pose


def parts_of(design: Any) -> list[Any]:
    """The features that show the parts of a design with several."""
    users = {user.Name: user for user in design.InList if user.TypeId == "Part::Feature"}
    return [user for user in users.values() if getattr(user, "Design", None) == design]


def _read_solid(name: str, text: str) -> Any:
    shape = Part.Shape()
    shape.importBrepFromString(text, False)
    if len(shape.Solids) != 1 or not shape.isValid():
        raise GearcadError(f"FreeCAD does not read {name} as one valid solid; please report it")
    return shape.Solids[0]


def _put_in_container(design: Any) -> None:
    outer = design.getParentGeoFeatureGroup()
    container = design.Document.addObject("App::Part", "Gears")
    label, design.Label = design.Label, f"{design.Label} keys"
    container.Label = label
    if outer:
        outer.addObject(container)
    container.addObject(design)
    design.Shape, design.HasParts = Part.Shape(), True


def _add_part(design: Any, name: str) -> None:
    feature = design.Document.addObject("Part::Feature", "GearPart")
    add_property(feature, "LinkGlobal", "Design", "The object with the keys")
    add_property(feature, "String", "PartName", "Its name in gearcad's files")
    add_property(feature, "Placement", "Pose", "Its place in the design", "Hidden")
    feature.setEditorMode("Placement", ["ReadOnly"])
    feature.Label, feature.PartName, feature.Design = name, name, design
    if container := design.getParentGeoFeatureGroup():
        container.addObject(feature)


def _paint(feature: Any, color: list[float]) -> None:
    """Give a part gearcad's color once, so that a color of the user's stays."""
    if hasattr(feature, "PartColor"):
        return
    add_property(feature, "Color", "PartColor", "Its color in gearcad's files", "Hidden")
    feature.PartColor = tuple(color)
    if view := feature.ViewObject:
        # FreeCAD's usual lines would blacken the teeth.
        view.ShapeColor, view.LineWidth, view.PointSize = tuple(color), 1, 1
