"""Where the two mates of a mesh are, their line of action, and the sliding along it, in mm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearcad.display import Units
from gearcad.report.charts.chart import Axis, Chart, Series
from gearengine.arrays import Floats
from gearengine.design import Design
from gearengine.gears.cylindrical.data import GearData
from gearengine.gears.teeth import MeshData
from gearengine.machine.frame import Frame, Vector
from gearengine.machine.model import Joint, Machine, Placement, Position

STEEPEST = 12.0
"""Specific sliding grows without bound toward a base circle; the chart stops here."""

BAND = "#8a939c26"


class PlacedTeeth(NamedTuple):
    """Teeth on one placement of their part, from `start` to `end` along the Z of its `pose`."""

    placement: Placement
    pose: Frame
    start: float
    end: float
    slides: bool

    def at(self, z: float, across: complex = 0) -> Frame:
        """The point x + iy at a height of the part's frame, in the housing's."""
        return self.pose @ Frame.at(across.real, across.imag, z)

    def shared_face(self, mate: "PlacedTeeth") -> tuple[float, float]:
        """The heights in this part's frame between which both have teeth."""
        low, high = sorted(self.pose.locate(mate.at(z))[2] for z in (mate.start, mate.end))
        return max(self.start, low), min(self.end, high)

    def toward_contact(self, mate: "PlacedTeeth", curvature: float) -> complex:
        """The direction from the axis to the pitch point, as x + iy in this part's frame.

        The mate's `curvature` is negative for a ring, whose center lies on the other side.
        """
        middle = (mate.start + mate.end) / 2
        along = mate.pose.locate(self.pose)[0] if mate.slides else 0.0
        toward = complex(*self.pose.locate(mate.at(middle, along))[:2]) * (curvature or 1.0)
        return toward / abs(toward)

    def middle(self, mate: "PlacedTeeth", across: complex = 0) -> Vector:
        """The point x + iy in the middle of the shared face, in the housing's frame."""
        return self.at(sum(self.shared_face(mate)) / 2, across).origin


def placed_teeth(machine: Machine, name: str, position: Position) -> list[PlacedTeeth]:
    """A set of teeth on each placement of its part: one, or one for each planet."""
    start = machine.seat(name)[1] if name in machine.gears or name in machine.shaped else 0.0
    end = start + machine.toothed_length(name)
    return [
        PlacedTeeth(
            placement,
            machine.pose(placement.name, position),
            start,
            end,
            machine.members[placement.member].joint is Joint.SLIDING,
        )
        for placement in machine.placements_of(name)
    ]


def mates_of(machine: Machine, mesh: int, position: Position) -> tuple[PlacedTeeth, PlacedTeeth]:
    """The driver and the driven teeth of a mesh; of several planets, the first."""
    first, second = (placed_teeth(machine, n, position)[0] for n in machine.meshes[mesh].gears)
    return first, second


@dataclass(frozen=True)
class LineOfAction:
    """Places on the line are distances from the pitch point, rising as the driver turns.

    `radius` is the driver's working pitch radius. `mate_curvature` is one over its mate's:
    negative for a ring, and zero for a mate that slides. `angle` is in radians.
    """

    driver: GearData
    angle: float
    radius: float
    mate_curvature: float
    base_pitch: float
    start: float
    end: float

    @property
    def base_radius(self) -> float:
        return self.radius * math.cos(self.angle)

    @property
    def pitch_roll(self) -> float:
        """The distance from the driver's base circle to the pitch point."""
        return self.radius * math.sin(self.angle)

    def specific_sliding(self, places: Floats) -> tuple[Floats, Floats]:
        """The specific sliding on the driver's flank and on its mate's, from how contact moves."""
        own = self.pitch_roll + places
        other = self.pitch_roll - places * self.radius * self.mate_curvature
        return 1 - other / own, 1 - own / other


def line_of_action(design: Design, mesh: MeshData) -> LineOfAction | None:
    """None unless the axes are parallel, and the base circles have a common tangent."""
    driver, mate = (design.teeth[name] for name in mesh.gears)
    if mesh.shaft_angle or not isinstance(driver, GearData) or not mesh.working_pressure_angle > 0:
        return None
    angle, base = math.radians(mesh.working_pressure_angle), driver.base_diameter
    radius, base_pitch = base / 2 / math.cos(angle), math.pi * base / driver.teeth
    end, curvature = _roll(driver, driver.tip_form_diameter) - radius * math.sin(angle), 0.0
    if isinstance(mate, GearData):
        side = -1 if mate.internal else 1
        curvature = side * 2 * math.cos(angle) / mate.base_diameter
        end = min(end, math.sin(angle) / curvature - side * _roll(mate, mate.form_diameter))
    start = end - mesh.contact_ratio * base_pitch
    return LineOfAction(driver, angle, radius, curvature, base_pitch, start, end)


def sliding_chart(line: LineOfAction, colors: Mapping[str, str], units: Units) -> Chart:
    """The specific sliding along the path of contact. `colors` has the two mates, by name."""
    places = np.linspace(line.start, line.end, 81)
    with np.errstate(all="ignore"):
        curves = [np.clip(v, -2 * STEEPEST, 2 * STEEPEST) for v in line.specific_sliding(places)]
    low = 1.08 * max(min(float(np.nanmin(curves)), -0.2), -STEEPEST)
    high = min(max(float(np.nanmax(curves)), 0.2), STEEPEST) - 0.08 * low
    series = [
        Series(name, units.convert(places, "mm"), curve, color)
        for (name, color), curve in zip(colors.items(), curves, strict=True)
    ]
    first = max(line.end - line.base_pitch, line.start)
    last = min(line.start + line.base_pitch, line.end)
    if last - first > 1e-6 * line.base_pitch:
        x, y = units.convert([first, last, last, first], "mm"), [low, low, high, high]
        series.insert(0, Series("one pair in contact", x, y, BAND, "area"))
    marks = {"A": line.start, "E": line.end} | ({"C": 0.0} if line.start < 0 < line.end else {})
    return Chart(
        "Sliding along the path of contact",
        Axis(f"distance from the pitch point, {units.label('mm')}"),
        Axis("specific sliding", (low, high)),
        series,
        "Contact starts at A, near the driver's root, and ends at E. C is the pitch point.",
        marks=[(units.convert(place, "mm"), name) for name, place in marks.items()],
    )


def _roll(gear: GearData, diameter: float) -> float:
    return math.sqrt(max(diameter**2 - gear.base_diameter**2, 0.0)) / 2
