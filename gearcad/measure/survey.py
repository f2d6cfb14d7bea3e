"""All that a body tells of its gear, before any standard value is assumed."""

import math
from dataclasses import dataclass, replace

import numpy as np
from trimesh.transformations import rotation_matrix, translation_matrix

from gearcad.checks.body import Contour
from gearcad.checks.gears import MeasuredGear
from gearcad.checks.teeth import measure_teeth
from gearcad.measure.axis import NoGearError, find_teeth, turn_to_z
from gearcad.measure.bore import Hole, measure_bore
from gearcad.measure.face import Face, cut_face, straightened, twist_of
from gearcad.measure.flanks import Flanks, facet_deviation, fit_flanks, outer_triangles, thinned
from gearcad.measure.solid import Solid
from gearengine.errors import InputError

MOST_BODIES = 12
"""The largest so many bodies of a file are searched for teeth."""

NO_INVOLUTE = 0.06
"""Base modules of scatter from which teeth are of another kind altogether."""

PRESSURE_ANGLES = (3.0, 58.0)
"""Degrees; the transverse pressure angle near the tips of any real gear lies between."""


@dataclass(frozen=True)
class Survey:
    """A gear about Z, starting at z = 0 with a tooth on +X. Lengths in mm.

    `profile` holds corners of the triangles, all carried onto one side of that tooth.
    `deviation` is the distance of the facets from the involutes, normal to the flank.
    """

    face: Face
    flanks: Flanks
    profile: Contour
    tip_radius: float
    root_radius: float
    tip_thickness: float
    deviation: float
    hole: Hole | None
    notes: tuple[str, ...]

    @property
    def count(self) -> int:
        return self.flanks.helicoid.count

    @property
    def face_width(self) -> float:
        return self.face.end - self.face.start

    @property
    def base_helix(self) -> float:
        """Radians."""
        return math.atan(self.flanks.helicoid.twist * self.flanks.helicoid.base_radius)

    @property
    def base_module(self) -> float:
        """The normal base pitch over pi: the module times the cosine of the pressure angle."""
        return 2 * self.flanks.helicoid.base_radius * math.cos(self.base_helix) / self.count

    @property
    def gear(self) -> MeasuredGear:
        face = self.face
        twist = self.flanks.helicoid.twist
        return MeasuredGear(face.solid, face.sections, face.start, face.end, twist)


def survey_bodies(bodies: list[Solid]) -> Survey:
    """The one gear among a file's bodies. Raises `InputError` if there is none, or several."""
    found, refusals = [], []
    for body in bodies[:MOST_BODIES]:
        try:
            found.append(find_teeth(body))
        except NoGearError as error:
            refusals.append(error)
    if not found:
        raise refusals[0] if refusals else InputError("the surface is broken: it holds no volume")
    if len(found) > 1:
        counts = ", ".join(str(teeth.count) for _, teeth, _ in found)
        raise InputError(f"it holds several gears ({counts} teeth); export one gear to a file")
    solid, seed, seen = found[0]
    notes = []
    if len(bodies) > 1:
        notes.append(f"the file holds {len(bodies)} separate bodies; the toothed one was measured")
    if others := sorted(seen - {seed.count}):
        notes.append(
            f"the part also has rings of {', '.join(map(str, others))} teeth; only the largest "
            "in diameter was measured"
        )

    face = cut_face(straightened(solid, seed), seed)
    flanks = fit_flanks(face, twist_of(face))
    _require_involute(face, flanks)
    face, flanks = _in_own_frame(face, flanks)
    fit, corners = flanks.helicoid, outer_triangles(face).reshape(-1, 3)
    radii = np.hypot(corners[:, 0], corners[:, 1])
    tip = float(radii.max())
    deviation = facet_deviation(face, flanks)
    return Survey(
        face=face,
        flanks=flanks,
        profile=fit.fold(thinned(corners, 400)),
        tip_radius=tip,
        root_radius=float(radii.min()),
        tip_thickness=_tip_arc(face, flanks, tip) / math.hypot(1, fit.twist * tip),
        deviation=deviation / math.hypot(1, fit.twist * fit.base_radius),
        hole=measure_bore(face),
        notes=tuple(notes),
    )


def _require_involute(face: Face, flanks: Flanks) -> None:
    fit = flanks.helicoid
    module = 2 * fit.base_radius / fit.count
    angle = math.degrees(math.acos(min(fit.base_radius / flanks.highest, 1)))
    low, high = PRESSURE_ANGLES
    if flanks.scatter > NO_INVOLUTE * module or not low < angle < high:
        raise InputError(
            f"this is no involute gear: it has {fit.count} teeth or lobes, but no base circle "
            f"fits their flanks (the best leaves them up to {flanks.scatter:.3g} mm off)"
        )
    if abs(fit.twist * fit.base_radius) > math.tan(math.radians(60)):
        raise InputError("this is no spur or helical gear: it winds like a worm or a thread")


def _in_own_frame(face: Face, flanks: Flanks) -> tuple[Face, Flanks]:
    fit, width = flanks.helicoid, face.end - face.start
    upright = turn_to_z(np.array([fit.lean_x, fit.lean_y, 1])) @ translation_matrix(
        [-fit.x, -fit.y, 0]
    )
    # A twist that moves the flanks by less than they scatter is none.
    twist = (
        fit.twist
        if abs(fit.twist) * width * fit.base_radius > flanks.scatter + 1e-5 * face.depth
        else 0.0
    )
    middle = face.start + width / 2
    phase = fit.phase + fit.twist * middle - twist * width / 2
    turn = rotation_matrix(-phase, (0, 0, 1)) @ translation_matrix([0, 0, -face.start])
    face = cut_face(face.solid.moved(turn @ upright), face.middle, at=width / 2)
    centered = replace(fit, phase=0.0, twist=twist, x=0.0, y=0.0, lean_x=0.0, lean_y=0.0)
    return face, replace(flanks, helicoid=centered)


def _tip_arc(face: Face, flanks: Flanks, tip: float) -> float:
    """From the involutes where they reach the tip; else the land that a chamfer has left."""
    if flanks.highest > tip - 1e-3 * face.depth and flanks.scatter < 1e-3 * face.depth:
        return max(2 * tip * flanks.helicoid.half_angle(tip), 0.0)
    teeth = measure_teeth(face.middle.contour, 0.003 * face.depth) or face.middle
    return max(float(np.median(teeth.tip_arcs)), 0.0)
