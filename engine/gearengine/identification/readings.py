"""Choose the module, pressure angle and shift that best explain a gear's exact shape.

The flanks fix only the base circle, the lead and the tooth thickness. Every module and pressure
angle with the same base pitch describe them, each with its own shift. What sets one reading apart
is that its values come out as a designer would choose them: a standard size, a round angle, no
shift, an addendum of 1. Bayes' rule weighs these coincidences against each other.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Array, Floats
from gearengine.errors import InputError
from gearengine.geometry.gear import Gear
from gearengine.geometry.involute import involute
from gearengine.identification.standards import (
    PRESSURE_ANGLES,
    SIZE_RANGE,
    SIZES,
    UNSHIFTED,
    ToothSize,
    bell,
    shift_density,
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

ADDENDA = {1.0: 0.82, 0.8: 0.03, 1.1: 0.02, 1.2: 0.005, 1.25: 0.005}
DEDENDA = {1.25: 0.35, 1.16: 0.12, 1.0: 0.07, 1.2: 0.03, 1.4: 0.03}
"""Modules, with their shares. The rest have any other."""

THINNING = 0.1
"""Modules by which teeth are thinned for backlash, on average, if they are; half are not."""

INSET = 0.03
"""The share of gears whose whole outline is moved inward."""

ROUGH_BASE = 0.012
"""Share by which the base circle of flanks that only imitate involutes may miss the nominal one."""

TYPED = 1e-3
"""Share of the base circle by which two given values may miss it, being rounded."""

UNRELATED = 0.01
"""The share of pairs whose gears differ in module or pressure angle."""

CERTAIN = 0.98
"""The probability from which a reading has no rivals worth naming."""


class Sections(NamedTuple):
    """Which of a helical gear's values are round in the transverse section, not the normal one."""

    module: bool = False
    angle: bool = False
    heights: bool = False


SECTIONS = {
    Sections(): 0.5,
    Sections(True, True, True): 0.3,  # a spur gear's outline, twisted
    Sections(module=True, heights=True): 0.1,
    Sections(module=True): 0.04,
    Sections(module=True, angle=True): 0.03,
    Sections(angle=True, heights=True): 0.03,
}


@dataclass(frozen=True)
class ToothShape:
    """What can be measured on teeth with no assumption. Lengths in mm.

    `twist` is in radians per mm. At `flank_radius`, halfway up, a flank stands `half_angle` radians
    from its tooth's center. `base_uncertainty` is a share of the base radius, and `scatter` the
    flanks' distance from involutes. They are `exact` if that is no more than a CAD model's.
    """

    count: int
    face_width: float
    twist: float
    base_radius: float
    tip_radius: float
    root_radius: float
    flank_radius: float
    half_angle: float
    base_uncertainty: float
    scatter: float
    exact: bool

    @property
    def base_helix(self) -> float:
        """Radians."""
        return math.atan(self.twist * self.base_radius)

    @property
    def base_module(self) -> float:
        """The normal base pitch over pi: the module times the cosine of the pressure angle."""
        return 2 * self.base_radius * math.cos(self.base_helix) / self.count

    @property
    def tip_uncertainty(self) -> float:
        """Modules."""
        return 3e-4 + min(self.scatter / self.base_module, 2e-3)

    def scaled(self, factor: float) -> "ToothShape":
        radii = ("base_radius", "tip_radius", "root_radius", "flank_radius")
        lengths = {key: getattr(self, key) * factor for key in (*radii, "face_width", "scatter")}
        return replace(self, twist=self.twist / factor, **lengths)

    def cos_helix(self, module: Array, transverse: Array) -> Array:
        """On the reference cylinder of a normal or a transverse module; NaN if there is none."""
        slope = (self.twist * self.count * module / 2) ** 2
        return np.sqrt(np.where(transverse, 1 / (1 + slope), 1 - slope))

    def base_density(self, miss: Array) -> Array:
        """Probability density of measuring a base radius that is off by a share."""
        near = bell(miss, self.base_uncertainty)
        return near if self.exact else 0.8 * near + 0.2 * bell(miss, ROUGH_BASE)


@dataclass(frozen=True)
class ToothSystem:
    """A module and a pressure angle as a designer stated them, and the prior odds of that."""

    module: float
    pressure_angle: float
    sections: Sections
    size: ToothSize | None
    prior: float
    from_base_circle: bool = False


@dataclass(frozen=True)
class GearReading:
    """One way to describe the teeth. `gear` has a default root radius."""

    gear: Gear
    system: ToothSystem
    rivals: tuple["GearReading", ...] = ()


def read_gears(
    shapes: Sequence[ToothShape],
    module: float | None = None,
    pressure_angle: float | None = None,
    shift: float | None = None,
) -> list[GearReading]:
    """The likeliest reading of one gear, or of each of two mates, with the normal values given.

    Mates get one module and pressure angle if they can.
    """
    with np.errstate(all="ignore"):
        systems = [system for shape in shapes for system in _systems(shape, module, pressure_angle)]
        priors = np.array([system.prior for system in systems])
        fits = [_Fits.of(shape, systems, shift) for shape in shapes]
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
    tip_width = 1 / float(bell(0.0, shape.tip_uncertainty)) / (shape.count / 2 + 1)
    for sections, share in SECTIONS.items() if shape.twist else [(Sections(), 1.0)]:
        if (module and sections.module) or (angle and sections.angle):
            continue
        sizes: list[tuple[float, Sections, ToothSize | None, float]]
        if module:
            sizes = [(module, sections, None, 1.0)]
        else:
            near = (size for size in SIZES if 0.9 < size.module / shape.base_module < 2.5)
            sizes = [(size.module, sections, size, STANDARD * SIZES[size]) for size in near]
            for addendum in ADDENDA:
                by_tip = _module_by_tip(shape, addendum, sections.heights)
                sizes.append((by_tip, sections._replace(module=True), None, any_module * tip_width))
            base = 2 * shape.base_radius / shape.count if sections.angle else shape.base_module
            for degrees, odds in angles.items():
                by_base = base / math.cos(math.radians(degrees))
                prior = share * odds * any_module * base_width
                planes = sections._replace(module=sections.angle)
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
class _Fits:
    """A shape in each tooth system (columns), with each way to choose its shift (rows).

    `gear` holds the systems' normal values. Shifts are in normal modules; `thickness_shift` is the
    one that accounts for the whole tooth thickness.
    """

    shape: ToothShape
    systems: Sequence[ToothSystem]
    modules: Floats
    angles: Floats
    shifts: Floats
    thickness_shifts: Floats
    likelihood: Floats

    @staticmethod
    def of(shape: ToothShape, systems: Sequence[ToothSystem], given: float | None) -> "_Fits":
        stated, degrees, from_base = np.array(
            [(s.module, s.pressure_angle, s.from_base_circle) for s in systems]
        ).T
        module_t, angle_t, heights_t = np.array([s.sections for s in systems]).T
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
        tip, root = (shape.tip_radius - radius) / unit, (shape.root_radius - radius) / unit
        blur = shape.tip_uncertainty + from_base * shape.base_uncertainty * shape.count / 2

        def thinning_density(shift: Array) -> Array:
            thinning = (shift - by_thickness) * 2 * tan_t
            thinned = np.where(thinning > 0, 2, 0.02) * bell(thinning, THINNING)
            return (bell(thinning, 3e-4 + shape.scatter / module) + thinned) / 2

        def odd_addendum(shift: Array) -> Array:
            addendum = tip - shift
            roundness = 0.05 * bell(addendum - np.round(addendum / 0.05) * 0.05, blur)
            return (1 - sum(ADDENDA.values())) * bell(addendum - 0.95, 0.12) * (2 + roundness) / 3

        def by_stated_shift(shift: Array) -> Array:
            usual = sum(odds * bell(tip - shift - height, blur) for height, odds in ADDENDA.items())
            # Without a shift, a module from the tip circle stands for these.
            usual = usual * (1 - from_base * (shift == 0))
            return (usual + odd_addendum(shift)) * thinning_density(shift)

        if given is None:
            # An outline that is inset, for printing, loses as much at its tips as on each flank.
            inset = (1 - tip) / np.cos(alpha_t) + by_thickness * tan_t
            by_inset = INSET * bell(1 - tip, THINNING) * (tip < 1 - 3 * blur) * bell(inset, blur)
            rows = [(0 * tip, UNSHIFTED * (by_stated_shift(0.0) + by_inset))]
            for height, odds in ADDENDA.items():
                x = tip - height
                rows.append((x, odds * shift_density(x, blur) * thinning_density(x)))
            for thinning, width in ((0.0, blur + shape.scatter / module), (THINNING, 1.0)):
                x = by_thickness + thinning / (2 * tan_t)
                rows.append((x, shift_density(x, width) * odd_addendum(x) / (4 * tan_t)))
        else:
            rows = [(given * module / unit, by_stated_shift(given * module / unit))]
        shifts, likelihood = np.array(rows).swapaxes(0, 1)
        # Thinning deepens the root if a cutter is fed in for it, but not if the flanks are turned.
        likelihood *= _dedendum_density(shifts - root) + _dedendum_density(by_thickness - root)
        likelihood *= shape.base_density(np.log(base / shape.base_radius))
        angle = np.where(angle_t & (cosine < 1), np.degrees(np.arctan(tan_t * cosine)), degrees)
        scale, likelihood = unit / module, np.nan_to_num(likelihood)
        return _Fits(
            shape, systems, module, angle, shifts * scale, by_thickness * scale, likelihood
        )

    def likeliest(self, priors: Floats) -> GearReading:
        """With up to two rivals, if the readings that differ from it are likely enough together."""
        readings: list[GearReading] = []
        odds = self.likelihood * priors
        total = odds.sum()
        while len(readings) < 3 and odds.sum() > (1 - CERTAIN) * total:
            column = int(odds.sum(axis=0).argmax())
            row = int(odds[:, column].argmax())
            readings.append(self._reading(row, column))
            same = np.abs(self.modules / self.modules[column] - 1) < 1e-3
            same &= np.abs(self.angles - self.angles[column]) < 0.1
            odds[same & (np.abs(self.shifts - self.shifts[row, column]) < 0.02)] = 0
        return replace(readings[0], rivals=tuple(readings[1:]))

    def _reading(self, row: int, column: int) -> GearReading:
        shape, module, angle = self.shape, float(self.modules[column]), float(self.angles[column])
        shift, by_thickness = float(self.shifts[row, column]), float(self.thickness_shifts[column])
        helix = math.degrees(math.asin(shape.twist * shape.count * module / 2))
        if abs(helix - round(helix, 1)) < 2e-3 and round(helix, 1):
            helix = round(helix, 1)
        if abs(by_thickness - shift) <= 3e-4 + shape.scatter / module:
            by_thickness = shift
        gear = Gear(shape.count, module, shape.face_width, angle, helix, shift)
        radius = float(gear.reference_diameter) / 2
        gear = replace(
            gear,
            addendum=(shape.tip_radius - radius) / module - shift,
            dedendum=(radius - shape.root_radius) / module + by_thickness,
            thickness_allowance=(by_thickness - shift) * 2 * module * math.tan(gear.alpha_n),
        )
        return GearReading(gear, self.systems[column])


def _dedendum_density(dedendum: Array) -> Array:
    usual = sum(odds * bell(dedendum - depth, 0.01) for depth, odds in DEDENDA.items())
    return usual + (1 - sum(DEDENDA.values())) * bell(dedendum - 1.2, 0.15)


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
