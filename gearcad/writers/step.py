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
from gearcad.writers.step_text import Run, continued, solid_runs, with_ordered_styles, with_solids
from gearcad.writers.tree import Node, assembly_tree
from gearengine.assembly.model import Assembly

TIMESTAMP = b"2000-01-01T00:00:00"

COUNTED = re.compile(rb" = (?:PRODUCT|NEXT_ASSEMBLY_USAGE_OCCURRENCE)\(.*?\);\r?$", re.S | re.M)

STAND_IN_LENGTH = 101
"""mm. With a part's index added, it tells whose stand-in a block is."""


def write_part(solid: cq.Solid, name: str, path: Path) -> None:
    solid.exportStep(str(path))
    path.write_bytes(_settled(path, name))


def write_assembly(assembly: Assembly, parts: Mapping[str, Path], name: str, path: Path) -> None:
    """`parts` holds each part's own STEP file. It is stored once, and its uses carry their labels.

    The kernel writes the tree around plain blocks, which the text of the parts' files then
    replaces: translating every solid a second time would take several times as long.
    The assembly of a lone part starts with that part's whole file, so one reading checks both.
    """
    _write_tree(assembly, name, path)
    tree = with_ordered_styles(_settled(path, "assembly"))
    if len(assembly.placements) == 1:
        path.write_bytes(continued(parts[assembly.parts[0].name].read_bytes(), tree))
        return

    def real_solid(block: Run) -> Run:
        length = round(max(map(float, re.findall(rb"\d+\.[\dE+-]*", block.text))))
        (run,) = solid_runs(parts[assembly.parts[length - STAND_IN_LENGTH].name].read_bytes())
        return run

    path.write_bytes(with_solids(tree, real_solid))


def _write_tree(assembly: Assembly, name: str, path: Path) -> None:
    """CadQuery's own export would name a repeated part after its first use."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colors = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    products = {}
    for length, part in enumerate(assembly.parts, STAND_IN_LENGTH):
        block = cq.Solid.makeBox(length, 1, 1)
        products[part.name] = _named(shapes.AddShape(block.wrapped, False), part.name)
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


def _settled(path: Path, name: str) -> bytes:
    """A file without the clock, and the counters that the kernel keeps from one to the next."""
    text = path.read_bytes() if path.exists() else b""
    if not text.rstrip().endswith(b"END-ISO-10303-21;"):
        raise OSError(f"the CAD kernel could not write {path.name}; is the disk full?")
    text = re.sub(rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d", TIMESTAMP, text, count=1)
    numbers = count(1)

    def settle(entity: re.Match[bytes]) -> bytes:
        # Where the kernel breaks the line depends on how many digits its counter has.
        line = re.sub(rb"\r?\n *", b"", entity[0])
        line = re.sub(rb"'Open CASCADE STEP translator[^']*'", f"'{name}'".encode(), line)
        return re.sub(rb"(?<=OCCURRENCE\(')\d+", lambda _: b"%d" % next(numbers), line)

    return COUNTED.sub(settle, text)
