"""What the workbench can ask for. Each action returns what JSON can hold."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from io import BytesIO
from pathlib import Path
from typing import Any

import cadquery as cq
from OCP.BRepTools import BRepTools
from OCP.TopTools import TopTools_FormatVersion

from gearcad import building
from gearcad.display import Units
from gearcad.freecad.properties import design_data, properties_of
from gearcad.publishing.destination import kept_notes
from gearcad.report.verdict_text import VerdictText
from gearcad.solids.colors import part_color
from gearcad.solids.parts import make_body
from gearcad.solving import solve_source
from gearcad.spec.kinds import file_model, kind_of
from gearcad.spec.source import DesignInput, Source, name_from, read_design
from gearcad.spec.table import validate
from gearcad.spec.templates import template_summary, templates
from gearcad.writers.tree import Node, assembly_tree
from gearengine.design import Design
from gearengine.errors import InputError
from gearengine.gears.teeth import MeshData
from gearengine.machine.frame import Frame
from gearengine.progress import Progress


def list_templates(progress: Progress) -> dict[str, str]:
    """Each template's summary, by its name."""
    return {name: template_summary(name) for name in templates()}


def describe(progress: Progress, design: DesignInput) -> dict[str, Any]:
    """The name, kind and properties of a design file, a template or a dict."""
    source = read_design(design)
    if source.is_saved:
        raise InputError(
            "a saved result has no keys to change; insert its design file, or import its "
            "assembly.step"
        )
    properties = [asdict(found) for found in properties_of(source.data)]
    return {"name": source.name, "kind": kind_of(source.data), "properties": properties}


def model(progress: Progress, kind: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """A design's solids as BREP text, each use of one with its pose and color, and its figures."""
    design = solve_source(read_design(design_data(kind, values)), progress).design
    machine, solids = design.modelled, {}
    for number, part in enumerate(machine.parts, 1):
        progress(f"Modelling {part.name} ({number} of {len(machine.parts)})")
        solids[part.name] = _brep(make_body(machine, part).solid)
    parts = [
        {
            "name": use.name,
            "solid": use.part,
            "matrix": pose.matrix.ravel().tolist(),
            "color": part_color(machine, machine.part(use.part)),
        }
        for use, pose in _uses(assembly_tree(machine, design.name), Frame())
    ]
    warnings = [warning.text for warning in design.warnings]
    return {"solids": solids, "parts": parts, "figures": _figures(design), "warnings": warnings}


def build(
    progress: Progress, kind: str, values: Mapping[str, Any], label: str, folder: str
) -> dict[str, Any]:
    """Build checked files in a sub-folder. A design with no name is named after its `label`."""
    data = design_data(kind, values)
    validate(file_model(kind), data)  # before its name becomes a path
    name = Source(data, name_from(label)).name
    result = building.build(data | {"name": name}, Path(folder, name), progress=progress)
    notes = [f"All {len(result['checks'])} checks passed", *kept_notes(result.kept)]
    return {"folder": str(result.folder), "notes": notes}


ACTIONS: dict[str, Callable[..., object]] = {
    action.__name__: action for action in (list_templates, describe, model, build)
}


def _uses(node: Node, outer: Frame) -> Iterator[tuple[Node, Frame]]:
    """Each use of a part under a node, with its pose in the whole assembly."""
    pose = outer @ node.pose
    if node.part:
        yield node, pose
    for child in node.children:
        yield from _uses(child, pose)


def _brep(solid: cq.Solid) -> str:
    """In the oldest format, since FreeCAD's kernel may be older than gearcad's."""
    stream, oldest = BytesIO(), TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1
    BRepTools.Write_s(solid.wrapped, stream, False, False, oldest)
    return stream.getvalue().decode("ascii")


def _axes(mesh: MeshData, units: Units) -> str:
    """Their center distance; or their angle, if they meet."""
    if mesh.center_distance:
        return f"center distance {units.text(mesh.center_distance, 'mm')}"
    return f"shaft angle {mesh.shaft_angle:g}°"


def _figures(design: Design) -> dict[str, str]:
    """The texts of the object's read-only properties, by their names."""
    verdict, units = VerdictText.of(design), Units.of(design)
    sizes = (
        "{}: {} teeth, {} {:.6g}".format(name, data.teeth, *units.tooth_size(data.module))
        for name, data in design.teeth.items()
    )
    meshes = (
        f"{'/'.join(mesh.gears)}: {_axes(mesh, units)}, contact ratio {mesh.contact_ratio:.2f}"
        for mesh in design.meshes
    )
    return {
        "Teeth": "; ".join(sizes),
        "Meshes": "; ".join(meshes),
        "Strength": verdict.weakest,
        "Limits": f"{verdict.limits}: {verdict.broken}" if verdict.broken else verdict.limits,
    }
