"""Set two measured gears in mesh, and roll them with the build's own check."""

import math
from typing import Any

from gearcad.checks import allowances
from gearcad.checks.record import Check, Subject, compare, verdict
from gearcad.checks.rolling import Placed, roll
from gearcad.claims import pose_matrix
from gearcad.measure.survey import Survey
from gearengine.assembly.model import Pose
from gearengine.errors import InputError

TOLERANCES = (0.001, 0.01)
"""Modules. The mesh tolerance is taken from the flanks' deviation, but kept within these, so that
a bad flank cannot excuse its own collision."""


def roll_pair(
    first: Survey, second: Survey, distance: float, module: float, subject: Subject
) -> tuple[dict[str, Any], list[Check]]:
    """The mesh's figures and its checks. `module` is the second gear's."""
    reach = first.tip_radius + second.tip_radius
    bases = [survey.flanks.helicoid.base_radius for survey in (first, second)]
    least = first.root_radius + second.root_radius
    if distance <= least:
        raise InputError(
            f"a center distance of {distance:g} mm puts one gear inside the other; these teeth "
            f"meet between {least:.5g} and {reach:.5g} mm"
        )
    low, high = (share * module for share in TOLERANCES)
    # Twisted facets may stand out from a flank. Straight ones lie inside it, and excuse nothing.
    errors = [s.deviation if s.flanks.helicoid.twist else s.flanks.scatter for s in (first, second)]
    tolerance = min(max(*errors, low), high)
    # Halfway across the faces, a tooth of the first points into the middle of a gap.
    gear = _placed(second, distance, math.pi + math.pi / second.count)
    rolled = roll([(gear, _placed(first, 0.0, 0.0))], tolerance)
    allowed = allowances.OVERLAP * tolerance
    free = rolled.overlap <= allowed
    backlash = rolled.play * second.count * module / 2 if free else math.inf
    clearance = [
        distance - own.tip_radius - mate.root_radius
        for own, mate in ((first, second), (second, first))
    ]
    width = min(first.face_width, second.face_width)
    line = math.sqrt(max(distance**2 - sum(bases) ** 2, 0.0))
    path = sum(
        math.sqrt(max(survey.tip_radius**2 - base**2, 0.0))
        for survey, base in zip((first, second), bases, strict=True)
    )
    contact = max(path - line, 0.0) / (math.tau * bases[0] / first.count) if line else math.nan
    overlap_ratio = width * abs(first.flanks.helicoid.twist) * first.count / math.tau
    total = contact + overlap_ratio if contact else 0.0
    pitches = [math.pi * survey.base_module for survey in (first, second)]
    helices = [math.degrees(survey.base_helix) for survey in (first, second)]
    checks = [
        compare(
            "overlap while rolling", subject, 0.0, rolled.overlap, allowed, location=rolled.location
        ),
        compare("second base pitch", subject, pitches[0], pitches[1], allowed),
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
    mesh = {
        "center_distance": distance,
        "backlash": backlash,
        "tip_clearance": clearance,
        "contact_ratio": contact,
        "overlap_ratio": overlap_ratio,
    }
    return mesh, checks


def pair_warnings(mesh: dict[str, Any], module: float) -> list[str]:
    if not mesh["backlash"] < -TOLERANCES[0] * module:
        return []
    return [
        f"the backlash is {mesh['backlash']:.3g} mm: the teeth overlap, though by less than these "
        "meshes may be off; export finer ones to be sure"
    ]


def _placed(survey: Survey, x: float, tooth_angle: float) -> Placed:
    middle = survey.face_width / 2
    angle = tooth_angle - survey.flanks.helicoid.twist * middle
    return Placed(survey.gear, pose_matrix(Pose(x, 0.0, -middle, math.degrees(angle))))
