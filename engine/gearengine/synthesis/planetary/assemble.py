"""A planetary set as parts: sun, planets, ring, and a carrier with its pins and a stub shaft."""

import cmath
import math
from dataclasses import replace

from gearengine.elements.body import BodySpec, body_limits, gear_part
from gearengine.elements.bores import LEAST_RIM
from gearengine.findings import Limit
from gearengine.machine.frame import Frame
from gearengine.machine.model import RUNNING, GearMesh, Joint, Machine, Member, Placement, Position
from gearengine.machine.parts import Bore, Hole, Part, Round
from gearengine.machine.phase import in_phase
from gearengine.synthesis.planetary.gears import PlanetarySet
from gearengine.synthesis.planetary.request import NAMES, PlanetaryRequest

PIN_SHARE = 0.45
"""Of the planet's root diameter, unless that would leave too thin a rim."""

END_PLAY = 0.25
"""Modules between a planet and the carrier, and between it and the head of its pin."""

HEAD = 1.3
"""Diameter of a pin's head, in pin diameters; it stays inside the planet's root circle."""

SUN, RING, CARRIER, FIRST_PLANET = range(4)
"""The members, by index. A pin is placed on the axis of its planet."""


def assemble_set(
    found: PlanetarySet, request: PlanetaryRequest
) -> tuple[Machine, tuple[Limit, ...]]:
    """The machine, and the limits of the rims of planet and ring. The first planet is on +X."""
    gears = dict(zip(NAMES, (*found.inner.gears, found.outer.wheel), strict=True))
    distance, root = float(found.inner.center_distance), float(gears["planet"].root_diameter)
    roomy = min(PIN_SHARE * root, root - 2 * (LEAST_RIM * request.module + request.bore_clearance))
    pin = request.pin_diameter or _round_size(max(roomy, root / 4))
    bodies = (
        request.sun_body,
        BodySpec(Bore(pin + 2 * request.bore_clearance)),
        BodySpec(outer_diameter=request.outer_diameter or 0.0),
    )
    sun, planet, ring = map(gear_part, NAMES, gears.values(), bodies)

    centers = [cmath.rect(distance, math.tau * k / request.planets) for k in range(request.planets)]
    plate, play = pin, END_PLAY * request.module
    stub = _round_size(min(float(gears["sun"].reference_diameter), 2 * distance - 2 * pin))
    carrier = Part(
        "carrier",
        "carrier",
        (Round(stub, stub), Round(float(math.ceil(2 * distance + 2 * pin)), plate)),
        holes=tuple(Hole(center.real, center.imag, pin) for center in centers),
    )
    shank = Round(pin, plate + request.face_width + 2 * play)
    head = Round(min(HEAD * pin, (pin + root) / 2), pin / 5)
    gears_z = stub + plate + play
    planets = list(enumerate(range(FIRST_PLANET, FIRST_PLANET + request.planets), 1))
    loose = Machine(
        teeth=gears,
        parts=(sun, planet, ring, carrier, Part("pin", "pin", (shank, head))),
        members=(
            Member(),
            Member(joint=Joint.HELD),
            Member(),
            *(Member(Frame.at(c.real, c.imag), parent=CARRIER) for c in centers),
        ),
        placements=(
            Placement("sun", SUN, gears_z),
            *(Placement("planet", axis, gears_z, f"planet-{n}") for n, axis in planets),
            Placement("ring", RING, gears_z),
            Placement("carrier", CARRIER, 0.0),
            *(Placement("pin", axis, stub, f"pin-{n}") for n, axis in planets),
        ),
        positions=(),
        meshes=(GearMesh(NAMES[:2], distance), GearMesh(NAMES[1:], distance)),
        output=CARRIER,
    )
    position = in_phase(loose, Position(RUNNING, (0, 1), (0.0,) * len(loose.members)))
    rims = (*body_limits(planet, gears["planet"]), *body_limits(ring, gears["ring"]))
    return replace(loose, positions=(position,)), rims


def _round_size(size: float) -> float:
    """Down to whole millimeters; below 4 mm, to tenths."""
    return float(math.floor(size)) if size >= 4 else max(math.floor(10 * size) / 10, 0.05)
