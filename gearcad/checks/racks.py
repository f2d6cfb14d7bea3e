"""A rack as measured, against the engine's figures for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.body import Body, Contour, area_vectors
from gearcad.checks.record import Check, compare, verdict
from gearengine.arrays import Floats


@dataclass(frozen=True)
class MeasuredRack:
    """Lengths in mm, angles in radians. `lean` is how far the teeth move along X per mm of Z.

    The arrays hold a value for each whole tooth in the section at mid-face; thicknesses and the
    pressure angles are in the normal section.
    """

    body: Body
    start: float
    end: float
    length: float
    pitch: float
    lean: float
    root_depth: float
    tip_heights: Floats
    tip_thicknesses: Floats
    pressure_angles: Floats
    spacings: Floats

    def end_faces(self) -> tuple[float, float]:
        return self.start, self.end


def measure_rack(body: Body) -> MeasuredRack | None:
    """None if there is no whole tooth that points to +Y."""
    (left, _, start), (right, top, end) = body.bounds
    contour, corners = body.section((start + end) / 2).outer, body.vertices[body.faces]
    normals = area_vectors(corners)
    areas = np.linalg.norm(normals, axis=1)
    upward = normals[:, 1] > 0.01 * areas
    root = float(corners[upward, :, 1].min(initial=top))
    levels = root + (top - root) * np.array([0.6, 0.9])
    lower, upper = (_teeth_at(contour, y, left, right) for y in levels)
    upper = upper[[np.any((lower[:, 0] < a) & (b < lower[:, 1])) for a, b in upper]]
    if not len(lower) or len(lower) != len(upper):
        return None
    flanks = upward & (normals[:, 0] > 0.01 * areas)
    lean = -float(np.average(normals[flanks, 2] / normals[flanks, 0], weights=areas[flanks]))
    to_normal, centers = 1 / math.hypot(1, lean), lower.mean(axis=1)
    low, high = (np.diff(teeth, axis=1)[:, 0] * to_normal for teeth in (lower, upper))
    taper = (low - high) / (levels[1] - levels[0])
    tips = np.array([contour.imag[(a < contour.real) & (contour.real < b)].max() for a, b in lower])
    spacings = np.diff(centers) if len(centers) > 1 else np.array([right - left])
    return MeasuredRack(
        body,
        float(start),
        float(end),
        length=float(right - left),
        pitch=float(spacings.mean()),
        lean=lean,
        root_depth=-root,
        tip_heights=tips,
        tip_thicknesses=high - taper * (tips - levels[1]),
        pressure_angles=np.arctan(taper / 2),
        spacings=spacings,
    )


def _teeth_at(contour: Contour, y: float, left: float, right: float) -> Floats:
    """Where a level enters and leaves each tooth that the rack's ends do not cut; shape (n, 2)."""
    following = np.roll(contour, -1)
    crosses = (contour.imag > y) != (following.imag > y)
    a, b = contour[crosses], following[crosses]
    teeth = np.sort(a.real + (b - a).real * (y - a.imag) / (b - a).imag).reshape(-1, 2)
    slack = 1e-6 * (right - left)
    return teeth[(teeth[:, 0] > left + slack) & (teeth[:, 1] < right - slack)]


def check_rack(
    rack: MeasuredRack | None, claim: Mapping[str, Any], tolerance: float
) -> list[Check]:
    """`claim` is the result's `rack`."""
    name = claim["name"]
    if rack is None:
        return [verdict("tooth count", name, claim["teeth"], None, False)]

    def within(what: str, key: str, measured: Any, allowance: int) -> Check:
        return compare(what, name, claim[key], measured, allowance * tolerance)

    def angle(what: str, key: str, measured: Any, over: float) -> Check:
        allowed = math.degrees(math.atan(allowances.FLANK * tolerance / over))
        return compare(what, name, claim[key], np.degrees(measured).tolist(), allowed, "degrees")

    width, height = rack.end - rack.start, float(np.ptp(rack.body.bounds[:, 1]))
    return [
        compare("tooth count", name, claim["teeth"], round(rack.length / rack.pitch), 0, unit=""),
        within("pitch", "pitch", rack.spacings.tolist(), allowances.WIDTH),
        within("length", "length", rack.length, allowances.WIDTH),
        within("face width", "face_width", width, allowances.WIDTH),
        within("height", "height", height, allowances.WIDTH),
        within("tip height", "tip_height", rack.tip_heights.tolist(), allowances.RADIUS),
        within("root depth", "root_depth", rack.root_depth, allowances.RADIUS),
        within(
            "tip thickness", "tip_thickness", rack.tip_thicknesses.tolist(), allowances.THICKNESS
        ),
        angle("pressure angle", "pressure_angle", rack.pressure_angles, claim["module"]),
        angle("helix angle", "helix_angle", -math.atan(rack.lean), width),
    ]
