"""STEP files, in millimeters, whose bytes do not depend on when they were written."""

import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path

import cadquery as cq

from gearcad.writers.colors import part_color
from gearengine.assembly.model import Assembly

TIMESTAMP = b"2000-01-01T00:00:00"


def write_part(solid: cq.Solid, name: str, path: Path) -> None:
    solid.exportStep(str(path))
    _settle(path, name)


def write_assembly(
    assembly: Assembly, solids: Mapping[str, cq.Solid], name: str, path: Path
) -> None:
    cad_assembly(assembly, solids, name).export(str(path), "STEP")
    _settle(path, "assembly")


def cad_assembly(assembly: Assembly, solids: Mapping[str, cq.Solid], name: str) -> cq.Assembly:
    """Every part named, colored, and placed in the first position."""
    root = cq.Assembly(name=f"{name} assembly" if name in solids else name)
    for part in assembly.parts:
        pose = assembly.pose(part.name, assembly.positions[0])
        root.add(
            solids[part.name],
            name=part.name,
            loc=cq.Location((pose.x, pose.y, pose.z), (0, 0, 1), pose.angle),
            color=cq.Color(*part_color(assembly, part)),
        )
    return root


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
    path.write_bytes(text)
