"""STEP files (AP214, in mm), whose bytes depend on nothing but the design."""

import re
from collections.abc import Mapping
from pathlib import Path

import cadquery as cq
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

from gearcad.kernel import step_settings
from gearcad.solids.colors import part_color
from gearcad.solids.parts import location_of
from gearcad.writers.step_text import END, Product, StepText, step_string
from gearcad.writers.tree import Node, assembly_tree
from gearengine.machine.model import Machine

TIMESTAMP = b"2000-01-01T00:00:00"


def write_part(solid: cq.Solid, name: str, path: Path) -> None:
    """Write one solid as a product of that name. Raises `OSError` if the file is incomplete."""
    with step_settings():
        writer = STEPControl_Writer()
        writer.Transfer(solid.wrapped, STEPControl_AsIs)
        writer.Write(str(path))
    text = path.read_bytes() if path.exists() else b""
    if not text.rstrip().endswith(b"END-ISO-10303-21;"):
        raise OSError(f"the CAD kernel could not write {path}")
    # The kernel writes the time, and names the product by a counter of its own.
    text = re.sub(rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d", TIMESTAMP, text, count=1)
    product = f" = PRODUCT({step_string(name)},{step_string(name)},'',(".encode()
    text = re.sub(
        rb" = PRODUCT\([^#]*(#\d+)[^;]*", lambda old: product + old[1] + b"))", text, count=1
    )
    path.write_bytes(text)


def write_assembly(machine: Machine, parts: Mapping[str, Path], name: str, path: Path) -> None:
    """Join the parts' own STEP files, and add their colors and the tree of named instances.

    The kernel would take several times as long, as it translates every solid again.
    """
    text = StepText()
    products = {}
    # The first file keeps its entity numbers, so it is the largest that should.
    for part in sorted(machine.parts, key=lambda part: -parts[part.name].stat().st_size):
        products[part.name] = text.add_part(parts[part.name].read_bytes())
    for part in machine.parts:
        text.add_color(products[part.name], part_color(machine, part))

    def product(node: Node) -> Product:
        if node.part:
            return products[node.part]
        uses = [(child.name, product(child), child.pose.matrix) for child in node.children]
        return text.add_assembly(node.name, uses)

    product(assembly_tree(machine, name))
    with path.open("wb") as stream:
        stream.writelines([*text.pieces, END])


def cad_assembly(machine: Machine, solids: Mapping[str, cq.Solid], name: str) -> cq.Assembly:
    """Every part named, colored and placed, as in the STEP file."""

    def convert(node: Node) -> cq.Assembly:
        location = location_of(node.pose)
        if node.part:
            color = cq.Color(*part_color(machine, machine.part(node.part)))
            return cq.Assembly(solids[node.part], location, node.name, color)
        group = cq.Assembly(loc=location, name=node.name)
        for child in node.children:
            group.add(convert(child))
        return group

    return convert(assembly_tree(machine, name))
