"""Set two measured gears in mesh, and roll them with the build's own check."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from gearcad.checks import allowances
from gearcad.checks.record import Check, Subject, compare, verdict
from gearcad.checks.rolling import PlacedTeeth, roll
from gearcad.measure.survey import GearSurvey
from gearengine.errors import InputError
from gearengine.identification.shape import ROUGH_BASE
from gearengine.machine.frame import Frame

TOLERANCES = (0.001, 0.01)
"""Modules. The mesh tolerance is taken from the flanks' deviation, but kept within these, so that
a bad flank cannot excuse its own collision."""


@dataclass(frozen=True)
class MeshMeasurement:
    """Two measured gears in mesh; lengths in mm. `backlash` is infinite if it is unknown."""

    center_distance: float
    backlash: float
    tip_clearance: list[float]
    contact_ratio: float
    overlap_ratio: float


def roll_pair(
    surveys: Sequence[GearSurvey], distance: float, module: float, subject: Subject
) -> tuple[MeshMeasurement, list[Check]]:
    """The mesh's figures and its checks. `module` is the second gear's."""
    first, second = shapes = [survey.shape for survey in surveys]
    reach = first.tip_radius + second.tip_radius
    bases = [shape.base_radius for shape in shapes]
    least = first.root_radius + second.root_radius
    if distance <= least:
        raise InputError(
            f"a center distance of {distance:g} mm puts one gear inside the other; these teeth "
            f"meet between {least:.5g} and {reach:.5g} mm"
        )
    low, high = (share * module for share in TOLERANCES)
    # Twisted facets may stand out from a flank. Straight ones lie inside it, and excuse nothing.
    errors = [s.deviation if s.shape.twist else s.shape.scatter for s in surveys]
    tolerance = min(max(*errors, low), high)
    # Halfway across the faces, a tooth of the first points into the middle of a gap.
    gear = _placed(surveys[1], distance, math.pi + math.pi / second.count)
    rolled = roll([(gear, _placed(surveys[0], 0.0, 0.0))], tolerance)
    allowed = allowances.OVERLAP * tolerance
    free = rolled.overlap <= allowed
    backlash = rolled.play * second.count * module / 2 if free else math.inf
    clearance = [
        distance - own.tip_radius - mate.root_radius
        for own, mate in ((first, second), (second, first))
    ]
    width = min(first.face_width, second.face_width)
    line = math.sqrt(max(distance**2 - sum(bases) ** 2, 0.0))
    path = sum(math.sqrt(max(shape.tip_radius**2 - shape.base_radius**2, 0.0)) for shape in shapes)
    contact = max(path - line, 0.0) / (math.tau * bases[0] / first.count) if line else math.nan
    overlap_ratio = width * abs(first.twist) * first.count / math.tau
    total = contact + overlap_ratio if contact else 0.0
    pitches = [math.pi * shape.base_module for shape in shapes]
    # Rough flanks have no sharp base pitch; whether they run is for the rolling to say.
    vague = sum(max(s.shape.base_uncertainty, ROUGH_BASE) for s in surveys if s.roughness)
    helices = [math.degrees(shape.base_helix) for shape in shapes]
    checks = [
        compare(
            "overlap while rolling", subject, 0.0, rolled.overlap, allowed, location=rolled.location
        ),
        compare("second base pitch", subject, pitches[0], pitches[1], allowed + vague * pitches[0]),
        compare(
            "second base helix angle",
            subject,
            -helices[0] + 0.0,
            helices[1],
            math.degrees(math.atan(allowed / width)),
            unit="degrees",
        ),
        verdict(
            "tip clearance", subject, "above 0 mm", round(min(clearance), 4), min(clearance) > 0
        ),
        verdict(
            "total contact ratio",
            subject,
            "at least 1",
            round(total, 3) if line else None,
            total >= 1,
        ),
    ]
    return MeshMeasurement(distance, backlash, clearance, contact, overlap_ratio), checks


def pair_warnings(mesh: MeshMeasurement, module: float) -> list[str]:
    if not mesh.backlash < -TOLERANCES[0] * module:
        return []
    return [
        f"the backlash is {mesh.backlash:.3g} mm: the teeth overlap, though by less than these "
        "meshes may be off; export finer ones to be sure"
    ]


def _placed(survey: GearSurvey, x: float, tooth_angle: float) -> PlacedTeeth:
    middle = survey.face.width / 2
    angle = tooth_angle - survey.shape.twist * middle
    return PlacedTeeth(survey.gear, Frame.at(x, 0.0, -middle, math.degrees(angle)).matrix)
