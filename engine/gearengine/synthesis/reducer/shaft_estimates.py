"""The sizes that a reducer's shaft will have, before it is laid out. In mm, N, N·m and rpm.

The shaft counts as a beam of one diameter. The factors are fitted to shafts that were detailed.
"""

from functools import cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gearengine.arrays import Array, Floats, Ints
from gearengine.elements.bores import LEAST_RIM
from gearengine.elements.keys import BEARING_LENGTH, KEY_MARGIN, key_size
from gearengine.elements.shafts.bearing_choice import end_bearings
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.clearances import THINNEST_RIM
from gearengine.elements.shafts.ends import end_beyond, end_torque
from gearengine.elements.shafts.hubs import run_out
from gearengine.elements.shafts.rules import ELASTIC_MODULUS, BearingChoice, ShaftRules
from gearengine.elements.shafts.seats import SHORTEST_HUB, standard_seats, torsion_diameter
from gearengine.errors import InfeasibleError
from gearengine.findings import Finding
from gearengine.rating.conditions import NOMINAL_SPECTRUM
from gearengine.rating.materials import plastic_names
from gearengine.synthesis.reducer.shaft_sizes import bearing_volume

ShaftRole: TypeAlias = Literal["input", "middle", "output"]


class BeamFactors(NamedTuple):
    """How a shaft of span L and diameter d bends under a tangential force F.

    `deflection` is that at the gear over F·L³/(E·d⁴), and `slope` that at a bearing over
    F·L²/(E·d⁴). `stress` is the MPa that F·L/d³ may reach at a fatigue safety of 1.
    """

    deflection: float
    slope: float
    stress: float


BETWEEN_BEARINGS = BeamFactors(0.28, 1.05, 56.0)
"""Of a gear at about a third of the span."""

NEAR_A_BEARING = BeamFactors(0.14, 0.75, 105.0)
"""Of a gear at about a sixth of it, as on the long shaft of a coaxial unit."""

GROOVED = 0.65
"""The share of that stress which is left where a circlip stands in for a shoulder."""

BEARING_LOADS = {"input": (0.9, 1.7), "middle": (0.86, 0.0), "output": (0.7, 1.7)}
"""A bearing's equivalent load, in tangential forces and in radial loads on the shaft's end."""

KEY_STEP = 1.06
"""By so much is the next standard length of a key longer than is needed, on average."""

FASTEST_MOTOR = 3600.0
"""rpm. A faster input is not driven from the mains, and bearings for a motor's end may not last."""

SLENDERNESS = 5.0
"""A usual shaft's length in seat diameters."""


class GearOnSpan(NamedTuple):
    """A gear's tangential `force`, its module and root diameter, and the `span` of its shaft."""

    force: Floats
    module: Array
    root: Floats
    span: Array
    beam: BeamFactors = BETWEEN_BEARINGS


class ShaftEstimate(NamedTuple):
    """`room` is the diameter that another shaft's wheel must clear.

    A keyed gear needs a `hub` of that length, and a sunk one a `neck` on each side. All are
    infinite where the gear has no room for a shaft that carries the load.
    """

    seat: Floats
    bearing_diameter: Floats
    bearing_width: Floats
    room: Floats
    hub: Floats
    neck: Floats


class _Seats(NamedTuple):
    """Columns of the standard seats, with a last row of infinity.

    `flank` is the height of a key that bears, and `keyway` the diameter over the bore's groove.
    """

    diameter: Floats
    shoulder: Floats
    envelope: Floats
    keyway: Floats
    key_width: Floats
    flank: Floats


def estimated_shaft(
    torque: Floats, speed: Floats, role: ShaftRole, gear: GearOnSpan, rules: ShaftRules
) -> ShaftEstimate:
    """The lightest sound shaft that each gear has room for. The arrays have one axis."""
    seats, bounds = _seats(), _seat_bounds(torque, role, gear, rules)
    by_teeth, by_end = BEARING_LOADS[role]
    pull = by_end * sum(load.radial for load in rules.loads if load.at == role)
    loads = [
        (one.share * one.speed, one.torque * by_teeth * gear.force + pull)
        for one in rules.spectrum or NOMINAL_SPECTRUM
    ]
    turns = 60e-6 * rules.bearing_life * speed
    ratings = {
        power: sum(share * turns * load**power for share, load in loads) ** (1 / power)
        for power in {bearing.life_exponent for bearing, *_ in _bearings(rules.bearings)}
    }
    motor = 0.0
    if role == "input" and len(torque) and speed[0] <= FASTEST_MOTOR:
        motor = rules.least_input_end(float(torque[0] * speed[0]) * np.pi / 30_000, speed[0])

    chosen, sizes = np.full(len(torque), -1), np.full((2, len(torque)), np.inf)
    rest = np.flatnonzero(bounds.least <= bounds.most)
    least_ratings = {power: own[rest].min(initial=np.inf) for power, own in ratings.items()}
    least_torque = 0.0 if role == "middle" else torque[rest].min(initial=np.inf)
    for bearing, thinnest, thickest in _bearings(rules.bearings):
        if not len(rest):
            break
        end = end_beyond(bearing.bore).diameter
        is_weak = bearing.dynamic_rating < least_ratings[bearing.life_exponent]
        if end < motor or is_weak or end_torque(end) < rules.joint_factor * least_torque:
            continue
        rows = rest[ratings[bearing.life_exponent][rest] <= bearing.dynamic_rating]
        if role != "middle":
            rows = rows[rules.joint_factor * torque[rows] <= end_torque(end)]
        stiff = np.searchsorted(seats.diameter, bounds.sloped[rows] / bearing.slope_limit**0.25)
        seat = np.maximum(np.maximum(bounds.least[rows], thinnest), stiff)
        seat = np.where(
            seat > bounds.shouldered[rows], np.maximum(seat, bounds.grooved[rows]), seat
        )
        fits = (seat <= np.minimum(bounds.most[rows], thickest)) & (
            speed[rows] <= bearing.speed_limit
        )
        if fits.any():
            chosen[rows[fits]] = seat[fits]
            sizes[:, rows[fits]] = [[bearing.outer_diameter], [bearing.width]]
            rest = rest[chosen[rest] < 0]

    own = _Seats(*(column[chosen] for column in seats))
    pressure = rules.key_pressures[role != "input"]
    key = 2000 * rules.joint_factor * torque / (own.diameter * own.flank * pressure)
    hub = np.maximum(KEY_STEP * (key + own.key_width) + 2 * KEY_MARGIN, SHORTEST_HUB * own.diameter)
    is_sunk = own.diameter > gear.root - 2 * THINNEST_RIM * gear.module
    neck = np.where(is_sunk, run_out(gear.module, (own.diameter - gear.root) / 2), 0.0)
    return ShaftEstimate(own.diameter, sizes[0], sizes[1], own.envelope, hub, neck)


def thickest_end(rules: ShaftRules) -> float:
    """The diameter of the thickest standard end that the bearings pass."""
    return max(end_beyond(bearing.bore).diameter for bearing, *_ in _bearings(rules.bearings))


def require_keyed_end(torque: float, rules: ShaftRules, efficiency: float = 1.0) -> None:
    """Raise `InfeasibleError` if no end that the bearings pass carries what is left of a torque."""
    thickest = thickest_end(rules)
    if efficiency * (needed := rules.joint_factor * torque) > end_torque(thickest):
        text = (
            f"the slow shaft carries {needed:.0f} N·m with the application factor, but the "
            f"thickest end that its bearings allow, {thickest:g} mm, carries "
            f"{end_torque(thickest):.0f} N·m"
        )
        raise InfeasibleError.of(Finding("keyed shaft too thick", ("reducer",), text))


class _SeatBounds(NamedTuple):
    """For each gear, the indices of the `least` seat that carries it and the `most` that fits.

    Past the seat `shouldered` a shaft has a groove, and needs the seat `grooved`. `sloped` is the
    diameter at which its bearings tilt by 1 mrad.
    """

    least: Ints
    most: Ints
    shouldered: Ints
    grooved: Ints
    sloped: Floats


def _seat_bounds(
    torque: Floats, role: ShaftRole, gear: GearOnSpan, rules: ShaftRules
) -> _SeatBounds:
    seats, force, beam = _seats(), rules.peak_torque * gear.force, gear.beam
    bent = force * gear.span**2 / ELASTIC_MODULUS
    stiff = (beam.deflection * bent * gear.span / (rules.deflection * gear.module)) ** 0.25
    strong = np.cbrt(rules.safety * rules.application_factor * force * gear.span / beam.stress)
    thinnest = np.maximum(np.maximum(stiff, strong), torsion_diameter(1.0) * np.cbrt(torque))
    least = np.searchsorted(seats.diameter, thinnest)
    beside = gear.root - 2 * THINNEST_RIM * gear.module
    shouldered = most = np.searchsorted(seats.diameter, beside, "right") - 1
    if set(rules.gear_materials) & set(plastic_names()):
        carried = BEARING_LENGTH * seats.diameter**2 * seats.flank * min(rules.key_pressures) / 2000
        least = np.maximum(least, np.searchsorted(carried, rules.joint_factor * torque))
        most = np.searchsorted(seats.keyway, gear.root - 2 * LEAST_RIM * gear.module, "right") - 1
    elif role == "middle":
        shouldered = np.searchsorted(seats.shoulder, beside, "right") - 1
    else:  # Teeth may be sunk between necks, which then carry the load.
        shouldered = most = np.where(gear.root >= thinnest, len(seats.diameter), -1)
    grooved = np.searchsorted(seats.diameter, strong / np.cbrt(GROOVED))
    return _SeatBounds(least, most, shouldered, grooved, (1000 * beam.slope * bent) ** 0.25)


@cache
def _seats() -> _Seats:
    rows = []
    for seat in standard_seats(splined=False):
        key = key_size(seat.diameter)
        outside = seat.lowest_shoulder, seat.envelope_diameter, 2 * seat.bore_reach
        rows.append((seat.diameter, *outside, key.width, key.height - key.shaft_depth))
    return _Seats(*np.transpose([*rows, [np.inf] * len(_Seats._fields)]))


@cache
def _bearings(choice: BearingChoice) -> list[tuple[Bearing, int, int]]:
    """Each bearing with the indices of its thinnest and its thickest seat, the lightest first."""
    seats: dict[Bearing, list[int]] = {}
    for index, seat in enumerate(standard_seats(splined=False)):
        for bearing in end_bearings(seat, choice):
            if choice != "auto" or bearing.type != "cylindrical":
                seats.setdefault(bearing, []).append(index)

    def volume(bearing: Bearing) -> float:
        seat = _seats().diameter[seats[bearing][0]]
        return float(2 * bearing_volume(bearing) + np.pi / 4 * SLENDERNESS * seat**3)

    return [(one, seats[one][0], seats[one][-1]) for one in sorted(seats, key=volume)]
