"""The parametric object, whose properties are the keys of a design file."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import FreeCAD

from . import process
from .errors import GearcadError
from .parts import GROUP, add_property, place_parts, show_parts

ICON = str(Path(__file__).with_name("gear.svg"))

RESULTS = {
    "Error": "Why the shapes are still those of earlier keys; empty if they are up to date",
    "Warnings": "The limits that the design breaks, and other cautions",
    "Limits": "Whether the design meets its limits",
    "Strength": "The weakest element, and its reserve of load",
    "Meshes": "The center distance and contact ratio of each mesh",
    "Teeth": "The count and size of each set of teeth",
}
STATE = {
    "Kind": ("String", "The kind of design"),
    "Keys": ("String", "Each property's key, its blank value, and whether it is usual"),
    "Modelled": ("String", "The keys that the shapes were made from"),
    "HasParts": ("Bool", "Whether other objects show its solids"),
}


def insert(design: Any, document: Any = None) -> Any:
    """Add a design file, a template or a dict to a document, and return the object with its keys.

    Raises `GearcadError` if it is malformed. If it only cannot be met, the object shows why.
    """
    if isinstance(design, (str, os.PathLike)):
        design = str(Path(design).absolute() if Path(design).is_file() else design)
    found = process.ask("describe", design=design)
    document = document or FreeCAD.ActiveDocument or FreeCAD.newDocument()
    feature = document.addObject("Part::FeaturePython", "GearDesign")
    feature.Label = found["name"]
    _add_properties(feature, found["kind"], found["properties"])
    _make_parametric(feature)
    _show_keys(feature)
    document.recompute()
    if feature.HasParts:
        document.recompute()  # or the new parts stay marked as out of date
    return feature


def build(feature: Any, folder: str | os.PathLike[str]) -> Path:
    """Do what `gearcad build` does with an object's keys, and return the sub-folder of the files.

    Raises `GearcadError` if the design is refused, or a check fails.
    """
    label = ((feature.HasParts and feature.getParentGeoFeatureGroup()) or feature).Label
    built = process.ask(
        "build", **_request(feature), label=label, folder=str(Path(folder).absolute())
    )
    for note in built["notes"]:
        FreeCAD.Console.PrintMessage(f"{built['folder']}: {note}\n")
    return Path(built["folder"])


class Design:
    """The behavior of the object. Its state is all in properties, for undo and for saving."""

    def execute(self, feature: Any) -> None:
        try:
            request = _request(feature)
            if json.dumps(request) != feature.Modelled:
                model = process.ask("model", **request)
                feature.Modelled = ""  # should it fail halfway, the shapes are those of no keys
                _show(feature, model)
                feature.Modelled = json.dumps(request)
        except Exception as error:
            feature.Error = str(error)
            raise GearcadError(f"{error}. {feature.Label} keeps its last shapes") from None
        finally:
            place_parts(feature)
            _show_keys(feature)
        feature.Error = ""


class DesignView:
    """The object's icon."""

    def getIcon(self) -> str:
        return ICON


class ProxyRestorer:
    """Makes designs parametric again, after a FreeCAD without the workbench has saved them."""

    def slotRecomputedObject(self, feature: Any) -> None:
        if getattr(feature, "Proxy", True) is None and set(STATE) <= set(feature.PropertiesList):
            _make_parametric(feature)
            feature.recompute()


def _make_parametric(feature: Any) -> None:
    feature.Proxy = Design()
    if feature.ViewObject:
        feature.ViewObject.Proxy = DesignView()


def _add_properties(feature: Any, kind: str, properties: list[dict[str, Any]]) -> None:
    for found in properties:
        feature.addProperty(found["type"], found["name"], found["group"], found["tooltip"])
        if found["choices"]:
            setattr(feature, found["name"], found["choices"])
        setattr(feature, found["name"], found["value"])
    feature.addProperty("App::PropertyBool", "AllKeys", GROUP, "Also show the less usual keys")
    for name, tooltip in RESULTS.items():
        add_property(feature, "String", name, tooltip)
    for name, (property_kind, tooltip) in STATE.items():
        add_property(feature, property_kind, name, tooltip, "Hidden")
    feature.Kind = kind
    feature.Keys = json.dumps({p["name"]: [p["key"], p["blank"], p["usual"]] for p in properties})


def _request(feature: Any) -> dict[str, Any]:
    """The kind, and the value of each key that is not left out."""
    values = {key: value for _, key, value, _ in _keys(feature) if value is not None}
    return {"kind": feature.Kind, "values": values}


def _keys(feature: Any) -> Iterator[tuple[str, str, Any, bool]]:
    """Each key's property, its path, its value or None if left out, and whether it is usual."""
    for name, (key, blank, usual) in json.loads(feature.Keys).items():
        value = getattr(feature, name)
        yield name, key, None if value == blank else value, usual


def _show(feature: Any, model: dict[str, Any]) -> None:
    show_parts(feature, model["solids"], model["parts"])
    for name, text in model["figures"].items():
        setattr(feature, name, text)
    feature.Warnings = "; ".join(model["warnings"])
    for warning in model["warnings"]:
        FreeCAD.Console.PrintWarning(f"{feature.Label}: {warning}\n")


def _show_keys(feature: Any) -> None:
    """Hide the keys that are neither usual nor stated, unless all are asked for."""
    for name, _, value, usual in _keys(feature):
        is_shown = feature.AllKeys or usual or value is not None
        feature.setEditorMode(name, [] if is_shown else ["Hidden"])
