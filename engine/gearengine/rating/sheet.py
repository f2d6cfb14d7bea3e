"""The full rating of one finished pair, with its limits and warnings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gearengine.arrays import Array, Two, finite
from gearengine.errors import InputError
from gearengine.findings import ROUND_OFF, Caveat, Limit
from gearengine.gears.cylindrical.contact import lowest_contact, working_contact
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.inspection import allowance_for_span, span, thinned
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import Load
from gearengine.rating.agma.validity import agma_warnings
from gearengine.rating.backlash import BacklashRange, Housing, backlash_range, jamming_warnings
from gearengine.rating.conditions import AGMA, ISO, NOMINAL_SPECTRUM, VDI, Conditions
from gearengine.rating.distribution import crowning
from gearengine.rating.geometry import geometry_symbols
from gearengine.rating.inspection import InspectionRequest, thickness_tolerance
from gearengine.rating.losses import RZ_PER_RA, running_viscosity
from gearengine.rating.materials import DEFAULT_MATERIAL, Material
from gearengine.rating.plastics.validity import plastic_warnings
from gearengine.rating.rate import RATING_METHODS, rate, safety_limits
from gearengine.rating.result import Rating
from gearengine.rating.root import rated_gears
from gearengine.rating.scuffing import CRITERIA, METHODS, scuffing_warnings
from gearengine.rating.spectrum import BinData, bin_warnings, loaded_bins, scaled, spectrum_figures
from gearengine.rating.validity import rating_warnings

LARGEST_SPAN_ALLOWANCE = 0.5
"""Modules. A span that implies more is a slip, or belongs to another count of teeth."""

WARNINGS = {ISO: rating_warnings, AGMA: agma_warnings, VDI: plastic_warnings}

Assumption: TypeAlias = bool | int | float | str | tuple[int | float, int | float]


@dataclass(frozen=True)
class RatingRequest:
    """How the gears of a mesh are rated and inspected. Values in twos are (pinion, wheel).

    `span_as_made` is in mm. `defaulted` has the keys of [rating] that are left to their defaults.
    """

    conditions: Conditions = field(default_factory=Conditions)
    thickness_tolerance: tuple[float, float] | None = None
    span_teeth: tuple[int, int] | None = None
    ball_diameter: tuple[float, float] | None = None
    span_as_made: tuple[float, float] | None = None
    defaulted: tuple[str, ...] = ()
    housing: Housing = field(default_factory=Housing)

    def stating(self, **conditions: Any) -> "RatingRequest":
        """The same, with some fields of its `Conditions` set."""
        defaulted = tuple(key for key in self.defaulted if key not in conditions)
        return replace(self, conditions=replace(self.conditions, **conditions), defaulted=defaulted)

    def inspection(self, own: int) -> InspectionRequest:
        """How the pinion (0) or the wheel (1) is inspected."""
        return InspectionRequest(
            self.conditions.tolerance_class[own],
            self.conditions.tolerance_edition,
            self.thickness_tolerance[own] if self.thickness_tolerance else None,
            self.span_teeth[own] if self.span_teeth else None,
            self.ball_diameter[own] if self.ball_diameter else None,
        )


@dataclass(frozen=True)
class MeshRating:
    """A rating by symbol: one value in `mesh`, or (driver, driven) in `gears`.

    A value that a gear lacks, such as an endless life, is None. `given` has the factors
    that were not computed, and `assumed` each default that had an effect. `flank_roughness` is Rz.
    `bins` has the loaded bins of a spectrum. `standard` is "iso", "agma" or "vdi2736"; the
    `edition` is that of ISO 6336, wherever that is used.

    A family of teeth with a standard of its own gives that one's `title`, and says what is
    `not_rated` by it.
    """

    edition: int
    materials: tuple[Material, Material]
    flank_roughness: tuple[float, float]
    mesh: Mapping[str, float]
    gears: Mapping[str, tuple[float | None, float | None]]
    given: tuple[str, ...]
    assumed: Mapping[str, Assumption]
    bins: tuple[BinData, ...] = ()
    standard: str = ISO
    title: str = ""
    not_rated: tuple[str, ...] = ()

    @property
    def method(self) -> str:
        """The name of the standard that rated the flanks and the roots."""
        if self.title:
            return self.title
        name = RATING_METHODS[self.standard].name
        return f"{name}:{self.edition}" if self.standard == ISO else name


class RatedMesh(NamedTuple):
    """A rating with its limits on the safeties, and its caveats."""

    rating: MeshRating
    limits: tuple[Limit, ...]
    caveats: tuple[Caveat, ...]


def rate_mesh(
    pair: Pair,
    load: Load,
    asked: RatingRequest,
    names: tuple[str, str] = PAIR_NAMES,
    other_loads: Sequence[Load] = (),
) -> RatedMesh:
    """The rating, with its limits and caveats. Raises `InputError` if a formula gives no number.

    Scuffing is that of the worst of `load` and the `other_loads` that the mesh meets.
    """
    conditions = _conditions_of(pair, asked, names)
    unrequired = conditions.without_scuffing_safety()
    rating, rated = rate(pair, load, unrequired), rated_gears(pair, conditions)
    values = {
        "torque": load.torque,
        "speed": load.speed,
        "power": load.power,
        **geometry_symbols(pair, rated if asked.span_as_made else pair.gears),
        "x_root": (rated[0].generating_shift, rated[1].generating_shift),
        **rating.mesh,
        **rating.gears,
    }
    _require_numbers(values, names, conditions.method)
    caveats = list(WARNINGS[conditions.method](pair, rating, conditions, names))
    scuffing: dict[str, Array] = {}
    if conditions.method != VDI:
        scuffing = _scuffing(pair, (load, *other_loads), unrequired)
        caveats += scuffing_warnings(scuffing, conditions, names)
    for symbol, criterion in CRITERIA.items():
        if criterion.required(conditions) and symbol not in scuffing:
            raise InputError(
                f"rating.{criterion.key} cannot be checked for {'/'.join(names)}: "
                f"{criterion.scope}; remove it, or change the teeth"
            )
    backlash = _backlash(pair, asked, conditions, rating)
    values |= scuffing | {
        "backlash_min": backlash.least,
        "backlash_max": backlash.greatest,
        "backlash_warming": backlash.warming,
    }
    caveats += jamming_warnings(backlash, names)
    bins: tuple[BinData, ...] = ()
    if rating.bins:
        figures, bins = spectrum_figures(rating.bins, load, conditions)
        values |= figures
        caveats += bin_warnings(rating.bins, conditions, names)
    first, second = map(float, conditions.flank_roughness)
    sheet = MeshRating(
        conditions.edition,
        conditions.materials,
        (first, second),
        {symbol: float(v) for symbol, v in values.items() if not isinstance(v, tuple)},
        {
            symbol: (finite(v[0]), finite(v[1]))
            for symbol, v in values.items()
            if isinstance(v, tuple)
        },
        tuple(asked.conditions.factors),
        _assumed(asked, pair, conditions, rating, backlash.housing),
        bins,
        conditions.method,
    )
    limits = safety_limits(replace(rating, mesh=sheet.mesh), conditions, names)
    return RatedMesh(sheet, limits, tuple(caveats))


@np.errstate(invalid="ignore", divide="ignore")
def _scuffing(pair: Pair, loads: Sequence[Load], conditions: Conditions) -> dict[str, Array]:
    """The values of each criterion that covers these teeth, in the worst bin of the worst load.

    The first load is the one that the `conditions` hold for.
    """
    first, bins = loads[0], loaded_bins(conditions) or NOMINAL_SPECTRUM
    torques = np.outer([one.torque / first.torque for one in loads], [b.torque for b in bins])
    speeds = np.outer([one.speed / first.speed for one in loads], [b.speed for b in bins])
    every, steady = scaled(first, conditions, torques.ravel(), speeds.ravel())
    mesh = rate(pair, every, steady).mesh
    inner, outer = map(lowest_contact, pair.gears, map(float, pair.active_root_rolls))
    found: dict[str, Array] = {"theta_oil": conditions.oil_temperature}
    for (symbol, method), index in zip(METHODS.items(), ("int", "B"), strict=True):
        values = method(pair, mesh, steady, (inner, outer))
        if torques.size > 1:
            values |= {f"torque_{index}": every.torque, f"speed_{index}": every.speed}
        if np.all(np.isfinite(values[symbol])):
            worst = np.argmin(values[symbol])
            found |= {key: np.broadcast_to(v, torques.size)[worst] for key, v in values.items()}
    return found


def _backlash(
    pair: Pair, asked: RatingRequest, conditions: Conditions, rating: Rating
) -> BacklashRange:
    """The backlash over the thickness tolerances, or at the thickness that was measured."""
    if asked.span_as_made:
        least = most = float(sum(conditions.extra_thinning))
    else:
        bands = (thickness_tolerance(g, asked.inspection(n)) for n, g in enumerate(pair.gears))
        least, most = 0.0, sum(bands)
    around = float(rating.mesh.get("theta_0", conditions.oil_temperature))
    first, second = (finite(one) or around for one in rating.gears.get("theta_root", (0.0, 0.0)))
    running = replace(conditions, oil_temperature=around)
    return backlash_range(pair, (least, most), (first, second), running, asked.housing)


def _conditions_of(pair: Pair, asked: RatingRequest, names: tuple[str, str]) -> Conditions:
    """With what depends on the very pair: measured spans, and contact lost to undercut."""
    conditions = asked.conditions
    if asked.span_as_made and asked.span_teeth:
        first, second = map(_thinning, pair.gears, asked.span_teeth, asked.span_as_made, names)
        conditions = replace(conditions, extra_thinning=(first, second))
    for own, name in enumerate(names):
        root = thinned(pair.gears[own], conditions.extra_thinning[own]).root_diameter
        if conditions.inner_diameter[own] >= root > 0:
            raise InputError(
                f"rating.inner_diameter = {conditions.inner_diameter[own]:g} leaves {name} no "
                f"rim; it must be below the root diameter, {root:.6g} mm"
            )
    contact_ratio = working_contact(pair).contact_ratio
    if contact_ratio < pair.contact_ratio - ROUND_OFF:
        return replace(conditions, factors={**conditions.factors, "eps_alpha": contact_ratio})
    return conditions


def _thinning(gear: Gear, teeth: int, measured: float, name: str) -> float:
    """How much thinner than designed a gear is whose span was measured, mm."""
    allowance = float(allowance_for_span(gear, teeth, measured))
    if abs(allowance) > LARGEST_SPAN_ALLOWANCE * gear.module:
        raise InputError(
            f"rating.span_as_made = {measured:g} does not fit {name}; it must be near "
            f"{span(gear, teeth):.3f} mm, the span over {teeth} teeth"
        )
    return float(gear.thickness_allowance - allowance)


def _require_numbers(
    values: Mapping[str, Array | Two], names: tuple[str, str], method: str
) -> None:
    """Under ISO 6336 both gears have every value. Elsewhere, each has at least its stresses."""
    if method == ISO:
        needed = ["Z_eps", "Z_B_Z_D", "Y_F", "Y_S", *values]
    else:
        needed = [symbol for symbol, value in values.items() if not isinstance(value, tuple)]
        needed += "sigma_F", "S_F"
    for symbol in needed:
        if not np.all(np.isfinite(np.array(values[symbol]))):
            raise InputError(
                f"{'/'.join(names)} cannot be rated: {RATING_METHODS[method].name} gives no "
                f"{symbol} for these teeth; use more teeth, another shift or a larger root_radius, "
                "or remove [load]"
            )


def _assumed(
    asked: RatingRequest, pair: Pair, conditions: Conditions, rating: Rating, housing: Housing
) -> dict[str, Assumption]:
    """Each key that was left out and had an effect, with the value that stood in for it."""
    has_overlap = conditions.edition == 2019 and rating.mesh["eps_beta"]
    has_layout = "f_sh" in rating.mesh or "K_pm" in rating.mesh
    derived = {
        **vars(housing),
        "factors": None,
        "material": DEFAULT_MATERIAL,
        "helix_modification": "crowning" if crowning(pair) else "none",
        "dynamic_viscosity": running_viscosity(conditions),
        "flank_mean_roughness": [height / RZ_PER_RA for height in conditions.flank_roughness],
        "pinion_offset": 0.0 if has_layout else None,
        "K_gamma": conditions.load_sharing,
        "K_prime": rating.mesh.get("K_prime"),
        "f_ZCa": rating.mesh.get("f_ZCa") if has_overlap else None,
    }
    values = {
        key: np.asarray(derived.get(key, getattr(conditions, key, None))).tolist()
        for key in asked.defaulted
        if key not in conditions.factors
    }
    return {k: tuple(v) if isinstance(v, list) else v for k, v in values.items() if v is not None}
