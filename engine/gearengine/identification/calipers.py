"""Rank the gears that a worn one may have been, from what calipers read on it.

Every standard size is tried at every usual pressure angle, tooth depth and shift, and weighed by
Bayes' rule. Wear only takes metal off, so a reading may be well below a gear's figure, but hardly
above it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.special import log_ndtr, logsumexp

from gearengine.arrays import Array, Floats
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.inspection import span
from gearengine.gears.cylindrical.pair import center_distance_for
from gearengine.gears.cylindrical.rack_cutter import default_root_radius
from gearengine.identification.standards import (
    PRESSURE_ANGLES,
    SIZE_RANGE,
    SIZES,
    UNSHIFTED,
    ToothSize,
    bell,
    shift_density,
)

CALIPER = 0.025
"""mm. The standard deviation of a reading."""

HELIX = math.radians(0.3)
"""The standard deviation of a helix angle that was read off a print of the teeth."""

TIP_WEAR, FLANK_WEAR = 0.02, 0.06
"""Modules that are missing on average: from the tip diameter, and from the tooth thickness,
backlash included. One gear in ten has lost five times as much."""

SHIFTS = np.arange(-80, 121) / 100
SLIGHT_SHIFT = 0.05
"""A smaller shift makes no candidate of its own beside the unshifted gear."""

RARE_ANGLES = dict.fromkeys(PRESSURE_ANGLES, 0.004)
INCH_ANGLES = RARE_ANGLES | {20.0: 0.54, 14.5: 0.4, 25.0: 0.04}
METRIC_ANGLES = RARE_ANGLES | {20.0: 0.92, 14.5: 0.025, 15.0: 0.025, 25.0: 0.015}
"""Shares of the pressure angles among gears of each system of units."""

FELLOWS_STUBS: dict[float, int] = {4: 5, 5: 7, 6: 8, 7: 9, 8: 10, 9: 11, 10: 12, 12: 14}
"""Diametral pitches of the Fellows stub system, each with the one that gives its tooth depth."""

TRANSVERSE = 0.2
"""The share of helical gears whose size is standard in the transverse section."""

NO_STANDARD = 0.02
"""The share of gears of no standard size."""

MOST_CANDIDATES, LEAST_PROBABILITY = 8, 0.002

DECIDED = 0.95
"""The probability from which the first candidate needs no further measurement."""


@dataclass(frozen=True)
class CaliperReadings:
    """Lengths in mm, and the helix angle in degrees. Each `span` is teeth and a length."""

    teeth: int
    tip_diameter: float
    span: tuple[tuple[int, float], ...] = ()
    root_diameter: float | None = None
    helix_angle: float = 0.0
    mate_teeth: int | None = None
    mate_tip_diameter: float | None = None
    center_distance: float | None = None
    face_width: float | None = None


@dataclass(frozen=True)
class GearCandidate:
    """A gear as it was when new. `size` is None if its module is no standard one."""

    gear: Gear
    size: ToothSize | None
    transverse: bool
    tooth_form: str
    probability: float
    mate_shift: float | None = None

    @property
    def decided(self) -> bool:
        return self.probability >= DECIDED


@dataclass(frozen=True)
class NextMeasurement:
    """A span over `teeth`, or the root diameter if that is None; and each candidate's reading.

    A reading is None where the jaws would miss the flanks. `decisive` is false if the likeliest
    two may still read alike.
    """

    teeth: int | None
    readings: tuple[float | None, ...]
    decisive: bool


def rank_candidates(read: CaliperReadings) -> list[GearCandidate]:
    """The likeliest first. Raises `InputError` if the readings fit no gear."""
    with np.errstate(all="ignore"):
        weighed = [entry for family in _families(read) for entry in _weighed(family, read)]
    # Until they are normalized, the probabilities are logarithms.
    weighed.sort(key=lambda candidate: -candidate.probability)
    if not weighed:
        raise InputError(
            f"no gear of {read.teeth} teeth is {read.tip_diameter:g} mm across: its module would "
            "be outside 0.05 to 100 mm"
        )
    _require_fit(weighed[0], read)
    total = logsumexp([candidate.probability for candidate in weighed])
    ranked = (replace(c, probability=math.exp(c.probability - total)) for c in weighed)
    return [c for c in ranked if c.probability > LEAST_PROBABILITY][:MOST_CANDIDATES]


def next_measurement(
    candidates: list[GearCandidate], read: CaliperReadings
) -> NextMeasurement | None:
    """The one that best tells the candidates apart; None if the first is all but certain."""
    if candidates[0].decided or len(candidates) < 2:
        return None
    gears, odds = [c.gear for c in candidates], np.array([c.probability for c in candidates])
    module = float(gears[0].module)
    # A span that is known shows how thin the teeth are, and so sharpens every other.
    thinning = [_span_shortfalls(gear, read).mean() if read.span else 0.0 for gear in gears]
    spread = 1.5 * CALIPER + (0.005 if read.span else FLANK_WEAR) * module
    options: list[tuple[int | None, list[Array], float]] = []
    for count in sorted(set(range(2, read.teeth)) - dict(read.span).keys()):
        if span_on_flanks(gears[0], count):
            spans = (np.where(span_on_flanks(g, count), span(g, count), np.nan) for g in gears)
            options.append((count, [w - t for w, t in zip(spans, thinning, strict=True)], spread))
    if read.root_diameter is None:
        roots = [gear.root_diameter * _across(read.teeth) for gear in gears]
        options.append((None, roots, CALIPER + 0.15 * module))

    def overlaps(readings: list[Array], width: float) -> Floats:
        apart = np.nan_to_num(np.array(readings)[:, None] - np.array(readings))
        return np.asarray(np.exp(-((apart / width) ** 2) / 8))

    if not options:
        return None
    teeth, readings, width = min(options, key=lambda option: odds @ overlaps(*option[1:]) @ odds)
    lengths = tuple(float(length) if np.isfinite(length) else None for length in readings)
    return NextMeasurement(teeth, lengths, bool(overlaps(readings, width)[0, 1] < 0.5))


def _families(read: CaliperReadings) -> Iterator[GearCandidate]:
    """Unshifted gears of about the right diameter, each with its prior probability."""
    cosine = math.cos(math.radians(read.helix_angle))
    by_tip = read.tip_diameter / float(_across(read.teeth)) / (read.teeth / cosine + 2)
    # One module stands for all the odd ones that the tip diameter cannot tell from it.
    odd = NO_STANDARD / SIZE_RANGE * 3 * (CALIPER + TIP_WEAR * by_tip) / read.tip_diameter
    planes = {False: 1 - TRANSVERSE, True: TRANSVERSE} if read.helix_angle else {False: 1.0}
    for (size, share), (transverse, plane) in product(
        [*SIZES.items(), (None, odd)], planes.items()
    ):
        module = size.module * (cosine if transverse else 1) if size else by_tip
        near = abs(read.tip_diameter / module - read.teeth / cosine - 2) < 4 + 0.02 * read.teeth
        if not (near and 0.05 <= module <= 100 and (size or not transverse)):
            continue
        inch = bool(size and size.inch)
        depths = {"full depth": (1.0, 0.9 if inch else 0.98), "stub": (0.8, 0.07 if inch else 0.02)}
        if size and size.key == "diametral_pitch" and (fine := FELLOWS_STUBS.get(size.value)):
            depths[f"Fellows stub {size.value}/{fine}"] = size.value / fine, 0.03
        for form, (height, form_share) in depths.items():
            angles = INCH_ANGLES if inch else METRIC_ANGLES
            # Stub teeth came with the change to 20 degrees.
            for angle, odds in (angles if height == 1 else {20.0: 0.95, 14.5: 0.05}).items():
                gear = Gear(
                    teeth=read.teeth,
                    module=module,
                    face_width=read.face_width or math.inf,
                    pressure_angle=angle,
                    helix_angle=read.helix_angle,
                    addendum=height,
                    dedendum=1.25 * height,
                    root_radius=default_root_radius(1.25 * height, angle),
                )
                yield GearCandidate(gear, size, transverse, form, share * plane * form_share * odds)


def _weighed(family: GearCandidate, read: CaliperReadings) -> Iterator[GearCandidate]:
    """The family's unshifted gear and its likeliest shifted one, with their log probabilities."""
    gear = replace(family.gear, shift=SHIFTS)
    priors = 0.01 * shift_density(SHIFTS, 0.004) + UNSHIFTED * (SHIFTS == 0)
    logs = np.log(family.probability * priors) + _log_tip(gear, read.tip_diameter)
    logs[gear.tip_thickness < 0.05 * gear.module] = -np.inf
    if read.span:
        shortfalls, reading = _span_shortfalls(gear, read), CALIPER + 0.003 * gear.module
        mean = shortfalls.mean(axis=0)
        logs += _log_wear(mean, FLANK_WEAR * gear.module + 0.01, reading)
        logs += np.log(bell(shortfalls - mean, reading)).sum(axis=0)
    if read.root_diameter:
        # Dedenda of 1.157 to 1.4 are all in use.
        miss = gear.root_diameter * _across(read.teeth) - read.root_diameter
        logs += np.log(bell(miss, CALIPER + 0.15 * gear.module + _odd_spread(gear)))
    mate_logs = _log_mate(gear, read, priors) if read.mate_teeth else np.zeros((len(SHIFTS), 1))
    logs = logs[:, None] + mate_logs
    for chosen in (np.abs(SHIFTS) < SLIGHT_SHIFT, np.abs(SHIFTS) >= SLIGHT_SHIFT):
        among = logs[chosen]
        if np.isfinite(best := among.max()):
            own, mate = np.unravel_index(among.argmax(), among.shape)
            yield replace(
                family,
                gear=replace(family.gear, shift=float(SHIFTS[chosen][own])),
                probability=best + math.log(np.exp(among - best).sum()),
                mate_shift=float(SHIFTS[mate]) if read.mate_teeth else None,
            )


def _log_mate(gear: Gear, read: CaliperReadings, priors: Floats) -> Floats:
    """For each shift of the gear (rows) and of its mate (columns)."""
    mate = replace(gear, teeth=read.mate_teeth or 0)
    sums = np.linspace(2 * SHIFTS[0], 2 * SHIFTS[-1], 2 * len(SHIFTS) - 1)
    index = np.add.outer(np.arange(len(SHIFTS)), np.arange(len(SHIFTS)))
    # The shifts of mates often cancel, to keep the standard center distance.
    logs = np.log(0.6 * priors + 0.4 * (np.abs(sums) < 1e-9)[index])
    if read.mate_tip_diameter:
        logs += _log_tip(mate, read.mate_tip_diameter)
    if read.center_distance:
        distance = center_distance_for(gear, mate, sums)
        spread = 2 * CALIPER + 0.02 * gear.module + _helix_spread(gear, read.center_distance)
        logs += np.log(bell(np.nan_to_num(distance) - read.center_distance, spread))[index]
    return np.asarray(logs)


def _log_tip(gear: Gear, reading: float) -> Array:
    spread, wear = CALIPER + _helix_spread(gear, reading), TIP_WEAR * gear.module + 0.02
    across = gear.tip_diameter * _across(gear.teeth)
    # One reading in five of an odd gear is its true diameter, as taken from the bore.
    return np.logaddexp(
        math.log(0.8) + _log_wear(across - reading, wear, spread + _odd_spread(gear)),
        math.log(0.2) + _log_wear(gear.tip_diameter - reading, wear, spread),
    )


def _log_wear(shortfall: Array, mean: Array, spread: Array) -> Array:
    """Log density of exponentially distributed wear plus a normal error of reading."""

    def density(scale: Array) -> Array:
        ratio = spread / scale
        return (
            ratio**2 / 2 - shortfall / scale + log_ndtr(shortfall / spread - ratio) - np.log(scale)
        )

    return np.logaddexp(math.log(0.9) + density(mean), math.log(0.1) + density(5 * mean))


def _across(teeth: Array) -> Array:
    """The share of a diameter that calipers read: on an odd gear, a tooth faces a gap."""
    return np.cos(np.pi / 2 / teeth * (teeth % 2))


def _odd_spread(gear: Gear) -> Array:
    """mm by which that reading varies with how the jaws sit on the tips."""
    return 0.35 * gear.reference_diameter * (1 - _across(gear.teeth))


def _helix_spread(gear: Gear, length: float) -> Array:
    return length * abs(np.tan(gear.beta)) * HELIX


def _span_shortfalls(gear: Gear, read: CaliperReadings) -> Floats:
    """By how much each span that was read is below the gear's; one row for each."""
    return np.array([span(gear, count) - length for count, length in read.span])


def span_on_flanks(gear: Gear, count: int) -> bool:
    """Whether the jaws of a span rest on both involutes, clear of the tips and within the face."""
    length = span(gear, count)
    diameter = gear.diameter_at(length * np.cos(gear.beta_b) / 2)
    below_tip = (gear.tip_diameter - diameter) / (2 * gear.module * gear.addendum)
    return bool(0.15 < below_tip < 1.7 and length * np.abs(np.sin(gear.beta_b)) < gear.face_width)


def _require_fit(best: GearCandidate, read: CaliperReadings) -> None:
    """Raise if even the likeliest gear misses a reading by more than wear and error explain."""
    gear = best.gear
    mate = replace(gear, teeth=read.mate_teeth or gear.teeth, shift=best.mate_shift or 0.0)
    figures = [
        ("tip diameter", gear.tip_diameter * _across(gear.teeth), read.tip_diameter),
        ("root diameter", gear.root_diameter * _across(gear.teeth), read.root_diameter),
        ("mate's tip diameter", mate.tip_diameter * _across(mate.teeth), read.mate_tip_diameter),
        (
            "center distance",
            center_distance_for(gear, mate, gear.shift + mate.shift),
            read.center_distance,
        ),
        *((f"span over {k} teeth", span(gear, k), length) for k, length in read.span),
    ]
    for name, figure, reading in figures:
        allowed = 0.8 * gear.module + 4 * (CALIPER + _helix_spread(gear, float(figure)))
        if reading and not np.abs(figure - reading) < allowed:
            raise InputError(
                f"no gear fits all these measurements: the nearest has module {gear.module:.4g} mm "
                f"and a {name} of {figure:.5g} mm, not {reading:.5g}. Count and measure again"
            )
