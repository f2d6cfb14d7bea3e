"""Measure the gear in a file, or roll the gears of two files together."""

import os
from dataclasses import asdict, replace
from pathlib import Path

from gearcad.building import CheckError
from gearcad.checks.record import Subject, failure_message
from gearcad.measure.design_file import measured_design, write_design
from gearcad.measure.pairing import pair_warnings, roll_pair
from gearcad.measure.reading import read_triangles
from gearcad.measure.record import MeasureOptions, measurement
from gearcad.measure.scale import unit_warnings
from gearcad.measure.survey import GearSurvey, survey_triangles
from gearcad.publishing.disk import require_new
from gearcad.spec.table import validate
from gearcad.storage.result import Result
from gearcad.storage.writing import plain
from gearengine.errors import InputError
from gearengine.identification.readings import read_gears, require_fit
from gearengine.progress import Progress, quiet


class Measurement(Result):
    """What `measure --json` prints, as a dict."""

    def __repr__(self) -> str:
        gears = (f"{g['teeth']} teeth, module {g['module']:.5g}" for g in self.get("gears", [self]))
        return f"<Measurement: {'; '.join(gears)}>"


def measure_file(
    file: str | os.PathLike[str],
    mate: str | os.PathLike[str] | None = None,
    *,
    center_distance: float | None = None,
    module: float | None = None,
    diametral_pitch: float | None = None,
    pressure_angle: float | None = None,
    shift: float | None = None,
    units: str | None = None,
    design: str | os.PathLike[str] | None = None,
    progress: Progress = quiet,
) -> Measurement:
    """Recover the parameters of the spur or helical gear in an STL, 3MF or STEP file.

    `module` or `diametral_pitch`, `pressure_angle` and `shift` replace what would be assumed.
    `design` names a new design file that rebuilds the gear. With a `mate` and a
    `center_distance` both gears are measured and rolled together. Raises `InputError` for a file
    that cannot be measured, and `CheckError` if two gears do not run together.
    """
    stated = {
        "center_distance": center_distance,
        "module": module,
        "diametral_pitch": diametral_pitch,
        "pressure_angle": pressure_angle,
        "shift": shift,
    }
    known = validate(MeasureOptions, {k: value for k, value in stated.items() if value is not None})
    if (mate is None) != (center_distance is None):
        raise InputError("the rolling check needs both a second file and --center-distance")
    for option, value in (("--shift", shift), ("--design", design)):
        if mate is not None and value is not None:
            raise InputError(f"{option} belongs to one gear; measure each file on its own")
    if design is not None:
        require_new(Path(design))
    paths = [Path(name) for name in (file, mate) if name is not None]
    surveys = [_survey(path, units, known, progress) for path in paths]
    shapes = [survey.shape for survey in surveys]
    readings = read_gears(shapes, known.normal_module, known.pressure_angle, known.shift)
    gears = [measurement(*entry, known) for entry in zip(paths, surveys, readings, strict=True)]
    if known.center_distance is None:
        gear = gears[0]
        if design is not None:
            keys, differences = measured_design(gear, readings[0])
            gear = replace(gear, warnings=[*gear.warnings, *differences])
            notes = [f"Assumed: {text}." for text in gear.assumed]
            notes += [f"Note: {text}." for text in gear.warnings]
            write_design(Path(design), keys, ["Written by gearcad measure.", *notes])
        return Measurement(plain(asdict(gear)))

    progress("Rolling the gears")
    names = tuple(path.name for path in paths)
    subject = Subject(" and ".join(names), names)
    mesh, checks = roll_pair(surveys, known.center_distance, gears[1].module, subject)
    warnings = pair_warnings(mesh, gears[1].module)
    pair = {"gears": list(map(asdict, gears)), "mesh": asdict(mesh)}
    result = Measurement(plain(pair | {"checks": checks, "warnings": warnings}))
    if message := failure_message(checks):
        raise CheckError(message, result)
    return result


def _survey(path: Path, units: str | None, known: MeasureOptions, progress: Progress) -> GearSurvey:
    progress(f"Reading {path.name}")
    triangles = read_triangles(path, units)
    progress(f"Measuring {len(triangles.faces):,} triangles")
    try:
        survey = survey_triangles(triangles)
        shape, module = survey.shape, known.normal_module
        if not triangles.unit_is_known and not (module and 1 < module / shape.base_module < 1.6):
            survey = replace(survey, warnings=(*survey.warnings, *unit_warnings(shape)))
        if module:
            require_fit(shape, module, known.pressure_angle)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    # The facets of a STEP file are gearcad's own, and no fault of the gear.
    own_facets = triangles.format == "STEP" and survey.flanks.corners
    return replace(survey, deviation=shape.scatter) if own_facets else survey
