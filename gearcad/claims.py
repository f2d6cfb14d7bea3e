"""Turn a result into the plain numbers that the checks measure its files against."""

import math
from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any, TypeVar

import numpy as np

from gearcad.checks.claims import ClaimedMesh, ClaimedPart, ClaimedPlacement, Claims
from gearcad.checks.features import (
    ClaimedBore,
    ClaimedHole,
    ClaimedKey,
    ClaimedRound,
    ClaimedSection,
    ClaimedSetScrew,
    ClaimedSplines,
    ClaimedWeb,
)
from gearcad.checks.gears import ClaimedGear
from gearcad.checks.racks import ClaimedRack
from gearcad.result.result import Result
from gearcad.result.stored import assembly_of
from gearengine.arrays import Floats
from gearengine.assembly.model import Assembly, Pose
from gearengine.assembly.parts import AnyPart, Bore, Key, RackBar, Round, Splines, Toothed

T = TypeVar("T", ClaimedGear, ClaimedRack)


def claims_of(result: Result) -> Claims:
    """What a result with a `tolerance` claims of its parts, their places and their meshes."""
    assembly = assembly_of(result)
    positions = assembly.positions
    return Claims(
        parts={part.name: _part(part, assembly, result) for part in assembly.parts},
        placements=tuple(
            ClaimedPlacement(
                placed.name,
                placed.part,
                placed.axis,
                np.array([pose_matrix(assembly.pose(placed.name, p)) for p in positions]),
            )
            for placed in assembly.placements
        ),
        meshes=tuple(
            ClaimedMesh(
                tuple(mesh["gears"]),
                tuple(n for n, position in enumerate(positions) if index in position.engaged),
                mesh["center_distance"],
                mesh["backlash"],
                tuple(mesh["tip_clearance"]),
            )
            for index, mesh in enumerate(result["meshes"])
        ),
        positions=tuple(position.name for position in positions),
        shown=assembly.shown,
        tolerance=result["tolerance"],
    )


def pose_matrix(pose: Pose) -> Floats:
    """The 4 by 4 matrix from a part's frame to the assembly's."""
    cos, sin = math.cos(math.radians(pose.angle)), math.sin(math.radians(pose.angle))
    return np.array(
        [[cos, -sin, 0, pose.x], [sin, cos, 0, pose.y], [0, 0, 1, pose.z], [0, 0, 0, 1]]
    )


def _part(part: AnyPart, assembly: Assembly, result: Result) -> ClaimedPart:
    if isinstance(part, Key):
        key = ClaimedKey(0.0, part.length, part.width, part.floor, part.floor + part.height)
        return ClaimedPart(part.name, (key,))
    if isinstance(part, RackBar):
        entry = {"herringbone": False, "groove_width": 0.0} | result["rack"]
        rack = _teeth(ClaimedRack, entry, start=0.0, end=entry["face_width"], chamfers=(0.0, 0.0))
        return ClaimedPart(part.name, (rack,), surrounds=True)
    is_ring = any(isinstance(s, Toothed) and s.outer_diameter for s in part.sections)
    return ClaimedPart(
        part.name,
        tuple(_section(*span, result) for span in assembly.spans(part)),
        _bore(part.bore) if part.bore else None,
        tuple(
            ClaimedKey(seat.start, seat.start + seat.length, seat.width, seat.floor, math.inf)
            for seat in part.keyseats
        ),
        tuple(ClaimedHole(hole.x, hole.y, hole.diameter) for hole in part.holes),
        tuple(ClaimedSetScrew(hole.z, hole.diameter) for hole in part.cross_holes),
        surrounds=is_ring or part.role == "carrier",
    )


def _section(section: Toothed | Round, start: float, end: float, result: Result) -> ClaimedSection:
    if isinstance(section, Round):
        return ClaimedRound(
            start, end, section.diameter, section.chamfers, _splines(section.splines)
        )
    return _teeth(
        ClaimedGear,
        next(gear for gear in result["gears"] if gear["name"] == section.gear),
        start=start,
        end=end,
        chamfers=section.chamfers,
        outer_diameter=section.outer_diameter or 0.0,
        web=section.web and ClaimedWeb(**asdict(section.web)),
    )


def _teeth(family: type[T], entry: Mapping[str, Any], **stated: Any) -> T:
    """A claim whose other fields are the figures of the same names in a result's entry."""
    return family(
        **{f.name: entry[f.name] for f in fields(family) if f.name not in stated}, **stated
    )


def _bore(bore: Bore) -> ClaimedBore:
    width, depth = (bore.keyway.width, bore.keyway.depth) if bore.keyway else (0.0, 0.0)
    return ClaimedBore(
        bore.diameter, width, depth, bore.flat or 0.0, bore.hexagonal, _splines(bore.splines)
    )


def _splines(splines: Splines | None) -> ClaimedSplines | None:
    return ClaimedSplines(**asdict(splines)) if splines else None
