"""Choose the module, pressure angle and shift that best explain a gear's exact shape.

The flanks fix only the base circle, the lead and the tooth thickness. Every module and pressure
angle with the same base pitch describe them, each with its own shift. What sets one of them apart
is that its values come out as a designer would choose them: a standard size, a round angle, no
shift, an addendum of 1. Bayes' rule weighs these coincidences against each other.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Floats
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.involute import involute
from gearengine.identification.proportions import ADDENDA, ToothProportions
from gearengine.identification.shape import ROUGH_BASE, ToothShape
from gearengine.identification.standards import (
    PRESSURE_ANGLES,
    SIZE_RANGE,
    SIZES,
    ToothSize,
    student_t,
)

ANGLES = (
    {half / 2: 0.0004 if half % 2 else 0.002 for half in range(20, 81)}
    | PRESSURE_ANGLES
    | {28.0: 0.04}  # the default of OpenSCAD's two most common gear libraries
)
ODD_ANGLE = 0.005
"""Probability per radian of a pressure angle that is no half degree."""

STANDARD = 0.75
"""The share of modelled gears whose size is a standard one."""

TYPED = 1e-3
"""Share of the base circle by which two given values may miss it, being rounded."""

UNRELATED = 0.01
"""The share of pairs whose gears differ in module or pressure angle."""

CERTAIN = 0.98
"""The probability from which an interpretation has no alternatives worth naming."""


class StatedPlanes(NamedTuple):
    """Which of a helical gear's values are round in the transverse section, not the normal one."""

    module: bool = False
    angle: bool = False
    heights: bool = False


PLANES = {
    StatedPlanes(): 0.5,
    StatedPlanes(True, True, True): 0.3,  # a spur gear's outline, twisted
    StatedPlanes(module=True, heights=True): 0.1,
    StatedPlanes(module=True): 0.04,
    StatedPlanes(module=True, angle=True): 0.03,
    StatedPlanes(angle=True, heights=True): 0.03,
}


@dataclass(frozen=True)
class ToothSystem:
    """A module and a pressure angle as a designer stated them, and the prior odds of that."""

    module: float
    pressure_angle: float
    transverse: StatedPlanes
    size: ToothSize | None
    prior: float
    from_base_circle: bool = False


@dataclass(frozen=True)
class Interpretation:
    """One way to describe the teeth, with likely others. `gear` has a default root radius."""

    gear: Gear
    system: ToothSystem
    alternatives: tuple["Interpretation", ...] = ()


def interpret(
    shapes: Sequence[ToothShape],
    module: float | None = None,
    pressure_angle: float | None = None,
    shift: float | None = None,
) -> list[Interpretation]:
    """The likeliest interpretation of one gear, or of each of two mates, given normal values.

    Mates get one module and pressure angle if they can.
    """
    with np.errstate(all="ignore"):
        systems = [system for shape in shapes for system in _systems(shape, module, pressure_angle)]
        priors = np.array([system.prior for system in systems])
        fits = [_SystemFits.of(shape, systems, shift) for shape in shapes]
    likelihoods = [fit.likelihood.sum(axis=0) for fit in fits]
    if not all(priors @ likelihood > 0 for likelihood in likelihoods):
        raise InputError("no helix angle fits the given values; give a lower pressure angle")
    support = [UNRELATED + likelihood / (priors @ likelihood) for likelihood in likelihoods]
    mates = support[::-1] if len(shapes) == 2 else [1.0]
    return [fit.likeliest(priors * mate) for fit, mate in zip(fits, mates, strict=True)]


def _systems(shape: ToothShape, module: float | None, angle: float | None) -> Iterator[ToothSystem]:
    """Standard sizes, and the modules that the tip or base circle give, at round or any angles."""
    angles = {angle: 1.0} if angle else ANGLES
    any_module = (1 - STANDARD) / SIZE_RANGE
    base_width = 1 / float(shape.base_density(0.0))
    tip_width = 1 / float(student_t(0.0, shape.tip_uncertainty)) / (shape.count / 2 + 1)
    for stated, share in PLANES.items() if shape.twist else [(StatedPlanes(), 1.0)]:
        if (module and stated.module) or (angle and stated.angle):
            continue
        sizes: list[tuple[float, StatedPlanes, ToothSize | None, float]]
        if module:
            sizes = [(module, stated, None, 1.0)]
        else:
            near = (size for size in SIZES if 0.9 < size.module / shape.base_module < 2.5)
            sizes = [(size.module, stated, size, STANDARD * SIZES[size]) for size in near]
            for addendum in ADDENDA:
                by_tip = _module_by_tip(shape, addendum, stated.heights)
                sizes.append((by_tip, stated._replace(module=True), None, any_module * tip_width))
            base = 2 * shape.base_radius / shape.count if stated.angle else shape.base_module
            for degrees, odds in angles.items():
                by_base = base / math.cos(math.radians(degrees))
                prior = share * odds * any_module * base_width
                planes = stated._replace(module=stated.angle)
                yield ToothSystem(by_base, degrees, planes, None, prior, from_base_circle=True)
        for value, planes, size, prior in sizes:
            for degrees, odds in angles.items():
                yield ToothSystem(value, degrees, planes, size, share * prior * odds)
            base = 2 * shape.base_radius / shape.count if planes.module else shape.base_module
            if not angle and base < value:
                alpha = math.acos(base / value)
                prior *= share * ODD_ANGLE * base_width / math.tan(alpha)
                planes = planes._replace(angle=planes.module)
                yield ToothSystem(value, math.degrees(alpha), planes, size, prior)


def _module_by_tip(shape: ToothShape, addendum: float, transverse_heights: bool) -> float:
    """The transverse module of an unshifted gear with this addendum."""
    module = 2 * shape.tip_radius / (shape.count + 2 * addendum)
    for _ in range(0 if transverse_heights else 12):
        height = addendum * float(shape.cos_helix(module, True))
        module = 2 * shape.tip_radius / (shape.count + 2 * height)
    return module


@dataclass(frozen=True)
class _SystemFits:
    """A shape in each tooth system (columns), with each way to choose its shift (rows).

    Modules, angles and shifts are normal ones. A thickness shift accounts for the whole thickness.
    """

    shape: ToothShape
    systems: Sequence[ToothSystem]
    modules: Floats
    angles: Floats
    shifts: Floats
    thickness_shifts: Floats
    likelihood: Floats

    @staticmethod
    def of(shape: ToothShape, systems: Sequence[ToothSystem], given: float | None) -> "_SystemFits":
        stated, degrees, from_base = np.array(
            [(s.module, s.pressure_angle, s.from_base_circle) for s in systems]
        ).T
        module_t, angle_t, heights_t = np.array([s.transverse for s in systems]).T
        cosine = shape.cos_helix(stated, module_t)
        module = np.where(module_t, stated * cosine, stated)
        tan_t = np.tan(np.radians(degrees)) / np.where(angle_t, 1, cosine)
        alpha_t, radius = np.arctan(tan_t), shape.count * module / cosine / 2
        base = radius * np.cos(alpha_t)
        # Compared halfway up the flank, a rounded base circle does the thickness no harm.
        alpha_y = np.arccos(np.minimum(base / shape.flank_radius, 1))
        half_angle = shape.half_angle + involute(alpha_y) - involute(alpha_t)
        # From here on, lengths are in the module that the designer gave the heights in.
        unit = np.where(heights_t, module / cosine, module)
        by_thickness = radius * (half_angle - np.pi / 2 / shape.count) / tan_t / unit
        proportions = ToothProportions(
            tip=(shape.tip_radius - radius) / unit,
            root=(shape.root_radius - radius) / unit,
            thickness_shift=by_thickness,
            alpha_t=alpha_t,
            tip_uncertainty=shape.tip_uncertainty
            + from_base * shape.base_uncertainty * shape.count / 2,
            thickness_uncertainty=shape.thickness_uncertainty,
            any_addendum=from_base,  # the modules from the tip circle stand for the usual ones
        )
        known_shift = None if given is None else given * module / unit
        shifts, likelihood = proportions.shift_choices(known_shift)
        likelihood *= shape.base_density(np.log(base / shape.base_radius))
        # Half of all helix angles are whole degrees.
        helix, width = np.degrees(np.arccos(cosine)), 0.002 + 30 * shape.base_uncertainty
        likelihood *= 1 + student_t(helix - np.round(helix), width)
        angle = np.where(angle_t & (cosine < 1), np.degrees(np.arctan(tan_t * cosine)), degrees)
        shifts, by_thickness = shifts * (unit / module), by_thickness * (unit / module)
        likelihood = np.nan_to_num(likelihood)
        return _SystemFits(shape, systems, module, angle, shifts, by_thickness, likelihood)

    def likeliest(self, priors: Floats) -> Interpretation:
        """The likeliest, with up to two alternatives if all others together are likely enough."""
        found: list[Interpretation] = []
        odds = self.likelihood * priors
        total = odds.sum()
        while len(found) < 3 and odds.sum() > (1 - CERTAIN) * total:
            column = int(odds.sum(axis=0).argmax())
            row = int(odds[:, column].argmax())
            found.append(self._interpretation(row, column))
            same = np.abs(self.modules / self.modules[column] - 1) < 1e-3
            same &= np.abs(self.angles - self.angles[column]) < 0.1
            odds[same & (np.abs(self.shifts - self.shifts[row, column]) < 0.02)] = 0
        return replace(found[0], alternatives=tuple(found[1:]))

    def _interpretation(self, row: int, column: int) -> Interpretation:
        shape, module, angle = self.shape, float(self.modules[column]), float(self.angles[column])
        shift, by_thickness = float(self.shifts[row, column]), float(self.thickness_shifts[column])
        helix = math.degrees(math.asin(shape.twist * shape.count * module / 2))
        if abs(helix - round(helix, 1)) < 2e-3 and round(helix, 1):
            helix = round(helix, 1)
        if abs(by_thickness - shift) <= shape.thickness_uncertainty:
            by_thickness = shift
        gear = Gear(shape.count, module, shape.face_width, angle, helix, shift)
        radius = float(gear.reference_diameter) / 2
        gear = replace(
            gear,
            addendum=(shape.tip_radius - radius) / module - shift,
            dedendum=(radius - shape.root_radius) / module + by_thickness,
            thickness_allowance=(by_thickness - shift) * 2 * module * math.tan(gear.alpha_n),
        )
        return Interpretation(gear, self.systems[column])


def require_fit(shape: ToothShape, module: float, angle: float | None) -> None:
    """Raise `InputError` unless the flanks can have this normal module and pressure angle."""
    base = shape.base_module
    least, most = (base / math.cos(math.radians(degrees)) for degrees in (5, 50))
    if not least <= module <= most:
        raise InputError(
            f"a module of {module:.5g} mm does not fit these flanks; it must be from "
            f"{least:.4g} to {most:.4g} mm"
        )
    allowed = max(3 * shape.base_uncertainty, TYPED if shape.exact else ROUGH_BASE)
    if angle and abs(module * math.cos(math.radians(angle)) / base - 1) > allowed:
        raise InputError(
            f"a module of {module:.5g} mm and a pressure angle of {angle:g}° do not fit these "
            f"flanks together: the module needs {math.degrees(math.acos(base / module)):.2f}°, and "
            f"the angle needs {base / math.cos(math.radians(angle)):.4f} mm; give only one of them"
        )
