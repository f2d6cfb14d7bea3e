"""Choose the module and pressure angle that best explain a base circle.

The flanks fix only the product of module and cos(pressure angle). Every pair with that product
describes the same teeth, with another shift. Each reading gets a cost, about twice the negative
logarithm of its odds, and the cheapest is taken.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gearcad.measure.survey import Survey
from gearcad.spec.gear import MM_PER_INCH
from gearengine.errors import InputError
from gearengine.geometry.gear import Gear
from gearengine.geometry.modules import standard_modules

FINE_MODULES = (0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.16, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5)
OTHER_MODULES = (0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 3.25, 3.75, 6.5, 60, 70, 80, 100)
DIAMETRAL_PITCHES = (
    *(0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10, 11),
    *(12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 36, 40, 44, 48, 56, 64, 72, 80, 96, 120, 200),
)
PRESSURE_ANGLES = {20.0: 0, 14.5: 3, 25.0: 3, 22.5: 5, 17.5: 5, 15.0: 5, 30.0: 5}
"""The usual ones, with their costs."""

ODD_ANGLE = 9
"""The cost of any other whole or half degree."""

ODD_MODULE = 5
"""The cost of a module that is simply what the base circle gives."""

TRANSVERSE = 3
"""The cost of a helical gear's being standard in the transverse section."""

LEAST_DOUBT = 2e-5
"""Share of the base circle to which even the best file is trusted."""

TYPED = 1e-3
"""Share of the base circle by which two given values may miss it, being rounded."""


@dataclass(frozen=True)
class Reading:
    """Normal module and pressure angle. `standard` names a size that is one; else it is empty."""

    module: float
    pressure_angle: float
    standard: str = ""
    diametral_pitch: float | None = None
    cost: float = 0.0

    def describe(self) -> str:
        size = self.standard or f"module {self.module:.5g} mm"
        return f"{size} at {self.pressure_angle:.4g}°"


def readings(survey: Survey, module: float | None, angle: float | None) -> list[Reading]:
    """Those that agree with the given values, best first. Raises `InputError` if none does."""
    base = survey.base_module
    doubt = _doubt(survey)
    if module is not None:
        found = [_with_module(base, doubt, module, angle)]
    else:
        usual = {angle: 0} if angle else PRESSURE_ANGLES
        found = [
            Reading(base / math.cos(math.radians(a)), a, cost=cost + ODD_MODULE)
            for a, cost in usual.items()
        ]
        angles = usual if angle else {a / 2: ODD_ANGLE for a in range(20, 71)} | usual
        # The sharper the measurement, the less likely is a match by chance.
        luck = 2 * math.log(min(doubt / 0.03, 1))
        for size, degrees, name, pitch, cost in _standards(
            survey, angles, transverse_angle=not angle
        ):
            miss = (size * math.cos(math.radians(degrees)) / base - 1) / doubt
            if abs(miss) < 3:
                found.append(Reading(size, degrees, name, pitch, cost + miss**2 + luck))
    sine = abs(math.sin(survey.base_helix))
    found = [r for r in found if sine < 0.99 * math.cos(math.radians(r.pressure_angle))]
    if not found:
        raise InputError("no helix angle fits the given values; give a lower pressure angle")
    ranked = [replace(r, cost=r.cost + _shift_cost(survey, r)) for r in found]
    return sorted(ranked, key=lambda reading: reading.cost)


def usual_size(survey: Survey, scale: float) -> str:
    """The standard size that the gear, so many times larger, has at 14.5°, 20° or 25°; or ""."""
    doubt = _doubt(survey)
    for angle in (20, 14.5, 25):
        module = scale * survey.base_module / math.cos(math.radians(angle))
        for size, name, _, _ in _sizes():
            if abs(size / module - 1) < min(3 * doubt, TYPED):
                return name
    return ""


def as_cut(survey: Survey, reading: Reading) -> Gear:
    """The gear with no thickness allowance: its shift accounts for the whole tooth thickness."""
    fit, module = survey.flanks.helicoid, reading.module
    alpha = math.radians(reading.pressure_angle)
    sine = max(min(fit.twist * fit.count * module / 2, 0.999), -0.999)
    helix = math.degrees(math.asin(sine))
    if abs(helix - round(helix, 1)) < 2e-3 and round(helix, 1):
        helix = round(helix, 1)
    gear = Gear(fit.count, module, survey.face_width, reading.pressure_angle, helix)
    # Compared halfway up the flank, a rounded base circle does the thickness no harm.
    radius = (survey.flanks.lowest + survey.flanks.highest) / 2
    wider = fit.half_angle(radius) - float(gear.half_angle(2 * radius))
    shift = wider * fit.count / (2 * math.tan(alpha))
    reference = float(gear.reference_diameter) / 2
    return replace(
        gear,
        shift=shift,
        addendum=(survey.tip_radius - reference) / module - shift,
        dedendum=(reference - survey.root_radius) / module + shift,
    )


def _doubt(survey: Survey) -> float:
    """The share by which the base circle may be off."""
    return max(survey.flanks.doubt / survey.flanks.helicoid.base_radius, LEAST_DOUBT)


def _shift_cost(survey: Survey, reading: Reading) -> float:
    gear = as_cut(survey, reading)
    by_tip = float(gear.shift + gear.addendum) - 1
    # An unshifted blank is by far the most common, however thin the teeth were cut.
    return 5 * math.log1p((float(gear.shift) / 0.5) ** 2) - 5 * (abs(by_tip) < 0.003)


def _sizes() -> Iterator[tuple[float, str, float | None, float]]:
    """Module, name, diametral pitch and cost."""
    first = standard_modules()
    usual = {*standard_modules(second_choice=True), *FINE_MODULES, *OTHER_MODULES}
    for module in sorted(usual):
        yield float(module), f"module {module:g} mm", None, 0 if module in first else 1
    for pitch in DIAMETRAL_PITCHES:
        yield MM_PER_INCH / pitch, f"diametral pitch {pitch:g}", pitch, 1.5


def _standards(
    survey: Survey, angles: dict[float, int], *, transverse_angle: bool
) -> Iterator[tuple[float, float, str, float | None, float]]:
    """The fields of every standard reading of about the right size."""
    twist, base = survey.flanks.helicoid.twist, survey.base_module
    for module, name, pitch, size_cost in _sizes():
        if not 0.9 < module / base < 3:
            continue
        cos_beta = math.cos(math.atan(twist * survey.count * module / 2))
        for angle, angle_cost in angles.items():
            yield module, angle, name, pitch, size_cost + angle_cost
            cost = size_cost + angle_cost + TRANSVERSE
            if twist:
                yield module * cos_beta, angle, f"transverse {name}", None, cost
            if twist and transverse_angle:
                normal = math.degrees(math.atan(math.tan(math.radians(angle)) * cos_beta))
                both = f"transverse {name} and pressure angle {angle:g}°"
                yield module * cos_beta, normal, both, None, cost


def _with_module(base: float, doubt: float, module: float, angle: float | None) -> Reading:
    def misses(degrees: float) -> float:
        return abs(module * math.cos(math.radians(degrees)) / base - 1)

    least, most = (base / math.cos(math.radians(degrees)) for degrees in (5, 50))
    if not least <= module <= most:
        raise InputError(
            f"a module of {module:.5g} mm does not fit these flanks; it must be from "
            f"{least:.4g} to {most:.4g} mm"
        )
    exact = math.degrees(math.acos(base / module))
    if angle is None:
        rounded = round(2 * exact) / 2
        return Reading(module, rounded if misses(rounded) < 3 * doubt else exact)
    if misses(angle) > max(3 * doubt, TYPED):
        raise InputError(
            f"a module of {module:.5g} mm and a pressure angle of {angle:g}° do not fit these "
            f"flanks together: the module needs {exact:.2f}°, and the angle needs "
            f"{base / math.cos(math.radians(angle)):.4f} mm; give only one of them"
        )
    return Reading(module, angle)
