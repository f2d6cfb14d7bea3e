"""The body under a gear's teeth: bore, hub, set screw and web; or the outside of a ring."""

import cmath
import math
from dataclasses import dataclass, replace

from gearengine.elements.bores import LEAST_RIM, bore_reach, rim_limit
from gearengine.errors import InputError
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.teeth import ShapedTeeth
from gearengine.machine.parts import Bore, CrossHole, Hole, Part, Round, Toothed, Web
from gearengine.rounding import round_down, round_up

FULL_RIM = 3.5
"""Modules under the teeth of a ring or a webbed wheel: from here on ISO 6336-3 sees no thin rim."""

HUB_TO_BORE = 1.6
"""The usual outside diameter of a steel hub."""

HOLE_SHARE = 0.65
"""Of the room that a web has for each hole, across and around."""

LEAST_WALL = 0.1
"""Modules of metal that must stay between two features."""


@dataclass(frozen=True)
class BodySpec:
    """A body as asked for, in mm. 0 leaves a feature out, or a ring's outside to the engine."""

    bore: Bore | None = None
    hub_diameter: float = 0.0
    hub_length: float = 0.0
    set_screw: float = 0.0
    web_thickness: float = 0.0
    web_holes: int = 0
    outer_diameter: float = 0.0


def gear_part(name: str, gear: Gear | ShapedTeeth, body: BodySpec) -> Part:
    """A part that is one gear of the same name. Raises `InputError` if its features clash."""
    if isinstance(gear, Gear) and gear.internal:
        return Part(name, "gear", (Toothed(name, outer_diameter=_ring_outside(name, gear, body)),))
    if body.bore:
        rim_limit(gear, body.bore, name)
    if not isinstance(gear, Gear):
        if body.web_thickness:
            raise InputError(f"{name}: only a cylindrical gear has a web; leave out web_thickness")
        part = Part(name, "gear", (Toothed(name),), body.bore)
        return with_hub(part, gear, body, gear.blank.length)
    web = _web(name, gear, body) if body.web_thickness else None
    holes = _web_holes(web, body.web_holes) if web else ()
    part = Part(name, "gear", (Toothed(name, web=web),), body.bore, holes=holes)
    return with_hub(part, gear, body, float(gear.face_width))


def body_limits(part: Part, gear: Gear | ShapedTeeth) -> tuple[Limit, ...]:
    """The limit on the rim under the teeth of a part from `gear_part`, if it has a rim."""
    section = part.sections[0]
    assert isinstance(section, Toothed)
    if section.outer_diameter and isinstance(gear, Gear):
        rim = (section.outer_diameter + gear.root_diameter) / (2 * gear.module)
        return (Limit("rim behind the teeth", part.name, rim, LEAST_RIM, "modules"),)
    return (rim_limit(gear, part.bore, part.name),) if part.bore else ()


def rim_end(part: Part) -> float:
    """The diameter at which the rim of a part from `gear_part` ends, in mm.

    That is its bore, or a ring's outside, which is negative as all of a ring's diameters are.
    """
    section = part.sections[0]
    assert isinstance(section, Toothed)
    if section.outer_diameter:
        return -section.outer_diameter
    return part.bore.diameter if part.bore else 0.0


def _ring_outside(name: str, gear: Gear, body: BodySpec) -> float:
    deepest = -float(gear.groove_diameter if gear.groove_width else gear.root_diameter)
    if not body.outer_diameter:
        return float(math.ceil(2 * FULL_RIM * gear.module - gear.root_diameter - ROUND_OFF))
    if body.outer_diameter < (least := deepest + 2 * LEAST_WALL * gear.module):
        raise InputError(
            f"{name}: outer_diameter = {body.outer_diameter:g} leaves no rim behind the teeth",
            advice=f"it must exceed {round_up(least):.8g} mm",
        )
    return body.outer_diameter


def with_hub(part: Part, gear: Gear | ShapedTeeth, body: BodySpec, length: float) -> Part:
    """A part of a `length`, which ends in a gear, with the body's hub and set screw after it."""
    if not body.hub_diameter:
        return part
    wall = 2 * LEAST_WALL * float(gear.module)
    least = wall + (2 * bore_reach(body.bore) if body.bore else 0.0)
    face = gear.root_diameter if isinstance(gear, Gear) else gear.blank.face_diameters[1]
    most = float(face) - wall
    if not least <= body.hub_diameter <= most:
        raise InputError(
            f"{part.name}: hub_diameter = {body.hub_diameter:g} must lie between the bore and the "
            f"root circle: from {round_up(least):.8g} to {round_down(most):.8g} mm"
        )
    part = replace(part, sections=(*part.sections, Round(body.hub_diameter, body.hub_length)))
    if not body.set_screw:
        return part
    assert body.bore is not None
    largest = min(body.hub_length - wall, 0.9 * body.bore.diameter)
    if body.set_screw > largest:
        raise InputError(
            f"{part.name}: set_screw = {body.set_screw:g} must fit within hub_length and the bore: "
            f"at most {round_down(largest):g} mm"
        )
    screw = CrossHole(length + body.hub_length / 2, body.set_screw)
    return replace(part, cross_holes=(screw,))


def _web(name: str, gear: Gear, body: BodySpec) -> Web:
    module, width = float(gear.module), float(gear.face_width)
    if body.web_thickness > width - 2 * LEAST_WALL * module:
        raise InputError(
            f"{name}: web_thickness = {body.web_thickness:g} must be below face_width = {width:g}"
        )
    outer = float(gear.root_diameter) - 2 * FULL_RIM * module
    inner = body.hub_diameter or (
        max(HUB_TO_BORE * body.bore.diameter, 2 * (bore_reach(body.bore) + module))
        if body.bore
        else outer / 4
    )
    if outer - inner < 4 * module:
        raise InputError(
            f"{name}: web_thickness = {body.web_thickness:g} asks for a web, but between a hub of "
            f"{inner:.4g} mm and a rim from {outer:.4g} mm there is no room for one; leave it out"
        )
    # Round sizes, to a tenth of a millimeter, and inward from both limits.
    inner = body.hub_diameter or math.ceil(round(10 * inner, 6)) / 10
    return Web(body.web_thickness, inner, math.floor(10 * outer) / 10)


def _web_holes(web: Web, count: int) -> tuple[Hole, ...]:
    radius = (web.outer_diameter + web.inner_diameter) / 4
    across = (web.outer_diameter - web.inner_diameter) / 2
    around = 2 * radius * math.sin(math.pi / max(count, 2))
    diameter = float(f"{HOLE_SHARE * min(across, around):.2g}")
    centers = (cmath.rect(radius, 2 * math.pi * (k + 0.5) / count) for k in range(count))
    return tuple(Hole(center.real, center.imag, diameter) for center in centers)
