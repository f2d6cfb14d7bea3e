"""Measure the gear in a file, or roll the gears of two files together."""

import os
from pathlib import Path
from typing import Any

from gearcad.building import CheckError
from gearcad.checks.record import Subject, failure_message
from gearcad.kinds.solution import Progress
from gearcad.measure.design_file import require_free, write_design
from gearcad.measure.pairing import pair_warnings, roll_pair
from gearcad.measure.reading import read_triangles
from gearcad.measure.record import Given, record
from gearcad.measure.survey import Survey, survey_triangles
from gearcad.result.record import plain
from gearcad.result.result import Result
from gearcad.solving import quiet
from gearcad.spec import values
from gearcad.spec.table import Table, validate
from gearengine.errors import InputError


class Measurement(Result):
    """What `measure --json` prints, as a dict."""

    def __repr__(self) -> str:
        gears = (f"{g['teeth']} teeth, module {g['module']:.5g}" for g in self.get("gears", [self]))
        return f"<Measurement: {'; '.join(gears)}>"


class _Mounting(Table):
    center_distance: values.Length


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
        "module": module,
        "diametral_pitch": diametral_pitch,
        "pressure_angle": pressure_angle,
        "shift": shift,
    }
    given = validate(Given, {key: value for key, value in stated.items() if value is not None})
    if (mate is None) != (center_distance is None):
        raise InputError("the rolling check needs both a second file and --center-distance")
    if mate is None:
        if design is not None:
            require_free(Path(design))
        _, measured = _measure(Path(file), units, given, progress)
        if design is not None:
            measured["warnings"] = [*measured["warnings"], *write_design(measured, Path(design))]
        return Measurement(measured)

    for option, value in (("--shift", shift), ("--design", design)):
        if value is not None:
            raise InputError(f"{option} belongs to one gear; measure each file on its own")
    distance = validate(_Mounting, {"center_distance": center_distance}).center_distance
    paths = Path(file), Path(mate)
    (first, a), (second, b) = (_measure(path, units, given, progress) for path in paths)
    progress("Rolling the gears")
    names = tuple(path.name for path in paths)
    subject = Subject(" and ".join(names), names)
    mesh, checks = roll_pair(first, second, distance, b["module"], subject)
    warnings = pair_warnings(mesh, b["module"])
    result = Measurement(
        plain(
            {
                "gears": [a, b],
                "mesh": mesh,
                "checks": [c.entry() for c in checks],
                "warnings": warnings,
            }
        )
    )
    if message := failure_message(checks):
        raise CheckError(message, result)
    return result


def _measure(
    path: Path, units: str | None, given: Given, progress: Progress
) -> tuple[Survey, dict[str, Any]]:
    progress(f"Reading {path.name}")
    triangles = read_triangles(path, units)
    progress(f"Measuring {len(triangles.faces):,} triangles")
    try:
        survey = survey_triangles(triangles)
        return survey, {"file": str(path)} | record(survey, triangles, given)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
