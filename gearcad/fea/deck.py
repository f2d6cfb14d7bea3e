"""The model as an input deck for CalculiX and Abaqus."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from gearcad.fea.case import AnalysisCase
from gearcad.fea.model import SectorMesh

PER_LINE = 10
"""Numbers; Abaqus takes up to 16, and CalculiX up to 132 characters."""


def write_deck(path: Path, case: AnalysisCase, model: SectorMesh) -> None:
    """Write the mesh, its sets, the material, the supports and one static step."""
    path.write_text("\n".join(_lines(case, model)) + "\n", encoding="ascii")


def _lines(case: AnalysisCase, model: SectorMesh) -> Iterator[str]:
    gear, material = case.gear, case.material
    yield "*HEADING"
    yield f"gearcad: {json.dumps(case.name[:40])}, {gear.teeth:g} teeth, module {gear.module:g}"
    yield "** Units: mm, N, MPa, tonne"
    yield f"** {case.torque:.6g} N m on one tooth, at a diameter of {model.load_diameter:.6g} mm"
    yield "*NODE, NSET=NALL"
    for number, (x, y, z) in enumerate(model.nodes.tolist(), 1):
        yield f"{number}, {x:.12g}, {y:.12g}, {z:.12g}"
    yield "*ELEMENT, TYPE=C3D15, ELSET=GEAR"
    for number, nodes in enumerate((model.wedges + 1).tolist(), 1):
        yield ",".join(map(str, (number, *nodes)))
    for name, members in model.node_sets.items():
        yield f"*NSET, NSET={name}"
        yield from _numbers(members)
    for name, faces in model.surfaces.items():
        yield f"*SURFACE, NAME=S_{name}, TYPE=ELEMENT"
        yield from (f"{wedge + 1}, S{face + 1}" for wedge, face in faces.tolist())
    yield f"** {json.dumps(material.name)}"
    yield "*MATERIAL, NAME=GEAR_MATERIAL"
    yield "*ELASTIC"
    yield f"{float(material.youngs_modulus)}, {float(material.poisson_ratio)}"
    yield "*DENSITY"
    yield f"{material.density * 1e-12:.6e}"
    yield "*SOLID SECTION, ELSET=GEAR, MATERIAL=GEAR_MATERIAL"
    yield "*BOUNDARY"
    yield "SUPPORTS, 1, 3"
    yield "*STEP"
    yield "*STATIC"
    yield "*CLOAD"
    for node, force in zip(model.loaded.tolist(), model.forces.tolist(), strict=True):
        yield from (f"{node + 1}, {axis}, {f:.10e}" for axis, f in enumerate(force, 1) if f)
    yield from ("*NODE PRINT, NSET=SUPPORTS, TOTALS=YES", "RF")
    yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")


def _numbers(members: NDArray[Any]) -> Iterator[str]:
    numbers = (members + 1).tolist()
    for start in range(0, len(numbers), PER_LINE):
        yield ", ".join(map(str, numbers[start : start + PER_LINE]))
