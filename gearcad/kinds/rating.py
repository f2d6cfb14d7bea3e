"""From [rating] and a load to a mesh's `rating` entry, its limits and its warnings."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from gearcad.kinds.inspection import inspect_gear
from gearcad.kinds.rating_geometry import geometry_symbols
from gearcad.spec.rating import PairRatingTable, RatingTable
from gearcad.spec.rating_factors import REPLACED
from gearengine.arrays import Two
from gearengine.errors import InputError
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.cylindrical.contact import working_contact
from gearengine.gears.cylindrical.inspection import allowance_for_span, span, thinned
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import Conditions, Load, ShaftLayout
from gearengine.rating.distribution import crowning
from gearengine.rating.losses import RZ_PER_RA, running_viscosity
from gearengine.rating.materials import DEFAULT_MATERIAL
from gearengine.rating.rate import Rating, rate, safety_limits
from gearengine.rating.root import rated_gears
from gearengine.rating.validity import Caveat, rating_warnings

UM_PER_MM = 1000

LARGEST_SPAN_ALLOWANCE = 0.5
"""Modules. A span that implies more is a slip, or belongs to another count of teeth."""


@dataclass(frozen=True)
class MeshRating:
    """`entry` is plain JSON data, for the key `rating` of the mesh's details."""

    entry: dict[str, Any]
    limits: tuple[Limit, ...]
    warnings: tuple[Caveat, ...]


def conditions_for(table: RatingTable, bores: Two = (0.0, 0.0)) -> Conditions:
    """The table as the engine takes it. A bore serves as the inner diameter unless stated."""
    stated = {field.name: getattr(table, field.name, None) for field in fields(Conditions)}
    stated |= {
        "tolerance_edition": table.tolerance_year,
        "factors": table.factors.stated,
        "helix_modification": table.helix_modification
        if table.given("helix_modification")
        else None,
        "inner_diameter": stated["inner_diameter"] or bores,
        "tip_relief": tuple(UM_PER_MM * relief for relief in table.tip_relief),
        "extra_thinning": table.thickness_tolerance,
        "materials": table.material and tuple(entry.material for entry in table.material),
    }
    if isinstance(table, PairRatingTable) and table.bearing_span and table.shaft_diameter:
        offset = table.pinion_offset or 0.0
        stated["shaft"] = ShaftLayout(table.bearing_span, offset, table.shaft_diameter)
    known: dict[str, Any] = {key: value for key, value in stated.items() if value is not None}
    return Conditions(**known)


def inspect_pair(
    pair: Pair, table: RatingTable, names: tuple[str, str] = PAIR_NAMES
) -> tuple[dict[str, dict[str, Any]], tuple[str | Caveat, ...]]:
    """Both gears' tolerances and inspection sizes, for `gear_details`, and warnings."""
    first, second = (inspect_gear(pair.gears[i], table.for_gear(i), names[i]) for i in (0, 1))
    return {names[0]: first[0], names[1]: second[0]}, first[1] + second[1]


def rate_mesh(
    pair: Pair,
    load: Load,
    table: RatingTable,
    bores: Two = (0.0, 0.0),
    names: tuple[str, str] = PAIR_NAMES,
    service: Mapping[str, Any] | None = None,
) -> MeshRating:
    """Rate one finished pair. Raises `InputError` where the formulas give no number.

    `service` sets fields of `Conditions` that follow from the pair's place in a machine.
    """
    first, second = (gear["inspection"] for gear in inspect_pair(pair, table, names)[0].values())
    conditions = _fitted(replace(conditions_for(table, bores), **service or {}), pair, table, names)
    rating = rate(pair, load, conditions)
    rated = rated_gears(pair, conditions)
    measured = isinstance(table, PairRatingTable) and table.span_as_made
    values = {
        "torque": load.torque,
        "speed": load.speed,
        "power": load.power,
        **geometry_symbols(pair, rated if measured else pair.gears),
        "x_root": [gear.generating_shift for gear in rated],
        **rating.mesh,
        **rating.gears,
    }
    _require_numbers(values, names, has_ring=pair.wheel.internal)
    entry = {
        "edition": conditions.edition,
        "material": [material.name for material in conditions.materials],
        **{symbol: np.asarray(value, dtype=float).tolist() for symbol, value in values.items()},
        **{key: [first[key], second[key]] for key in first},
        "given": list(table.factors.stated),
        "assumed": _assumed(table, pair, conditions, rating),
    }
    limits = tuple(x for x in safety_limits(rating, conditions, names) if np.isfinite(x.value))
    return MeshRating(entry, limits, tuple(rating_warnings(pair, rating, conditions, names)))


def _fitted(
    conditions: Conditions, pair: Pair, table: RatingTable, names: tuple[str, str]
) -> Conditions:
    """With what depends on the very pair: measured spans, and contact lost to undercut."""
    if isinstance(table, PairRatingTable) and table.span_as_made:
        first, second = (_thinning_as_made(pair, table, own, names[own]) for own in (0, 1))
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


def _thinning_as_made(pair: Pair, table: PairRatingTable, own: int, name: str) -> float:
    assert table.span_teeth is not None
    assert table.span_as_made is not None
    gear, teeth, measured = pair.gears[own], table.span_teeth[own], table.span_as_made[own]
    allowance = float(allowance_for_span(gear, teeth, measured))
    if abs(allowance) > LARGEST_SPAN_ALLOWANCE * gear.module:
        raise InputError(
            f"rating.span_as_made = {measured:g} does not fit {name}; it must be near "
            f"{span(gear, teeth):.3f} mm, the span over {teeth} teeth"
        )
    return float(gear.thickness_allowance - allowance)


def _require_numbers(values: dict[str, Any], names: tuple[str, str], *, has_ring: bool) -> None:
    """A ring's root is not rated, so there only the pinion's values must exist."""
    for symbol in ("Z_eps", "Z_B_Z_D", "Y_F", "Y_S", *values):
        if not np.all(np.isfinite(np.atleast_1d(values[symbol])[: 1 if has_ring else 2])):
            raise InputError(
                f"{'/'.join(names)} cannot be rated: ISO 6336 gives no {symbol} for these teeth; "
                "use more teeth, another shift or a larger root_radius, or remove [load]"
            )


def _assumed(
    table: RatingTable, pair: Pair, conditions: Conditions, rating: Rating
) -> dict[str, Any]:
    """Each key that was left out and had an effect, with the value that stood in for it."""
    values = {key: getattr(conditions, key, None) for key in type(table).model_fields}
    values |= {
        "factors": None,
        "material": DEFAULT_MATERIAL,
        "helix_modification": "crowning" if crowning(pair) else "none",
        "dynamic_viscosity": running_viscosity(conditions),
        "flank_mean_roughness": [height / RZ_PER_RA for height in conditions.flank_roughness],
        "pinion_offset": 0.0 if "f_sh" in rating.mesh else None,
        "K_gamma": conditions.load_sharing,
        "K_prime": rating.mesh.get("K_prime"),
        "f_ZCa": rating.mesh["f_ZCa"]
        if table.edition == 2019 and rating.mesh["eps_beta"]
        else None,
    }
    factors = table.factors.stated
    settled = {*factors, *(key for symbol in factors for key in REPLACED.get(symbol, ()))}
    if "bearing_span" in settled:
        settled.add("pinion_offset")
    return {
        key: np.asarray(value).tolist()
        for key, value in values.items()
        if value is not None and not table.given(key) and key not in settled
    }
