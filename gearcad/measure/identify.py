"""Identify a worn gear from caliper readings, and write a design file for its replacement."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from gearcad.measure.design_file import tooth_keys, write_design
from gearcad.publishing.disk import require_new
from gearcad.spec import values
from gearcad.spec.table import Table, validate
from gearengine.errors import InputError
from gearengine.identification.calipers import CaliperReadings, GearCandidate, rank_candidates
from gearengine.identification.next_measurement import next_measurement, reading_warnings
from gearengine.identification.standards import size_name

USUAL_FACE = 10
"""Modules of face width in a design file, if none is given."""

NO_MEASUREMENT = "Calipers can tell no more on this gear; measure its mate and center distance."


def _split_span(text: str) -> list[str]:
    if len(parts := re.split("[:=]", text)) != 2:
        raise ValueError("must be a count of teeth and a length, as 5:21.93")
    return parts


Span = Annotated[
    tuple[Annotated[int, values.whole(2, 2000)], values.Length], BeforeValidator(_split_span)
]


class IdentifyOptions(Table):
    """The options of `identify`, which are the fields of `CaliperReadings`."""

    teeth: values.Teeth
    tip_diameter: values.Length
    span: tuple[Span, ...] = ()
    root_diameter: values.Length | None = None
    helix_angle: values.HelixAngle = 0.0
    mate_teeth: values.Teeth | None = None
    mate_tip_diameter: values.Length | None = None
    center_distance: values.Length | None = None
    face_width: values.FaceWidth | None = None

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        if bool(self.mate_teeth) != bool(self.mate_tip_diameter or self.center_distance):
            raise ValueError(
                "a mate needs --mate-teeth, and also --mate-tip-diameter or --center-distance"
            )
        if any(count >= self.teeth for count, _ in self.span):
            raise ValueError(f"a span must be over fewer than the gear's {self.teeth} teeth")
        if self.root_diameter and self.root_diameter >= self.tip_diameter:
            raise ValueError(
                "the root diameter must be less than the tip diameter; internal gears cannot be "
                "identified"
            )
        return self


@dataclass(frozen=True)
class CandidateEntry:
    """One candidate, with the keys of `identify --json`. Lengths in mm, angles in degrees."""

    size: str
    module: float
    diametral_pitch: float | None
    circular_pitch: float | None
    pressure_angle: float
    shift: float
    tooth_form: str
    addendum: float
    tip_diameter: float
    mate_shift: float | None
    probability: float
    next_reading: float | None


@dataclass(frozen=True)
class Identification:
    """The result. `measure_next` is a sentence, which may ask for a span over `next_span` teeth."""

    candidates: list[CandidateEntry]
    measure_next: str
    next_span: int | None
    warnings: list[str]


def identify_gear(options: Mapping[str, object], out: Path | None = None) -> Identification:
    """Rank what a gear may be; `out` names a new design file for the likeliest.

    `options` has the keys of `IdentifyOptions`. Raises `InputError` if they fit no gear.
    """
    readings = CaliperReadings(**dict(validate(IdentifyOptions, options)))
    if out:
        require_new(out)
    elif readings.face_width and not readings.helix_angle:
        raise InputError("--face-width has no effect on a spur gear without --out")
    candidates = rank_candidates(readings)
    step = next_measurement(candidates, readings)
    entries = list(map(_entry, candidates, step.readings if step else [None] * len(candidates)))
    warnings = reading_warnings(candidates[0], readings)
    if step is None and warnings:
        advice = "Take again the measurements that the warnings name."
    elif step is None:
        advice = "Nothing more needs measuring." if candidates[0].decided else NO_MEASUREMENT
    elif step.teeth:
        advice = f"Measure the span over {step.teeth} teeth, and add --span {step.teeth}:LENGTH."
    else:
        advice = "Measure the root diameter, and add --root-diameter."
    if step and not step.decisive:
        advice += " The first two candidates read nearly alike there, so it may take another."
    if candidates[0].size is None:
        warnings.append("no standard size fits as well as an odd module; count the teeth again")
    if out:
        warnings += _write_replacement(out, candidates[0], readings)
    return Identification(entries, advice, step.teeth if step else None, warnings)


def _entry(candidate: GearCandidate, next_reading: float | None) -> CandidateEntry:
    gear, size = candidate.gear, candidate.size
    normal = None if candidate.transverse else size
    return CandidateEntry(
        size=size_name(size, float(gear.module), transverse=candidate.transverse),
        module=float(gear.module),
        diametral_pitch=normal.diametral_pitch if normal else None,
        circular_pitch=normal.circular_pitch if normal else None,
        pressure_angle=float(gear.pressure_angle),
        shift=float(gear.shift),
        tooth_form=candidate.tooth_form,
        addendum=float(gear.addendum),
        tip_diameter=float(gear.tip_diameter),
        mate_shift=candidate.mate_shift,
        probability=round(candidate.probability, 4),
        next_reading=next_reading,
    )


def _write_replacement(path: Path, best: GearCandidate, readings: CaliperReadings) -> list[str]:
    """Write a candidate's design file. Returns warnings on what it had to guess."""
    width = readings.face_width or round(USUAL_FACE * float(best.gear.module), 1)
    keys, warnings = tooth_keys(best.gear, width, best.size, transverse=best.transverse), []
    if not best.decided:
        warnings.append(
            f"the design file has the first candidate, which is only {best.probability:.0%} "
            "likely; measure more before you make it"
        )
    if not readings.face_width:
        warnings.append("the design file's face width is a guess; give --face-width, or edit it")
    write_design(path, keys, ["Written by gearcad identify. Add the bore and any hub."], warnings)
    return warnings
