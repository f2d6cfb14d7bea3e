"""A rack, with or without its pinion, and their rating under a load."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from gearengine.design import Design
from gearengine.elements.body import BodySpec, body_limits, gear_part, rim_end
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import ROUND_OFF, Caveat, Limit, warnings_from
from gearengine.gears.cylindrical.details import Details, with_details
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import (
    CLEARANCE,
    CONTACT_RATIO,
    FILLET,
    TIP_THICKNESS,
    PairBounds,
    gear_limits,
)
from gearengine.gears.cylindrical.rack_cutter import default_root_radius
from gearengine.gears.cylindrical.soundness import (
    LEAST_FEATURE,
    Fault,
    at_most,
    cutter_fault,
    require_sound,
)
from gearengine.gears.rack import Rack, RackData, RackMesh
from gearengine.machine.frame import Frame
from gearengine.machine.loads import Load, load_cases
from gearengine.machine.model import (
    RUNNING,
    GearMesh,
    Joint,
    Machine,
    Member,
    Placement,
    Position,
    lone_part,
)
from gearengine.machine.parts import ToothedPart
from gearengine.rating.rate import ROOT_SAFETY
from gearengine.rating.root import REVERSED_BENDING
from gearengine.rating.sheet import RatedMesh, RatingRequest, rate_mesh
from gearengine.rounding import count_up, round_down, round_up
from gearengine.synthesis.figures import inspected_gears
from gearengine.synthesis.pair.spec import DEFAULT_BACKLASH

NAMES = ("pinion", "rack")
MOST_TEETH = 2000

BACK = 4.0
"""Modules of metal under the teeth of a rack whose height is not given."""


@dataclass(frozen=True)
class PinionRequest:
    """The pinion of a rack; it has the rack's face width unless stated."""

    teeth: int
    face_width: float | None
    shift: float
    addendum: float
    details: Details
    body: BodySpec


@dataclass(frozen=True)
class RackRequest:
    """As the keys of [rack]. None leaves a value to the engine; `teeth` or `length` is given."""

    teeth: int | None
    length: float | None
    module: float
    face_width: float
    height: float | None
    pressure_angle: float
    helix_angle: float
    addendum: float
    dedendum: float | None
    root_radius: float | None
    thickness_allowance: float
    herringbone: bool
    tooth_clearance: float
    backlash: float | None
    pinion: PinionRequest | None
    bounds: PairBounds

    @property
    def allowance(self) -> float:
        """The thickness allowance. With a pinion, each takes half the backlash."""
        if self.pinion is None:
            return self.thickness_allowance
        return -(DEFAULT_BACKLASH * self.module if self.backlash is None else self.backlash) / 2


@dataclass(frozen=True)
class RackDuty:
    """The load at the pinion, which runs to and fro over a `stroke` in mm.

    The load is `reversing` if it changes flanks with the direction. None is a value not stated.
    """

    load: Load
    stroke: float | None = None
    reversing: bool | None = None


def design_rack(asked: RackRequest, duty: RackDuty | None, rating: RatingRequest) -> Design:
    """The design of a rack. Raises if its teeth cannot exist, or cannot run with the pinion's."""
    rack = _rack(asked)
    limits, data = _rack_limits(rack, asked.bounds), {"rack": RackData.of("rack", rack)}
    machine = lone_part(ToothedPart("rack", rack.family), {"rack": rack}, Joint.SLIDING)
    if asked.pinion is None:
        cases = load_cases(machine, [None])
        return Design(machine, cases, data, limits=limits, warnings=warnings_from(limits))
    pinion = _pinion(asked, asked.pinion)
    mesh = RackMesh(pinion, rack, float(pinion.reference_diameter / 2 + pinion.shift * rack.module))
    limits += _mesh_limits(mesh, asked.bounds)
    machine = _with_pinion(machine, mesh, asked.pinion.body)
    part = machine.seat("pinion")[0]
    limits += body_limits(part, pinion)
    gears, notes = inspected_gears(machine, {"pinion": rating.inspection(0)})
    cases, ratings = load_cases(machine, [duty.load if duty else None]), {}
    if duty:
        on_pinion = replace(duty, load=cases[0].meshes[0])
        ratings[0], safeties, caveats = _rate(mesh, rim_end(part), on_pinion, rating)
        limits, notes = limits + safeties, [*notes, *caveats]
    warnings = warnings_from(limits, notes)
    return Design(machine, cases, {**gears, **data}, (mesh.data(NAMES),), limits, warnings, ratings)


def _rate(mesh: RackMesh, bore: float, duty: RackDuty, asked: RatingRequest) -> RatedMesh:
    """The rating of the mesh as a pair, with the forces, and with no diameters for the rack.

    Each pass over the stroke loads the rack's teeth once, and the pinion's at least once.
    """
    rack, pair = mesh.rack, mesh.pair
    stroke = duty.stroke or rack.length
    passes_per_turn = math.pi * float(mesh.pinion.reference_diameter) / stroke
    asked = asked.stating(
        inner_diameter=(bore, pair.wheel.tip_diameter - 2 * rack.height),
        meshes_per_turn=(max(passes_per_turn, 1.0), passes_per_turn * pair.ratio),
        reversed_bending=(REVERSED_BENDING if duty.reversing else 1.0,) * 2,
    )
    rating, limits, caveats = rate_mesh(pair, duty.load, asked, NAMES)
    force, assumed = rating.mesh["F_t"], dict(rating.assumed)
    forces = {
        "F_r": force * math.tan(mesh.pinion.alpha_t),
        "F_a": 0.0 if rack.herringbone else force * abs(math.tan(rack.beta)),
    }
    of_pinion = {
        symbol: (both[0], None)
        for symbol, both in rating.gears.items()
        if symbol == "z_n" or symbol.partition("_")[0] == "d"
    }
    # This factor of the scuffing temperature grows with the wheel, while the temperature does not.
    values = {symbol: value for symbol, value in rating.mesh.items() if symbol != "X_BE"}
    if duty.stroke is None:
        assumed["stroke"] = stroke
    if duty.reversing is None and "Y_M" not in rating.given:
        assumed["reversing"] = False
        caveats += tuple(_reversal_warnings(limits))
    rating = replace(
        rating,
        mesh={**values, **forces, "stroke": stroke},
        gears={**rating.gears, **of_pinion},
        assumed=assumed,
    )
    return RatedMesh(rating, limits, caveats)


def _reversal_warnings(limits: Iterable[Limit]) -> Iterator[Caveat]:
    """A caveat for each root that is strong enough only if the load stays on one flank."""
    for limit in limits:
        reversed_load = replace(limit, value=REVERSED_BENDING * limit.value)
        if limit.name == ROOT_SAFETY and limit.met and not reversed_load.met:
            fact = "the root safety falls to {} if the load changes flanks with each stroke"
            advice = "state load.reversing, as true or false"
            yield Caveat("reversing", limit.subjects, fact, reversed_load.value, advice)


def _rack(asked: RackRequest) -> Rack:
    mate_addendum = asked.pinion.addendum if asked.pinion else 1.0
    dedendum = asked.dedendum or mate_addendum + asked.bounds.clearance
    usual_radius = float(default_root_radius(dedendum, asked.pressure_angle))
    cleared = 2 * asked.tooth_clearance / math.cos(math.radians(asked.pressure_angle))
    rack = Rack(
        teeth=0,
        module=asked.module,
        face_width=asked.face_width,
        height=0.0,
        pressure_angle=asked.pressure_angle,
        helix_angle=asked.helix_angle,
        addendum=asked.addendum - asked.tooth_clearance / asked.module,
        dedendum=dedendum,
        root_radius=usual_radius if asked.root_radius is None else asked.root_radius,
        thickness_allowance=asked.allowance - cleared,
        herringbone=asked.herringbone,
    )
    teeth = asked.teeth or count_up((asked.length or 0.0) / rack.pitch)
    if teeth > MOST_TEETH:
        raise InputError(
            f"rack.length = {asked.length:g} takes {teeth} teeth; one rack has at most "
            f"{MOST_TEETH}, or {MOST_TEETH * rack.pitch:.5g} mm, and racks can be butted together"
        )
    usual_height = math.ceil(rack.tip_height + rack.root_depth + BACK * rack.module - ROUND_OFF)
    return replace(rack, teeth=teeth, height=asked.height or float(usual_height))


def _pinion(rack: RackRequest, asked: PinionRequest) -> Gear:
    dedendum = rack.addendum + rack.bounds.clearance
    pinion = Gear(
        teeth=asked.teeth,
        module=rack.module,
        face_width=asked.face_width or rack.face_width,
        pressure_angle=rack.pressure_angle,
        helix_angle=-rack.helix_angle,
        shift=asked.shift,
        addendum=asked.addendum,
        dedendum=dedendum,
        root_radius=default_root_radius(dedendum, rack.pressure_angle),
        thickness_allowance=rack.allowance,
    )
    return with_details(pinion, replace(asked.details, herringbone=rack.herringbone))


def _with_pinion(lone: Machine, mesh: RackMesh, body: BodySpec) -> Machine:
    """The pinion stands over the middle of the rack, with a tooth straight down in a gap."""
    rack, pinion = mesh.rack, mesh.pinion
    inset, lean = (rack.face_width - float(pinion.face_width)) / 2, math.tan(rack.beta)
    gap = round((rack.length + rack.helix_width * lean) / (2 * rack.pitch))
    axis = Frame.at(gap * rack.pitch - inset * lean, mesh.center_distance)
    return Machine(
        teeth={"pinion": pinion, "rack": rack},
        parts=(*lone.parts, gear_part("pinion", pinion, body)),
        members=(*lone.members, Member(axis)),
        placements=(*lone.placements, Placement("pinion", 1, inset)),
        positions=(Position(RUNNING, (0,), (0.0, -90.0)),),
        meshes=(GearMesh(NAMES, mesh.center_distance),),
        input=1,
    )


def _rack_limits(rack: Rack, bounds: PairBounds) -> tuple[Limit, ...]:
    """The rack's own limits. Raises `InputError` for a rack that cannot exist."""
    least, depth = LEAST_FEATURE * rack.module, rack.tip_height + rack.root_depth
    shape = {
        key: getattr(rack, key) for key in ("pressure_angle", "addendum", "dedendum", "root_radius")
    }
    if fault := cutter_fault(Gear(rack.teeth, rack.module, rack.face_width, **shape)):
        raise fault.error("rack")
    if rack.tip_thickness < least:
        most = (rack.thickness_at(0) - least) / (2 * rack.module * math.tan(rack.alpha_n))
        cause = f"the teeth come to a point at addendum = {rack.addendum:.4g}"
        raise Fault(cause, "thin them less", (at_most("addendum", most),)).error("rack")
    if rack.tip_height + rack.form_depth < 20 * least:
        raise InputError(
            f"rack: no straight flank is left between addendum = {rack.addendum:.4g} and the "
            f"fillet; use more dedendum than {rack.dedendum:.4g} or a smaller root_radius"
        )
    if rack.height < depth + 10 * least:
        raise InputError(
            f"rack: height = {rack.height:g} leaves no metal under the teeth; it must exceed "
            f"{round_up(depth + 10 * least):g} mm"
        )
    _require_teeth(rack, 0.0, "to have whole teeth")
    tip = rack.tip_thickness / rack.module
    return (Limit(TIP_THICKNESS, "rack", tip, bounds.tip_thickness, "modules"),)


def _mesh_limits(mesh: RackMesh, bounds: PairBounds) -> tuple[Limit, ...]:
    """The limits of the pinion and the mesh. Raises `InfeasibleError` if they cannot run."""
    pinion, rack, module = mesh.pinion, mesh.rack, mesh.rack.module
    require_sound(pinion, "pinion")
    if mesh.contact_ratio <= 0:
        raise InfeasibleError("pinion and rack do not mesh; use longer addenda or less shift")
    _require_teeth(rack, 2 * mesh.contact_ratio, "for the pinion to roll on it")
    on_pinion = (mesh.active_root_roll - pinion.form_roll) / module
    on_rack = (rack.form_depth - mesh.active_depth) / module
    if mesh.pinion.helix_correction and (play := mesh.backlash + mesh.added_backlash) < 0:
        raise InfeasibleError(
            f"pinion and rack collide: helix_correction leaves a backlash of {play:.4g} mm"
        )
    for name, clearance in zip(NAMES, mesh.tip_clearance, strict=True):
        if clearance < -ROUND_OFF * module:
            raise InfeasibleError(
                f"the tips of {name} collide with the root of its mate by {-clearance:.3g} mm; "
                "use a larger dedendum"
            )
    return (
        *gear_limits(pinion, "pinion", bounds),
        Limit(FILLET, "pinion", on_pinion, 0.0, "modules"),
        Limit(FILLET, "rack", on_rack, 0.0, "modules"),
        *(
            Limit(CLEARANCE, name, clearance / module, bounds.clearance, "modules")
            for name, clearance in zip(NAMES, mesh.tip_clearance, strict=True)
        ),
        Limit(CONTACT_RATIO, NAMES, mesh.contact_ratio, bounds.contact_ratio),
    )


def _require_teeth(rack: Rack, in_mesh: float, purpose: str) -> None:
    lean = rack.helix_width * abs(math.tan(rack.beta)) / rack.pitch if in_mesh else 0
    needed = math.ceil(3 + in_mesh + lean)
    if rack.teeth < needed:
        raise InputError(
            f"rack: teeth = {rack.teeth} is too few {purpose}; it needs at least {needed}, or a "
            f"length of {round_down(needed * rack.pitch):g} mm"
        )
