"""Write a survey down as the plain data of a measurement."""

import math
from dataclasses import asdict, replace
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from gearcad.measure.cutter import fit_cutter, split_shift
from gearcad.measure.reading import Triangles
from gearcad.measure.scale import require_millimeters
from gearcad.measure.standards import Reading, as_cut, readings
from gearcad.measure.survey import NOT_TRUE, Survey
from gearcad.result.record import plain
from gearcad.spec import values
from gearcad.spec.gear import stated_module
from gearcad.spec.table import Table

COARSE = 0.02
"""Modules between facets and involute from which a mesh draws a warning."""

CLOSE_CALL = 3
"""A reading that costs at most this much more than the best one is named too."""


class Given(Table):
    """What the user knows, and so need not be assumed."""

    module: values.Module | None = None
    diametral_pitch: values.DiametralPitch | None = None
    pressure_angle: values.PressureAngle | None = None
    shift: values.Shift | None = None

    @model_validator(mode="after")
    def _require_one_size(self) -> Self:
        if self.module and self.diametral_pitch:
            raise ValueError("give module or diametral_pitch, not both")
        return self


def record(survey: Survey, triangles: Triangles, given: Given) -> dict[str, Any]:
    stated = stated_module(given.module, given.diametral_pitch)
    warnings = list(survey.notes)
    if not triangles.unit_is_known and not (stated and 1 < stated / survey.base_module < 1.6):
        warnings += require_millimeters(survey)
    reading, *others = readings(survey, stated, given.pressure_angle)
    if given.diametral_pitch:
        reading = replace(reading, diametral_pitch=given.diametral_pitch)
    flanks, module = survey.flanks, reading.module
    scatter = flanks.scatter * math.cos(survey.base_helix)
    gear, split = split_shift(as_cut(survey, reading), given.shift, 3e-4 + scatter / module)
    gear, root_deviation = fit_cutter(gear, survey)
    # The facets of a STEP file are gearcad's own, and no fault of the gear.
    deviation = scatter if triangles.format == "STEP" and flanks.from_corners else survey.deviation
    warnings += _warnings(survey, module, scatter, deviation)
    if rivals := [r for r in others if r.standard and r.cost < reading.cost + CLOSE_CALL]:
        warnings.append(
            f"the flanks fit {' or '.join(r.describe() for r in rivals[:2])} nearly as well; "
            "give the pressure angle or the module if you know it"
        )
    to_file, hole = np.linalg.inv(survey.face.solid.frame), survey.hole
    helix = float(gear.helix_angle)
    entry = {
        "teeth": survey.count,
        "module": module,
        "diametral_pitch": reading.diametral_pitch,
        "pressure_angle": reading.pressure_angle,
        "helix_angle": helix,
        "hand": "right" if helix > 0 else "left" if helix < 0 else None,
        "shift": gear.shift,
        "thickness_allowance": gear.thickness_allowance,
        "addendum": gear.addendum,
        "dedendum": gear.dedendum,
        "root_radius": gear.root_radius,
        "reference_diameter": gear.reference_diameter,
        "base_diameter": 2 * flanks.helicoid.base_radius,
        "tip_diameter": 2 * survey.tip_radius,
        "root_diameter": 2 * survey.root_radius,
        "tooth_thickness": gear.tooth_thickness,
        "tip_thickness": survey.tip_thickness,
        "face_width": survey.face_width,
        "bore": hole.diameter if hole else 0.0,
        "keyway": asdict(hole.keyway) if hole and hole.keyway else None,
        "flank_deviation": deviation,
        "corner_deviation": scatter,
        "involute_diameters": [2 * flanks.lowest, 2 * flanks.highest],
        "root_deviation": root_deviation,
        "axis": {"origin": to_file[:3, 3], "direction": to_file[:3, 2]},
        "assumed": [text for text in (_assumed_size(reading, given), split) if text],
        "warnings": warnings,
    }
    return dict(plain(entry))


def _assumed_size(reading: Reading, given: Given) -> str:
    if given.module or given.diametral_pitch:
        return ""
    if not reading.standard:
        angle = f"a pressure angle of {reading.pressure_angle:g}°"
        return (
            "" if given.pressure_angle else f"{angle}; no standard module or diametral pitch fits"
        )
    if given.pressure_angle or "angle" in reading.standard:
        return f"{reading.standard}, which fits the base circle"
    return (
        f"{reading.standard} and a pressure angle of {reading.pressure_angle:g}°, which together "
        "fit the base circle"
    )


def _warnings(survey: Survey, module: float, scatter: float, deviation: float) -> list[str]:
    found = []
    if not survey.flanks.from_corners:
        found.append(
            "the flanks are one or two straight facets, too few to show an involute; module, "
            "pressure angle and shift are rough"
        )
    elif scatter > NOT_TRUE * module:
        found.append(
            f"the flanks are not true, evenly spaced involutes: they are up to {scatter:.3g} mm "
            "off the best fit, so module, pressure angle and shift are rough"
        )
    elif deviation > COARSE * module:
        found.append(f"the mesh is coarse: its facets are up to {deviation:.3g} mm off the flanks")
    if survey.hole and not survey.hole.plain:
        found.append(
            "the bore is not a round hole on the axis with at most one keyway; its diameter is "
            "that of a round shaft that fits"
        )
    if survey.hole and survey.hole.stepped:
        found.append("the bore is stepped or tapered; its diameter is the narrowest that was found")
    if survey.hole and survey.hole.blind:
        found.append("the bore does not go through the part")
    return found
