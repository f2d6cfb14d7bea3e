"""The assembly as 3MF, in millimeters: a colored object for each part, placed by reference.

trimesh's writer is not used, since it drops colors and puts random identifiers in each file.
"""

from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from gearcad.checks.polyhedron import Polyhedron
from gearcad.solids.colors import part_color
from gearcad.writers.text import xml_text
from gearcad.writers.tree import Node, assembly_tree
from gearengine.machine.model import Machine

MODEL = "3D/3dmodel.model"
HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
PACKAGE = {
    "[Content_Types].xml": (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" '
        'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
    ),
    "_rels/.rels": (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Target="/{MODEL}" Id="model" '
        'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
    ),
}
ROWS_AT_ONCE = 50_000

MOST_IN_PLAIN_ZIP = 20_000_000
"""Triangles, whose text stays under 2 GB. More need ZIP64, which not every program reads."""


def write_3mf(machine: Machine, meshes: Mapping[str, Polyhedron], name: str, path: Path) -> None:
    """Write the shown position, from the mesh of each part by its name."""
    model = _model(machine, meshes, assembly_tree(machine, name))
    is_huge = sum(len(mesh.faces) for mesh in meshes.values()) > MOST_IN_PLAIN_ZIP
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for entry, pieces in [*((own, [text]) for own, text in PACKAGE.items()), (MODEL, model)]:
            # An entry that is opened by its name carries no clock time.
            with archive.open(entry, "w", force_zip64=is_huge) as stream:
                stream.writelines(piece.encode() for piece in chain([HEAD], pieces))


def _model(machine: Machine, meshes: Mapping[str, Polyhedron], root: Node) -> Iterator[str]:
    yield (
        '<model unit="millimeter" '
        'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n'
        f'<metadata name="Title">{xml_text(root.name)}</metadata>\n'
        '<metadata name="Application">gearcad</metadata>\n<resources>\n<basematerials id="1">\n'
    )
    for part in machine.parts:
        color = bytes(round(255 * share) for share in part_color(machine, part)).hex().upper()
        yield f'<base name="{xml_text(part.name)}" displaycolor="#{color}"/>\n'
    yield "</basematerials>\n"
    groups = [node for node in root.children if node.children]
    names = [*(part.name for part in machine.parts), *(group.name for group in groups)]
    ids = {name: number for number, name in enumerate(names, 2)}

    def opening(name: str) -> str:
        return f'<object id="{ids[name]}" name="{xml_text(name)}" type="model"'

    def reference(node: Node) -> str:
        transform = " ".join(f"{value + 0.0:.12g}" for value in node.pose.matrix[:3].T.ravel())
        return f'objectid="{ids[node.part or node.name]}" transform="{transform}"'

    for index, part in enumerate(machine.parts):
        yield f'{opening(part.name)} pid="1" pindex="{index}">\n<mesh>\n<vertices>\n'
        yield from _rows('<vertex x="%.6f" y="%.6f" z="%.6f"/>\n', meshes[part.name].vertices)
        yield "</vertices>\n<triangles>\n"
        yield from _rows('<triangle v1="%d" v2="%d" v3="%d"/>\n', meshes[part.name].faces)
        yield "</triangles>\n</mesh>\n</object>\n"
    for group in groups:
        yield f"{opening(group.name)}>\n<components>\n"
        yield from (f"<component {reference(child)}/>\n" for child in group.children)
        yield "</components>\n</object>\n"
    yield "</resources>\n<build>\n"
    yield from (f"<item {reference(node)}/>\n" for node in root.children)
    yield "</build>\n</model>\n"


def _rows(pattern: str, rows: Any) -> Iterator[str]:
    for start in range(0, len(rows), ROWS_AT_ONCE):
        chunk = rows[start : start + ROWS_AT_ONCE]
        yield pattern * len(chunk) % tuple(chunk.ravel().tolist())
