"""A gear's measurement as users get it: its figures, what was assumed, and what is uncertain."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import model_validator

from gearcad.measure.cutter import fit_cutter
from gearcad.measure.survey import GearSurvey
from gearcad.spec import values
from gearcad.spec.table import Table
from gearengine.errors import InputError
from gearengine.gears.cylindrical.modules import MM_PER_INCH
from gearengine.identification.readings import GearReading
from gearengine.identification.standards import size_name
from gearengine.machine.parts import Keyway

COARSE = 0.02
"""Modules between facets and involute from which a mesh draws a warning."""


class MeasureOptions(Table):
    """What the user knows, and so need not be assumed."""

    center_distance: values.Length | None = None
    module: values.Module | None = None
    diametral_pitch: values.DiametralPitch | None = None
    pressure_angle: values.PressureAngle | None = None
    shift: values.Shift | None = None

    @model_validator(mode="after")
    def _require_one_size(self) -> Self:
        return self.refuse_both("module", "diametral_pitch")

    @property
    def normal_module(self) -> float | None:
        return MM_PER_INCH / self.diametral_pitch if self.diametral_pitch else self.module


@dataclass(frozen=True)
class AxisInFile:
    origin: list[float]
    direction: list[float]


@dataclass(frozen=True)
class GearMeasurement:
    """The fields are the keys of `measure --json`; docs/measure.md gives their units."""

    file: str
    teeth: int
    module: float
    diametral_pitch: float | None
    circular_pitch: float | None
    pressure_angle: float
    helix_angle: float
    hand: str | None
    transverse_module: float
    transverse_pressure_angle: float
    shift: float
    thickness_allowance: float
    addendum: float
    dedendum: float
    root_radius: float
    crowning: float
    reference_diameter: float
    base_diameter: float
    tip_diameter: float
    root_diameter: float
    tooth_thickness: float
    tip_thickness: float
    face_width: float
    bore: float
    keyway: Keyway | None
    flank_deviation: float
    corner_deviation: float
    involute_diameters: list[float]
    root_deviation: float | None
    axis: AxisInFile
    assumed: list[str]
    warnings: list[str]


def measurement(
    path: Path, survey: GearSurvey, reading: GearReading, known: MeasureOptions
) -> GearMeasurement:
    """Raises `InputError` if a known shift does not fit."""
    if known.shift is not None and not 0.1 <= reading.gear.addendum <= 3:
        height = reading.gear.addendum + known.shift
        raise InputError(
            f"{path}: a shift of {known.shift:g} does not fit the tip diameter; it must be from "
            f"{height - 3:.3f} to {height - 0.1:.3f}"
        )
    gear, root_deviation = fit_cutter(reading.gear, survey)
    shape, flanks, bore, system = survey.shape, survey.flanks, survey.bore, reading.system
    to_file, helix = np.linalg.inv(survey.face.solid.frame), float(gear.helix_angle)
    normal = {system.size.key: system.size.value} if system.size else {}
    normal = {} if system.transverse.module else normal
    crowning = flanks.helicoid.lead_curvature * shape.face_width**2 / 4
    return GearMeasurement(
        file=str(path),
        teeth=shape.count,
        module=float(gear.module),
        diametral_pitch=known.diametral_pitch or normal.get("diametral_pitch"),
        circular_pitch=normal.get("circular_pitch"),
        pressure_angle=float(gear.pressure_angle),
        helix_angle=helix,
        hand="right" if helix > 0 else "left" if helix < 0 else None,
        transverse_module=round(float(gear.transverse_module), 9),
        transverse_pressure_angle=round(math.degrees(gear.alpha_t), 9),
        shift=float(gear.shift),
        thickness_allowance=float(gear.thickness_allowance),
        addendum=float(gear.addendum),
        dedendum=float(gear.dedendum),
        root_radius=float(gear.root_radius),
        crowning=crowning,
        reference_diameter=float(gear.reference_diameter),
        base_diameter=2 * shape.base_radius,
        tip_diameter=2 * shape.tip_radius,
        root_diameter=2 * shape.root_radius,
        tooth_thickness=float(gear.tooth_thickness),
        tip_thickness=survey.tip_thickness,
        face_width=shape.face_width,
        bore=bore.diameter if bore else 0.0,
        keyway=bore.keyway if bore else None,
        flank_deviation=survey.deviation,
        corner_deviation=shape.scatter,
        involute_diameters=[2 * flanks.lowest, 2 * flanks.highest],
        root_deviation=root_deviation,
        axis=AxisInFile(to_file[:3, 3].tolist(), to_file[:3, 2].tolist()),
        assumed=_assumptions(reading, known),
        warnings=[*survey.warnings, *_warnings(survey, reading)],
    )


def _size_and_angle(reading: GearReading) -> str:
    system, helical = reading.system, bool(reading.gear.helix_angle)
    size = size_name(system.size, system.module, transverse=helical and system.transverse.module)
    angle = "transverse pressure angle" if helical and system.transverse.angle else "pressure angle"
    return f"{size} and a {angle} of {system.pressure_angle:.4g}°"


def _assumptions(reading: GearReading, known: MeasureOptions) -> list[str]:
    gear, found = reading.gear, []
    if not (known.normal_module and known.pressure_angle):
        is_standard = reading.system.size or known.normal_module
        odd = "" if is_standard else "; no standard module or pitch fits as well"
        found.append(f"{_size_and_angle(reading)}, which together fit the base circle{odd}")
    if known.shift is None:
        thinning = "an allowance" if gear.thickness_allowance else "no thinning for backlash"
        shift = round(float(gear.shift), 4) + 0
        found.append(
            f"a shift of {shift:g} with an addendum of {gear.addendum:.4g}, and {thinning}"
        )
    return found


def _warnings(survey: GearSurvey, reading: GearReading) -> list[str]:
    found, bore = [], survey.bore
    if survey.roughness:
        found.append(f"{survey.roughness}; module, pressure angle and shift are rough")
    elif survey.deviation > COARSE * reading.gear.module:
        found.append(
            f"the mesh is coarse: its facets are up to {survey.deviation:.3g} mm off the flanks"
        )
    if bore and not bore.plain:
        found.append(
            "the bore is not a round hole on the axis with at most one keyway; its diameter is "
            "that of a round shaft that fits"
        )
    if bore and bore.stepped:
        found.append("the bore is stepped or tapered; its diameter is the narrowest that was found")
    if bore and bore.blind:
        found.append("the bore does not go through the part")
    if reading.rivals:
        rivals = (
            f"{_size_and_angle(rival)} with a shift of {round(float(rival.gear.shift), 3) + 0:g}"
            for rival in reading.rivals
        )
        found.append(
            f"the shape does not tell this reading from {', or from '.join(rivals)}; give "
            "--module, --pressure-angle or --shift if you know it"
        )
    return found
