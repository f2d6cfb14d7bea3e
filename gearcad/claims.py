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
from gearcad.checks.polyhedron import Contour
from gearcad.checks.racks import ClaimedRack
from gearcad.storage.record import geometry_of
from gearcad.storage.result import Result
from gearcad.storage.stored import assembly_of
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.side import tooth_side
from gearengine.gears.rack import Rack
from gearengine.machine.model import Assembly, Pose
from gearengine.machine.parts import AnyPart, Bore, Key, RackBar, Round, Splines, Toothed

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
                _backlash(assembly, index, mesh["backlash"]),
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


def _backlash(assembly: Assembly, mesh: int, stated: float) -> float:
    """The first release stated the backlash of unmodified flanks."""
    pair, contact = geometry_of(assembly, assembly.meshes[mesh])
    is_unmodified = math.isclose(stated, pair.backlash, abs_tol=1e-9)
    return stated + contact.added_backlash if is_unmodified else stated


def _part(part: AnyPart, assembly: Assembly, result: Result) -> ClaimedPart:
    if isinstance(part, Key):
        key = ClaimedKey(0.0, part.length, "key", part.width, part.floor, part.floor + part.height)
        return ClaimedPart(part.name, (key,))
    if isinstance(part, RackBar):
        entry = {"herringbone": False, "groove_width": 0.0} | result["rack"]
        side = _rack_side(assembly.racks[part.name], result["tolerance"])
        span = {"start": 0.0, "end": entry["face_width"], "chamfers": (0.0, 0.0)}
        rack = _teeth(ClaimedRack, entry, side=side, **span)
        return ClaimedPart(part.name, (rack,), surrounds=True)
    sections: list[ClaimedSection] = []
    for section, start, end in assembly.spans(part):
        if isinstance(section, Round):
            name = "hub" if part.role == "gear" else f"{section.diameter:g} mm diameter"
            sizes = section.diameter, section.chamfers, _splines(section.splines)
            sections.append(ClaimedRound(start, end, name, *sizes))
        else:
            sections.append(_gear(section, start, assembly.gears[section.gear], result))
    is_ring = any(isinstance(s, Toothed) and s.outer_diameter for s in part.sections)
    return ClaimedPart(
        part.name,
        tuple(sections),
        _bore(part.bore) if part.bore else None,
        tuple(
            ClaimedKey(s.start, s.start + s.length, "keyseat", s.width, s.floor, math.inf)
            for s in part.keyseats
        ),
        tuple(ClaimedHole(complex(hole.x, hole.y), hole.diameter) for hole in part.holes),
        tuple(ClaimedSetScrew(hole.z, hole.diameter) for hole in part.cross_holes),
        surrounds=is_ring or part.role == "carrier",
    )


def _gear(section: Toothed, start: float, gear: Gear, result: Result) -> ClaimedGear:
    return _teeth(
        ClaimedGear,
        next(entry for entry in result["gears"] if entry["name"] == section.gear),
        start=start,
        end=start + float(gear.face_width),
        chamfers=section.chamfers,
        side=_gear_side(gear, result["tolerance"]),
        outer_diameter=section.outer_diameter or 0.0,
        web=section.web and ClaimedWeb(**asdict(section.web)),
        groove_diameter=abs(float(gear.groove_diameter)),
    )


def _gear_side(gear: Gear, tolerance: float) -> dict[str, Contour]:
    """The root runs on past the middle of the gap, as crowning turns points that far."""
    shares = _shares(float(gear.module), tolerance)
    fillet, flank, *more = (curve(shares) for curve in tooth_side(gear))
    names = ["tip relief"] * bool(gear.tip_relief) + ["tip edge"]
    root = fillet[0] * np.exp(1j * (1 - shares) * math.pi / abs(gear.teeth))
    tip = [flank, *more][-1][-1]
    side = {"root": root, "fillet": fillet, "flank": flank, **dict(zip(names, more, strict=False))}
    return side | {"tip": tip * np.exp(-1j * shares * np.angle(tip))}


def _rack_side(rack: Rack, tolerance: float) -> dict[str, Contour]:
    shares, middle = _shares(rack.module, tolerance), 1j * math.pi * rack.module / 2
    fillet = middle - 1j * rack.fillet(shares)
    edge = complex(rack.tip_height, rack.tip_thickness / 2)
    root, flank, tip = (
        first + shares * (last - first)
        for first, last in (
            (middle - rack.root_depth, fillet[0]),
            (fillet[-1], edge),
            (edge, edge.real),
        )
    )
    return {"root": root, "fillet": fillet, "flank": flank, "tip": tip}


def _shares(module: float, tolerance: float) -> Floats:
    """From 0 to 1, crowded toward both ends, for chords within a twentieth of the tolerance."""
    return (1 - np.cos(np.linspace(0, math.pi, math.ceil(3 * math.sqrt(module / tolerance))))) / 2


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
