"""From the stated sizes to a worm and a wheel that can be cut, or to a refusal that says why."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from gearengine.advice import Remedy, nearest_working
from gearengine.arrays import Array
from gearengine.errors import InfeasibleError
from gearengine.findings import ROUND_OFF, Finding
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.gears.cylindrical.soundness import LEAST_FEATURE, Fault, at_most
from gearengine.gears.worm.envelope import NoFlankError, tooth_thickness
from gearengine.gears.worm.mesh import WormMesh, judged_offsets, tip_thicknesses
from gearengine.gears.worm.teeth import NAMES, Hand, Worm, WormWheel
from gearengine.gears.worm.thread import Form
from gearengine.rounding import round_down, round_up
from gearengine.synthesis.pair.spec import DEFAULT_BACKLASH

WORM, WHEEL = NAMES

STEEPEST_LEAD = 45.0
"""Degrees. Beyond this a worm is a helical gear."""

LEAST_CORE = 1.5
"""Modules: the least root diameter of a worm or a wheel."""

LARGEST_SHIFT = 1.0
"""Modules, either way. Beyond this the wheel rolls on a circle outside the working depth."""

MOST_PITCHES = 500
"""Along one thread."""

LEAST_INVOLUTE = 0.7
"""Of the working depth below the reference cylinder: how far a ZI flank must be an involute."""

LEAST_CLEARANCE = 0.06
ROOT_RADII = (0.05, 0.3)
"""Modules: the least rounding of a hob's tip or a worm's root, and the usual one."""

RIMS = (1.0, 0.75, 0.5, 0.25)
"""Modules by which the outside diameter may exceed the throat's; the first is the usual one."""

NARROWINGS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4)
"""Shares of the usual face width, for a wheel whose teeth do not last to its faces."""


@dataclass(frozen=True, kw_only=True)
class WormSpec:
    """As the keys of [worm]; `module` is axial. None leaves a value to the engine."""

    starts: int
    teeth: int
    module: float
    worm_diameter: float
    form: Form = "ZI"
    hand: Hand = "right"
    pressure_angle: float = 20.0
    shift: float = 0.0
    center_distance: float | None = None
    addendum: float = 1.0
    dedendum: float = 1.25
    root_radius: float | None = None
    length: float | None = None
    face_width: float | None = None
    outside_diameter: float | None = None
    backlash: float | None = None
    tooth_clearance: tuple[float, float] = (0.0, 0.0)


def usual_face_width(module: Array, worm_diameter: Array) -> Array:
    """The width over which the worm's tips cross the wheel's reference cylinder, rounded up."""
    return _rounded_up(2 * np.sqrt(module * (worm_diameter + module)), module)


def usual_length(module: Array, teeth: Array) -> Array:
    """The usual length of a worm's thread, rounded up."""
    return _rounded_up(math.pi * module * (4.5 + 0.02 * teeth), module)


def _rounded_up(length: Array, module: Array) -> Array:
    """To whole millimeters, and below module 1 to tenths."""
    steps = np.where(module < 1, 10, 1)
    return np.ceil(steps * length - ROUND_OFF) / steps


def make_worm_mesh(spec: WormSpec, bounds: PairBounds) -> WormMesh:
    """The worm and its wheel. Raises if either cannot be cut, or if they lose contact.

    The worm is thinned by all the backlash, so the hob is the same for any backlash.
    """
    _require_proportions(spec)
    shape = {key: getattr(spec, key) for key in ("module", "form", "hand", "pressure_angle")}
    gamma = math.atan(spec.starts * spec.module / spec.worm_diameter)
    to_axial = 2 / (math.cos(math.radians(spec.pressure_angle)) * math.cos(gamma))
    backlash = DEFAULT_BACKLASH * spec.module if spec.backlash is None else spec.backlash
    worm = Worm(
        teeth=spec.starts,
        face_width=spec.length or float(usual_length(spec.module, spec.teeth)),
        reference_diameter=spec.worm_diameter,
        addendum=spec.addendum - spec.tooth_clearance[0] / spec.module,
        dedendum=spec.dedendum,
        thickness_allowance=-backlash - to_axial * spec.tooth_clearance[0],
        **shape,
    )
    wheel = WormWheel(
        teeth=spec.teeth,
        face_width=0.0,
        outside_diameter=0.0,
        starts=spec.starts,
        worm_diameter=spec.worm_diameter,
        shift=_shift(spec),
        addendum=spec.addendum - spec.tooth_clearance[1] / spec.module,
        dedendum=spec.dedendum,
        thickness_allowance=0.0 - to_axial * spec.tooth_clearance[1],
        **shape,
    )
    if worm.tip_thickness < LEAST_FEATURE * spec.module:
        thinned = backlash > 2 * DEFAULT_BACKLASH * spec.module
        fewer = [at_most("backlash", 0.9 * backlash, round_up(backlash / 20))] if thinned else []
        advice = "use less tooth_clearance" if spec.tooth_clearance[0] else ""
        raise Fault("the thread comes to a point", advice, (*fewer, *_blunter(spec))).error(WORM)
    _require_involute(worm)
    worm, wheel = _rounded(spec, WormMesh(worm, wheel))
    mesh = WormMesh(worm, _with_blank(spec, wheel, bounds))
    needed = float(_rounded_up(mesh.contact_length, spec.module))
    if spec.length is None and needed > worm.face_width:
        mesh = replace(mesh, worm=replace(worm, face_width=needed))
    _require_contact(mesh, needed)
    return mesh


def _blunter(spec: WormSpec) -> tuple[Remedy, ...]:
    """The remedies for teeth, of a gear or of its hob, that come to a point."""
    angle = at_most("pressure_angle", math.ceil(spec.pressure_angle) - 1, 1.0)
    return angle, at_most("addendum", spec.addendum - 0.05, 0.025)


def _require_proportions(spec: WormSpec) -> None:
    module, diameter = spec.module, spec.worm_diameter
    by_lead = spec.starts * module / math.tan(math.radians(STEEPEST_LEAD))
    by_core = (2 * spec.dedendum + LEAST_CORE) * module
    if diameter < max(by_lead, by_core) - ROUND_OFF:
        cause = f"worm_diameter = {diameter:g} " + (
            f"gives {spec.starts} starts a lead angle above {STEEPEST_LEAD:g} degrees"
            if by_lead > by_core
            else f"leaves a core of less than {LEAST_CORE:g} modules under the thread"
        )
        raise Fault(cause, remedies=(_thicker(max(by_lead, by_core), module),)).error(WORM)
    if spec.length and spec.length > (longest := MOST_PITCHES * math.pi * module):
        cause = f"length = {spec.length:g} is more than {MOST_PITCHES} pitches"
        raise Fault(cause, remedies=(at_most("length", longest),)).error(WORM)
    if spec.dedendum < (deep := spec.addendum + LEAST_CLEARANCE) - ROUND_OFF:
        cause = f"a dedendum of {spec.dedendum:.4g} leaves no room for a fillet under the tips"
        raise Fault(cause, f"it must be at least {round_up(deep):g}").error(WORM)
    for name, clearance in zip(NAMES, spec.tooth_clearance, strict=True):
        if clearance > (most := spec.addendum * module / 2):
            cause = f"tooth_clearance = {clearance:g} takes more than half the addendum"
            raise Fault(cause, f"it can be at most {round_down(most):g} mm").error(name)


def _require_involute(worm: Worm) -> None:
    """Raise `InputError` if a ZI flank is no involute over much of its depth."""
    depth = (worm.reference_diameter / 2 - worm.thread.involute_start) / worm.module
    if worm.form == "ZI" and depth < LEAST_INVOLUTE * worm.addendum:
        cause = (
            f"the involute of form ZI ends {depth:.2g} modules below the reference cylinder, as "
            f"the lead angle is {worm.lead_angle:.3g} degrees"
        )
        words, angle = "use a pressure_angle of at least {}", math.floor(worm.pressure_angle) + 1
        remedies = (
            Remedy("pressure_angle", angle, 1.0, words),
            _thicker(worm.reference_diameter + worm.module / 2, worm.module),
        )
        raise Fault(cause, 'use form = "ZA" or "ZN"', remedies).error(WORM)


def _thicker(diameter: float, module: float) -> Remedy:
    words = "use a worm_diameter of at least {}"
    return Remedy("worm_diameter", round_up(diameter - ROUND_OFF), round_up(module / 2), words)


def _shift(spec: WormSpec) -> float:
    if spec.center_distance is None:
        return spec.shift
    unshifted = (spec.worm_diameter + spec.teeth * spec.module) / 2
    shift = (spec.center_distance - unshifted) / spec.module
    if abs(shift) > LARGEST_SHIFT + ROUND_OFF:
        least, most = (unshifted + way * LARGEST_SHIFT * spec.module for way in (-1, 1))
        cause = f"center_distance = {spec.center_distance:g} needs a shift of {shift:.3g} modules"
        advice = (
            f"these gears reach from {round_up(least):.8g} to {round_down(most):.8g} mm; or "
            "change worm_diameter or teeth"
        )
        raise Fault(cause, advice).error(WHEEL)
    return round(shift, 12) + 0.0


def _rounded(spec: WormSpec, mesh: WormMesh) -> tuple[Worm, WormWheel]:
    """Both gears with their root radii. No fillet reaches the working depth."""
    worm, wheel, (over_worm, over_wheel) = mesh.worm, mesh.wheel, mesh.tip_clearance
    largest = (
        worm.thread.largest_rounding(worm.root_diameter / 2, -over_wheel) / spec.module,
        wheel.hob.largest_rounding(wheel.hob_radius, over_worm) / spec.module,
    )
    most = min(largest)
    name = NAMES[largest.index(most)]
    if most < ROOT_RADII[0]:
        cause = (
            f"a dedendum of {spec.dedendum:.4g} cannot be cut at pressure_angle = "
            f"{spec.pressure_angle:g} and a lead angle of {worm.lead_angle:.3g} degrees, as the "
            "cutter's tooth comes to a point"
        )
        raise Fault(cause, remedies=_blunter(spec)).error(name)
    if spec.root_radius and spec.root_radius > most:
        cause = f"root_radius = {spec.root_radius:g} does not fit under the tips of its mate"
        raise Fault(cause, remedies=(at_most("root_radius", most),)).error(name)
    first, second = (
        spec.root_radius or min(math.floor(100 * radius) / 100, ROOT_RADII[1]) for radius in largest
    )
    return replace(worm, root_radius=first), replace(wheel, root_radius=second)


def _with_blank(spec: WormSpec, wheel: WormWheel, bounds: PairBounds) -> WormWheel:
    """The largest of the `_blanks` whose tips are thick enough, or else that has whole teeth."""
    module, throat, stated = spec.module, wheel.tip_diameter, spec.outside_diameter
    least, most = throat + module / 10, throat + wheel.throat_radius
    if stated and not least <= stated <= most:
        cause = f"outside_diameter = {stated:g} does not suit a throat of {throat:.6g} mm"
        raise Fault(cause, f"use {round_up(least):.8g} to {round_down(most):.8g} mm").error(WHEEL)
    whole = []
    for blank in _blanks(spec, wheel):
        if _has_whole_teeth(blank):
            whole.append(blank)
            middle, thinnest = tip_thicknesses(blank)
            if thinnest >= min(bounds.tip_thickness * module, 0.8 * middle):
                whole = [blank]
                break
    if not whole:
        raise _wheel_fault(spec, wheel).error(WHEEL)
    chosen = max(whole, key=lambda blank: tip_thicknesses(blank)[1])
    reached = 2 * float(chosen.tip_radius_at(chosen.face_width / 2))
    if stated and stated > reached + module / 100:
        cause = f"the throat reaches the faces below outside_diameter = {stated:g}"
        raise Fault(cause, f"use at most {round_down(reached):.8g} mm").error(WHEEL)
    is_all_throat = chosen.throat_width == chosen.face_width
    return replace(chosen, outside_diameter=reached) if is_all_throat else chosen


def _blanks(spec: WormSpec, wheel: WormWheel) -> Iterator[WormWheel]:
    """The wheel with each face width and outside diameter that it may have, the usual first."""
    module, usual = spec.module, usual_face_width(spec.module, spec.worm_diameter)
    widths = dict.fromkeys(spec.face_width or _rounded_up(s * usual, module) for s in NARROWINGS)
    outsides = (spec.outside_diameter or wheel.tip_diameter + rim * module for rim in RIMS)
    for width, outside in product(widths, dict.fromkeys(outsides)):
        yield replace(wheel, face_width=float(width), outside_diameter=outside)


def _has_whole_teeth(wheel: WormWheel) -> bool:
    """Whether the teeth have flanks, necks and tips right across the face, on a core."""
    if wheel.root_diameter < LEAST_CORE * wheel.module:
        return False
    try:
        sections = (tooth_thickness(wheel, at) for at in judged_offsets(wheel)[::-1] if at >= 0)
        return all(section.min() >= 5 * LEAST_FEATURE * wheel.module for section in sections)
    except NoFlankError:
        return False


def _wheel_fault(spec: WormSpec, wheel: WormWheel) -> Fault:
    """Why no blank has whole teeth: its width or its rim, or else the teeth in the mid-plane."""
    module, step = spec.module, float(_rounded_up(spec.module / 4, spec.module))
    low = replace(wheel, outside_diameter=wheel.tip_diameter + RIMS[-1] * module)
    widest = min(spec.face_width or math.inf, 1.1 * spec.worm_diameter)
    widths = step * np.arange(math.floor(widest / step), module / step, -1)
    if width := nearest_working(
        widths.tolist(), lambda b: _has_whole_teeth(replace(low, face_width=b))
    ):
        remedies = [at_most("face_width", width + ROUND_OFF, step)]
        if spec.outside_diameter:
            lower = spec.outside_diameter - module / 4
            remedies.append(at_most("outside_diameter", lower, round_up(module / 4)))
        cause = "toward the faces the hob leaves teeth with no flank, or with no tip"
        return Fault(cause, "use a larger worm_diameter or pressure_angle", tuple(remedies))
    cause = f"at a shift of {wheel.shift:.3g} the hob leaves no whole tooth of the {wheel.teeth}"
    causes = {"a shift nearer to 0": wheel.shift, "less tooth_clearance": spec.tooth_clearance[1]}
    advice = ", or ".join(f"use {words}" for words, stated in causes.items() if stated)
    more = Remedy("teeth", wheel.teeth + 1, 1, "use at least {} teeth")
    return Fault(cause, advice, (more, *_blunter(spec)))


def _require_contact(mesh: WormMesh, needed: float) -> None:
    """Raise `InfeasibleError` if one tooth leaves mesh before the next has entered."""
    if (pitches := mesh.contact_ratios[1]) < 1:
        is_short = mesh.worm.face_width < needed
        text = f"{WORM}/{WHEEL}: a tooth stays in contact for only {pitches:.3g} of a pitch"
        advice = f"use a length of {needed:g} mm" if is_short else "use more teeth or more addendum"
        raise InfeasibleError.of(Finding("lost contact", NAMES, text), advice=advice)
