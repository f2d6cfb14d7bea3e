"""Crossed helical gears: a pair whose shafts stand at an angle. Their strength is not rated."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from gearengine.arrays import Array
from gearengine.design import Design
from gearengine.elements.body import body_limits, gear_part
from gearengine.elements.shafts.crossed import on_crossed_shafts
from gearengine.elements.shafts.loads import SENSES
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import ROUND_OFF, Finding, Limit, warnings_from
from gearengine.gears.cylindrical.crossed import CrossedPair
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import (
    CLEARANCE,
    CONTACT_RATIO,
    FILLET,
    PAIR_NAMES,
    PairBounds,
    gear_limits,
)
from gearengine.gears.cylindrical.soundness import require_sound
from gearengine.machine.frame import Frame
from gearengine.machine.loads import MeshForce, load_cases
from gearengine.machine.model import RUNNING, GearMesh, Machine, Member, Placement, Position
from gearengine.rounding import round_up
from gearengine.synthesis.figures import inspected_gears
from gearengine.synthesis.pair.request import PairRequest
from gearengine.synthesis.pair.spec import (
    SHIFT_ROUNDING,
    PairSpec,
    blanks,
    cut_gears,
)

STEEPEST_HELIX = 60.0
"""Degrees. A steeper gear is a worm."""

ANGLE_ROUNDING = 0.05
"""Degrees by which two stated helix angles may miss their shaft angle."""

PRESSURE_ANGLES = np.radians(np.linspace(1, 60, 237))
"""The working pressure angles between which one is sought that closes the mesh."""

WHOLE_PATH = "face width for the whole path of contact"

NOT_RATED = Finding(
    "not rated",
    PAIR_NAMES,
    "pinion/wheel: crossed helical gears are not rated for strength or wear; they touch at a "
    "point, and carry far less than the same gears on parallel axes",
)


@dataclass(frozen=True)
class Crossing:
    """The shaft angle, and the wheel's helix angle if that is stated; in degrees."""

    shaft_angle: float
    wheel_helix: float | None = None


def design_crossed_pair(asked: PairRequest, crossing: Crossing) -> Design:
    """The design of crossed helical gears. Raises if their teeth cannot exist or run."""
    pair = crossed_pair(asked.spec, crossing)
    limits, machine = (*_limits(pair, asked.bounds),), _machine(pair, asked)
    for name, gear in machine.gears.items():
        limits += body_limits(machine.seat(name)[0], gear)
    teeth, notes = inspected_gears(machine, asked.rating)
    mesh = pair.data(PAIR_NAMES, float(asked.load.speed) if asked.load else None)
    warnings = warnings_from(limits, [*notes, NOT_RATED] if asked.load else notes)
    design = Design(machine, load_cases(machine, [asked.load]), teeth, (mesh,), limits, warnings)
    if asked.shafts is None:
        return design
    point, torque = (float(pair.working_radii[0]), 0.0, 0.0), asked.load and asked.load.torque
    forces = [MeshForce(point, pair.force(float(torque), sense)) for sense in SENSES if torque]
    return on_crossed_shafts(design, asked.shafts.for_gears(asked.rating.conditions), forces)


def crossed_pair(spec: PairSpec, crossing: Crossing) -> CrossedPair:
    """The pair at its shaft angle. The wheel's helix angle is the one that closes the mesh.

    Without a center distance, an open shift is 0, or the least that avoids undercut.
    """
    hand = spec.helix_angle + (crossing.wheel_helix or 0.0)
    angle = math.copysign(crossing.shaft_angle, hand or 1.0)
    pinion, wheel = blanks(spec)
    wheel = replace(wheel, helix_angle=crossing.wheel_helix or angle - spec.helix_angle)
    _require_helix(wheel, spec, crossing)

    def meshed(alpha_wn: Array) -> CrossedPair:
        rest = math.radians(angle) - np.arcsin(np.sin(pinion.beta_b) / np.cos(alpha_wn))
        sine = np.where(np.abs(rest) < math.pi / 2, np.sin(rest), np.nan)
        helix = np.degrees(np.arcsin(sine * np.cos(alpha_wn) / np.cos(pinion.alpha_n)))
        return CrossedPair(pinion, replace(wheel, helix_angle=helix.round(12) + 0.0), alpha_wn)

    pair, shifts = _closed(spec, meshed, (pinion, wheel))
    _require_helix(pair.wheel, spec, crossing)
    if (stated := crossing.wheel_helix) is not None:
        _require_stated_helix(stated, pair, crossing)
    reference = sum(gear.reference_diameter for gear in pair.gears) / 2
    spread = round(float((pair.center_distance - reference) / spec.module), 12)
    unused = round(float(pair.shift_sum) - sum(shifts), 12)
    return CrossedPair(*cut_gears(spec, pair.gears, shifts, spread, unused), pair.alpha_wn)


def _closed(
    spec: PairSpec, meshed: Callable[[Array], CrossedPair], nominal: tuple[Gear, Gear]
) -> tuple[CrossedPair, tuple[float, float]]:
    """The unshifted gears at the working pressure angle that suits the spec, and their shifts."""
    first, second = (
        _sound_shift(spec, own, gear) if shift is None else float(shift)
        for own, (gear, shift) in enumerate(zip(nominal, spec.shift, strict=True))
    )
    unshifted, distance = meshed(nominal[0].alpha_n), spec.center_distance
    if distance is None:
        if not first + second:
            return unshifted, (first, second)
        if pair := _root(meshed, lambda one: one.shift_sum - first - second):
            return pair, (first, second)
        raise InputError(
            f"shift = {[first, second]} gives teeth that mesh at no center distance; use less shift"
        )
    if (pair := _root(meshed, lambda one: one.center_distance - distance)) is None:
        raise InputError(
            f"center_distance = {distance:g} suits no shifts of these teeth; with none they are "
            f"{unshifted.center_distance:.6g} mm apart",
            advice="change helix_angle or teeth, or leave center_distance out",
        )
    rest, is_open = float(pair.shift_sum) - first - second, [x is None for x in spec.shift]
    if not any(is_open) and abs(rest) > SHIFT_ROUNDING:
        raise InputError(
            f"center_distance = {distance:g} contradicts shift = {[first, second]}: it needs "
            f"shifts that add up to {pair.shift_sum:.5f}",
            advice='set one shift to "auto", or leave center_distance out',
        )
    share = rest / max(sum(is_open), 1)
    return pair, (first + share * is_open[0], second + share * is_open[1])


def _sound_shift(spec: PairSpec, own: int, gear: Gear) -> float:
    """0, or the shift that keeps a gear free of undercut once it is thinned for the backlash."""
    cut = cut_gears(spec, (gear, gear), (0.0, 0.0), 0.0, 0.0)[own]
    return max(math.ceil(100 * float(cut.least_shift) + 1) / 100, 0.0)


def _root(
    meshed: Callable[[Array], CrossedPair], miss: Callable[[CrossedPair], Array]
) -> CrossedPair | None:
    """The pair at the least working pressure angle at which `miss` rises through 0, if any."""
    from scipy.optimize import brentq

    with np.errstate(invalid="ignore"):
        misses = np.asarray(miss(meshed(PRESSURE_ANGLES)))
    for at in np.flatnonzero((misses[:-1] <= 0) & (misses[1:] > 0)):
        ends = PRESSURE_ANGLES[at : at + 2]
        return meshed(brentq(lambda alpha: miss(meshed(alpha)), *ends, xtol=1e-15))
    return None


def _require_helix(wheel: Gear, spec: PairSpec, crossing: Crossing) -> None:
    if abs(float(wheel.helix_angle)) > STEEPEST_HELIX + ROUND_OFF:
        raise InputError(
            f"shaft_angle = {crossing.shaft_angle:g} with helix_angle = {spec.helix_angle:g} on "
            f"the pinion leaves the wheel {abs(wheel.helix_angle):.4g} degrees; a helix angle is "
            f"at most {STEEPEST_HELIX:g}",
            advice="give the pinion a larger helix_angle, or use a [worm]",
        )


def _require_stated_helix(stated: float, pair: CrossedPair, crossing: Crossing) -> None:
    if abs(stated - float(pair.wheel.helix_angle)) > ANGLE_ROUNDING:
        both = replace(pair, wheel=replace(pair.wheel, helix_angle=stated))
        raise InputError(
            f"helix_angle = [{pair.pinion.helix_angle:g}, {stated:g}] contradicts shaft_angle = "
            f"{crossing.shaft_angle:g}: with their shifts, these gears cross at about "
            f"{abs(math.degrees(both.crossing)):.2f} degrees. Gears of one hand have the same sign",
            advice=f"give the wheel {pair.wheel.helix_angle:.4f}, or state the pinion's alone",
        )


def _limits(pair: CrossedPair, bounds: PairBounds) -> Iterator[Limit]:
    """The pair's limits, met or not. Raises if the gears collide or never touch."""
    module = float(pair.pinion.module)
    for own, (name, gear) in enumerate(zip(PAIR_NAMES, pair.gears, strict=True)):
        require_sound(gear, name)
        if (clearance := pair.tip_clearance[own] / module) < -ROUND_OFF:
            mate = PAIR_NAMES[1 - own]
            enough = round_up(pair.gears[1 - own].dedendum - clearance)
            text = f"the tips of {name} collide with the root of {mate}"
            advice = f"give {mate} a dedendum of {enough:g}, or give {name} less addendum"
            raise InfeasibleError.of(Finding("collision", PAIR_NAMES, text), advice=advice)
        yield from gear_limits(gear, name, bounds)
        above_fillet = (pair.active_root_roll(own) - gear.form_roll) / module
        yield Limit(FILLET, name, above_fillet, 0.0, "modules")
        yield Limit(CLEARANCE, name, clearance, bounds.clearance, "modules")
        yield Limit(WHOLE_PATH, name, gear.face_width, pair.least_face_width(own), "mm")
    if pair.backlash < -ROUND_OFF * module:
        text = f"pinion and wheel collide: the backlash is {pair.backlash:.4g} mm"
        advice = "thin the teeth with a negative thickness_allowance"
        raise InfeasibleError.of(Finding("collision", PAIR_NAMES, text), advice=advice)
    if pair.contact_ratio <= ROUND_OFF:
        text = "pinion and wheel do not mesh: the contact ratio is 0"
        advice = "use longer addenda, wider faces or less shift"
        raise InfeasibleError.of(Finding("no contact", PAIR_NAMES, text), advice=advice)
    yield Limit(CONTACT_RATIO, PAIR_NAMES, pair.contact_ratio, bounds.contact_ratio)


def _machine(pair: CrossedPair, asked: PairRequest) -> Machine:
    """The middles of both faces lie on X, where a tooth of the pinion stands in a gap."""
    mesh, crossing = pair.data(PAIR_NAMES, None), float(pair.crossing)
    tilted = (0.0, round(math.sin(crossing), 15), round(math.cos(crossing), 15))
    halves = [float(gear.face_width) / 2 for gear in pair.gears]
    first, second = (math.degrees(g.turn_at(z)) for g, z in zip(pair.gears, halves, strict=True))
    gap = 180 + 180 / float(pair.wheel.teeth)
    return Machine(
        teeth=dict(zip(PAIR_NAMES, pair.gears, strict=True)),
        parts=tuple(map(gear_part, PAIR_NAMES, pair.gears, asked.bodies)),
        members=(Member(), Member(Frame((mesh.center_distance, 0.0, 0.0), z_axis=tilted))),
        placements=tuple(Placement(PAIR_NAMES[n], n, -half) for n, half in enumerate(halves)),
        positions=(Position(RUNNING, (0,), (-first, gap - second)),),
        meshes=(GearMesh(PAIR_NAMES, mesh.center_distance, mesh.shaft_angle or 0.0),),
        output=1,
    )
