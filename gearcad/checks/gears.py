"""Each gear as measured, against the engine's figures for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.body import Body
from gearcad.checks.record import Check, compare, verdict
from gearcad.checks.teeth import (
    BELOW_TIP,
    Teeth,
    base_offset,
    involute_offsets,
    measure_teeth,
    measure_twist,
)

SECTIONS = (0.03, 0.5, 0.97)
"""Where across the face width a gear is cut to be measured."""


@dataclass(frozen=True)
class MeasuredGear:
    """A gear on its body: its sections, its end faces' heights, and its twist in radians/mm."""

    body: Body
    sections: tuple[Teeth, ...]
    start: float
    end: float
    twist: float

    @property
    def count(self) -> int:
        return self.sections[0].count

    @property
    def tip_radius(self) -> float:
        return max(float(teeth.tip_radii.max()) for teeth in self.sections)

    @property
    def root_radius(self) -> float:
        return max(teeth.root_radius for teeth in self.sections)


def measure_gear(body: Body, start: float, width: float, tolerance: float) -> MeasuredGear | None:
    """The gear that is said to start at a height; None if any section there has no teeth."""
    heights = [start + share * width for share in SECTIONS]
    sections = [t for z in heights if (t := measure_teeth(body.section(z).outer, tolerance))]
    if len(sections) < len(heights):
        return None
    middle = sections[1]
    levels = body.levels(beyond=(middle.root_radius + middle.tip_radii.max()) / 2)
    return MeasuredGear(
        body,
        tuple(sections),
        start=float(levels[levels < heights[1]].max(initial=body.mesh.bounds[0, 2])),
        end=float(levels[levels > heights[1]].min(initial=body.mesh.bounds[1, 2])),
        twist=measure_twist(body, sections[0], heights[0], heights[-1] - heights[0], tolerance),
    )


def check_gear(
    gear: MeasuredGear | None, claim: Mapping[str, Any], start: float, tolerance: float
) -> list[Check]:
    """`claim` is the gear's entry in the result, and `start` its height in its part."""
    name = claim["name"]
    if gear is None:
        return [verdict("tooth count", name, claim["teeth"], None, False)]

    def within(what: str, expected: float, measured: Any, allowance: int) -> Check:
        return compare(what, name, expected, measured, allowance * tolerance)

    sections, radius = gear.sections, claim["reference_diameter"] / 2
    tips = np.concatenate([teeth.tip_radii for teeth in sections])
    arcs = np.concatenate([teeth.tip_arcs for teeth in sections])
    normal_arcs = arcs / np.hypot(1, gear.twist * tips)
    roots = [2 * teeth.root_radius for teeth in sections]
    reach = (SECTIONS[-1] - SECTIONS[0]) * claim["face_width"]
    turned = sections[0].phase - gear.twist * SECTIONS[0] * claim["face_width"]
    phase = math.remainder(turned, 2 * math.pi / gear.count)
    return [
        compare("tooth count", name, claim["teeth"], [t.count for t in sections], 0, unit=""),
        within("distance off axis", 0.0, [abs(t.center) for t in sections], allowances.RADIUS),
        within("tip diameter", claim["tip_diameter"], (2 * tips).tolist(), allowances.DIAMETER),
        within("root diameter", claim["root_diameter"], roots, allowances.DIAMETER),
        within("tip thickness", claim["tip_thickness"], normal_arcs.tolist(), allowances.THICKNESS),
        within("flank deviation", 0.0, _flank_deviation(gear, claim, tolerance), allowances.FLANK),
        within("face width", claim["face_width"], gear.end - gear.start, allowances.WIDTH),
        within("start along the axis", start, gear.start, allowances.WIDTH),
        within("tooth offset from +X", 0.0, phase * radius, allowances.FLANK),
        compare(
            "helix angle",
            name,
            claim["helix_angle"],
            math.degrees(math.atan(gear.twist * radius)),
            math.degrees(math.atan(allowances.FLANK * tolerance / reach)),
            unit="degrees",
        ),
    ]


def _flank_deviation(gear: MeasuredGear, claim: Mapping[str, Any], tolerance: float) -> float:
    """The largest distance of any flank from the involutes that end at the claimed tips."""
    base, tip = claim["base_diameter"] / 2, claim["tip_diameter"] / 2
    lead = math.tan(math.radians(claim["helix_angle"])) / (claim["reference_diameter"] / 2)
    tip_angle = claim["tip_thickness"] * math.hypot(1, lead * tip) / (2 * tip)
    wanted = base_offset(max(tip, base), tip_angle, base)
    margin = BELOW_TIP * tolerance
    offsets = np.concatenate(
        [
            involute_offsets(teeth, base, claim["form_diameter"] / 2 + margin, tip - margin)[0]
            for teeth in gear.sections
        ]
    )
    return float(np.abs(offsets - wanted).max(initial=0.0)) / math.hypot(1, lead * base)
