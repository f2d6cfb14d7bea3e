"""STEP files, in millimeters, whose bytes do not depend on when they were written."""

import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

import cadquery as cq
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from gearcad.writers.colors import part_color
from gearcad.writers.tree import Node, assembly_tree
from gearengine.assembly.model import Assembly

TIMESTAMP = b"2000-01-01T00:00:00"
STYLES = b"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION("
REFERENCE = re.compile(rb"#(\d+)")


def write_part(solid: cq.Solid, name: str, path: Path) -> None:
    solid.exportStep(str(path))
    _settle(path, name)


def write_assembly(
    assembly: Assembly, solids: Mapping[str, cq.Solid], name: str, path: Path
) -> None:
    """Each part is stored once under its own name; its uses carry their labels.

    CadQuery's own export would name a repeated part after its first use.
    """
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colors = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    products = {}
    for part in assembly.parts:
        products[part.name] = _named(shapes.AddShape(solids[part.name].wrapped, False), part.name)
        color = cq.Color(*part_color(assembly, part))
        colors.SetColor(products[part.name], color.wrapped, XCAFDoc_ColorSurf)

    def product(node: Node) -> Any:
        if node.part:
            return products[node.part]
        group = _named(shapes.NewShape(), node.name)
        for child in node.children:
            _named(shapes.AddComponent(group, product(child), _location(child).wrapped), child.name)
        return group

    product(assembly_tree(assembly, name))
    shapes.UpdateAssemblies()
    writer = STEPCAFControl_Writer()
    for setting in ("xstep.cascade.unit", "write.step.unit"):
        Interface_Static.SetCVal_s(setting, "MM")
    writer.Transfer(document)
    writer.Write(str(path))
    _settle(path, "assembly")


def cad_assembly(assembly: Assembly, solids: Mapping[str, cq.Solid], name: str) -> cq.Assembly:
    """Every part named, colored and placed, as in the STEP file."""

    def convert(node: Node) -> cq.Assembly:
        if node.part:
            color = cq.Color(*part_color(assembly, assembly.part(node.part)))
            return cq.Assembly(solids[node.part], _location(node), node.name, color)
        group = cq.Assembly(loc=_location(node), name=node.name)
        for child in node.children:
            group.add(convert(child))
        return group

    return convert(assembly_tree(assembly, name))


def _location(node: Node) -> cq.Location:
    return cq.Location((node.pose.x, node.pose.y, node.pose.z), (0, 0, 1), node.pose.angle)


def _named(label: Any, name: str) -> Any:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
    return label


def _settle(path: Path, name: str) -> None:
    """Replace the clock, and the counters that the kernel keeps from one file to the next."""
    text = path.read_bytes() if path.exists() else b""
    if not text.rstrip().endswith(b"END-ISO-10303-21;"):
        raise OSError(f"the CAD kernel could not write {path.name}; is the disk full?")
    text = re.sub(rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d", TIMESTAMP, text, count=1)
    text = re.sub(rb"'Open CASCADE STEP translator[^']*'", f"'{name}'".encode(), text)
    numbers = count(1)
    text = re.sub(
        rb"NEXT_ASSEMBLY_USAGE_OCCURRENCE\('\d+'",
        lambda _: b"NEXT_ASSEMBLY_USAGE_OCCURRENCE('%d'" % next(numbers),
        text,
    )
    path.write_bytes(_ordered_styles(text))


def _ordered_styles(text: bytes) -> bytes:
    """The kernel ends a file with the solids' colors, in the order of their memory addresses."""
    if (found := text.find(STYLES)) < 0:
        return text
    start, end = text.rindex(b"#", 0, found), text.rindex(b"ENDSEC;")
    entities = {
        int(number): re.sub(rb"\s*\n\s*", b"", body)
        for number, body in re.findall(rb"#(\d+) = ([^;]*);", text[start:end])
    }

    def reached(number: int) -> list[int]:
        targets = map(int, REFERENCE.findall(entities.get(number, b"")))
        return [number, *(other for target in targets for other in reached(target))]

    styles = [reached(number) for number, body in entities.items() if body.startswith(STYLES)]
    styles.sort(key=lambda style: [number for number in style if number not in entities])
    order = dict.fromkeys(n for style in (*styles, entities) for n in style if n in entities)
    renamed = dict(zip(order, sorted(entities), strict=True))
    block = b"".join(b"#%d = %s;\n" % (number, entities[number]) for number in order)
    block = REFERENCE.sub(lambda ref: b"#%d" % renamed.get(int(ref[1]), int(ref[1])), block)
    return text[:start] + block + text[end:]
