"""All that a body tells of its gear, before any standard value is assumed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gearcad.checks.gears import MeasuredGear
from gearcad.checks.polyhedron import Contour
from gearcad.checks.teeth import measure_teeth
from gearcad.measure.axis import NoGearError, find_teeth, turn_to_z
from gearcad.measure.bore import Hole, measure_bore
from gearcad.measure.ends import own_ends
from gearcad.measure.face import (
    SECTIONS,
    Face,
    cut_face,
    face_ends,
    find_face,
    refuse_second_half,
    twist_of,
)
from gearcad.measure.flanks import Flanks, facet_deviation, fit_flanks, outer_triangles, thinned
from gearcad.measure.joining import closed_bodies
from gearcad.measure.reading import Triangles
from gearcad.measure.solid import motion
from gearengine.errors import InputError

MOST_BODIES = 12
"""The largest so many bodies of a file are searched for teeth."""

NOT_TRUE = 0.004
"""Modules of scatter from which flanks are only roughly involutes."""

LEAST_FLANK, LEAST_TIP = 0.45, 0.08
"""Shares of the tooth depth: the tips' height over the base circle, and their thickness."""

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
        return MeasuredGear(face.solid, face.start, face.end, face.sections, twist)


def survey_triangles(triangles: Triangles) -> Survey:
    """The one gear among a file's bodies. Raises `InputError` if there is none, or several."""
    bodies, count = closed_bodies(triangles, MOST_BODIES)
    found, refusals = [], []
    for body in bodies:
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
    if count > 1:
        notes.append(f"the file holds {count} separate bodies; the toothed one was measured")
    if others := sorted(seen - {seed.count}):
        notes.append(
            f"the part also has rings of {', '.join(map(str, others))} teeth; only the largest "
            "in diameter was measured"
        )

    face = find_face(solid, seed)
    twist = twist_of(face)
    if (ends := own_ends(face, twist)) != (face.start, face.end):
        face = cut_face(face.solid, face.middle, *ends)
    if missed := len(SECTIONS) - len(face.sections):
        notes.append(
            f"{missed} of {len(SECTIONS)} sections across the face were left out, as their teeth "
            "are uneven: a tooth is damaged there, or a hole passes through"
        )
    flanks = fit_flanks(face, twist)
    refuse_second_half(face)
    _require_involute(face, flanks)
    face, flanks = _in_own_frame(face, flanks)
    fit, corners = flanks.helicoid, face.solid.corners(outer_triangles(face)).reshape(-1, 3)
    radii = np.hypot(corners[:, 0], corners[:, 1])
    tip = float(radii.max())
    # The typical gap's depth is taken, as a set screw's hole may open into one of them.
    angles = np.arctan2(corners[:, 1], corners[:, 0]) - fit.twist * corners[:, 2]
    bottoms = np.full(fit.count, tip)
    np.minimum.at(bottoms, np.floor(angles * fit.count / math.tau).astype(int) % fit.count, radii)
    deviation = facet_deviation(face, flanks)
    return Survey(
        face=face,
        flanks=flanks,
        profile=fit.fold(thinned(corners, 400)),
        tip_radius=tip,
        root_radius=float(np.median(bottoms)),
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
    # Some involute passes near any short line; a rough fit counts only on teeth shaped as a gear's.
    rough = not flanks.from_corners or flanks.scatter > NOT_TRUE * module
    stunted = face.middle.tip_radii.max() - fit.base_radius < LEAST_FLANK * face.depth
    pointed = np.median(face.middle.tip_arcs) < LEAST_TIP * face.depth
    if (
        flanks.scatter > NO_INVOLUTE * module
        or not low < angle < high
        or (rough and (stunted or pointed))
    ):
        raise InputError(
            f"this is no involute gear: it has {fit.count} teeth or lobes, but no base circle "
            "fits their flanks; it may be a sprocket, a pulley or a straight-sided spline, or "
            "a tooth may be out of place"
        )
    if abs(fit.twist * fit.base_radius) > math.tan(math.radians(60)):
        raise InputError("this is no spur or helical gear: it winds like a worm or a thread")


def _in_own_frame(face: Face, flanks: Flanks) -> tuple[Face, Flanks]:
    fit, width = flanks.helicoid, face.end - face.start
    middle, lean = face.start + width / 2, math.hypot(fit.lean_x, fit.lean_y)
    if lean * width < flanks.scatter:  # so slight a lean is chance, but would tilt the end faces
        x, y = fit.x + fit.lean_x * middle, fit.y + fit.lean_y * middle
        fit, lean = replace(fit, x=x, y=y, lean_x=0.0, lean_y=0.0), 0.0
    upright = turn_to_z(np.array([fit.lean_x, fit.lean_y, 1])) @ motion([-fit.x, -fit.y, 0])
    # A twist that moves the flanks by less than they scatter is none.
    twist = (
        fit.twist
        if abs(fit.twist) * width * fit.base_radius > flanks.scatter + 1e-5 * face.depth
        else 0.0
    )
    phase = fit.phase + fit.twist * middle - twist * width / 2
    turn = motion([0, 0, -face.start], -phase)
    solid, ends = face.solid.moved(turn @ upright), (0.0, width)
    if lean * fit.base_radius > flanks.scatter + 1e-5 * face.depth:
        whole = cut_face(solid, face.middle, *face_ends(solid, face.middle, width / 2))
        start, end = own_ends(whole, twist)
        screw = motion([0, 0, -start], -twist * start)
        solid, ends = solid.moved(screw), (0.0, end - start)
    face = cut_face(solid, face.middle, *ends)
    centered = replace(fit, phase=0.0, twist=twist, x=0.0, y=0.0, lean_x=0.0, lean_y=0.0)
    return face, replace(flanks, helicoid=centered)


def _tip_arc(face: Face, flanks: Flanks, tip: float) -> float:
    """From the involutes where they reach the tip; else the land that a chamfer has left."""
    if flanks.highest > tip - 1e-3 * face.depth and flanks.scatter < 1e-3 * face.depth:
        return max(2 * tip * flanks.helicoid.half_angle(tip), 0.0)
    teeth = measure_teeth(face.middle.contour, 0.003 * face.depth) or face.middle
    return max(float(np.median(teeth.tip_arcs)), 0.0)
