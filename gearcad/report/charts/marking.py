"""Where the flanks of gears on crossed axes touched, as the checks rolled their meshes."""

from collections.abc import Iterator, Sequence

import numpy as np

from gearcad.checks.record import Check
from gearcad.display import Units
from gearcad.report.charts.chart import GRAY, INK, Axis, Chart, Series
from gearengine.design import Design
from gearengine.gears.teeth import AxialLine
from gearengine.machine.model import Machine

MARKS = {"flank that leads counter-clockwise": "#1f5f9966", "other flank": "#c2571a66"}


def marking_charts(design: Design, checks: Sequence[Check], units: Units) -> Iterator[Chart]:
    """For each such mesh, both flanks of the gear with more teeth, turned into an axial plane."""
    for index, mesh in enumerate(design.meshes):
        if not (found := [c.contact for c in checks if c.mesh == index and c.contact]):
            continue
        name = max(reversed(mesh.gears), key=lambda gear: design.teeth[gear].teeth)
        tips, roots, pitch = _tooth_lines(design.modelled, name)
        drawn = [
            *(
                (label, area, MARKS[label], "area")
                for label, area in zip(MARKS, found, strict=True)
            ),
            ("tooth", (*tips, *reversed(roots), tips[0]), INK, "solid"),
            ("pitch line", pitch, GRAY, "dash-dot"),
        ]
        unit = units.label("mm")
        yield Chart(
            f"Where the flanks of the {name} are touched",
            Axis(f"along the axis, {unit}"),
            Axis(f"radius, {unit}"),
            [
                Series(label, z, radius, color, style)
                for label, line, color, style in drawn
                for z, radius in [units.convert(np.array(line).T, "mm")]
            ],
            "Measured on the exported meshes as they roll through a pitch, with no load.",
        )


def _tooth_lines(machine: Machine, name: str) -> list[AxialLine]:
    """The tips, the roots and the pitch line, in the part's frame."""
    if shaped := machine.shaped.get(name):
        lines = [shaped.blank.outline, shaped.blank.core, shaped.blank.pitch]
    else:
        gear = machine.gears[name]
        sizes = map(float, (gear.tip_diameter, gear.root_diameter, gear.reference_diameter))
        lines = [((0.0, size / 2), (float(gear.face_width), size / 2)) for size in sizes]
    start = machine.seat(name)[1]
    return [tuple((start + z, radius) for z, radius in line) for line in lines]
