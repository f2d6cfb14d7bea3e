"""The full rating of one finished bevel pair, with its forces, limits and warnings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from gearengine.arrays import Array, Two, finite
from gearengine.errors import InputError
from gearengine.findings import Caveat, Finding
from gearengine.gears.bevel.pair import BevelPair
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.machine.loads import Load
from gearengine.rating.bevel.method import MOUNTING_FACTORS, RESONANCE, rate_bevel
from gearengine.rating.conditions import Conditions
from gearengine.rating.rate import safety_limits
from gearengine.rating.result import Rating
from gearengine.rating.sheet import Assumption, MeshRating, RatedMesh
from gearengine.rating.spectrum import BinData, bin_warnings, spectrum_figures
from gearengine.rating.validity import range_warnings, root_warnings, surface_warnings

STANDARD, EDITION, SCOPE = "iso10300", 2023, "ISO 10300"
NOT_RATED = (
    "scuffing",
    "micropitting",
    "tooth flank fracture",
    "wear",
    "overloads",
    "heat balance",
)


@dataclass(frozen=True)
class BevelRatingRequest:
    """How a bevel pair is rated. `assumed` has each default that is used."""

    conditions: Conditions = field(default_factory=Conditions)
    overhung: int = 1
    contact_check: str = "light-load"
    assumed: Mapping[str, Assumption] = field(default_factory=dict)

    @property
    def mounting(self) -> float:
        """K_be."""
        return MOUNTING_FACTORS[self.contact_check][self.overhung]


def rate_bevel_mesh(
    pair: BevelPair, load: Load, asked: BevelRatingRequest, names: tuple[str, str] = PAIR_NAMES
) -> RatedMesh:
    """The rating, with its limits and caveats. Raises `InputError` if a formula gives no number."""
    conditions = asked.conditions
    rating = rate_bevel(pair, load, conditions, asked.mounting)
    for symbol, value in (*rating.mesh.items(), *rating.gears.items()):
        if not np.isfinite(np.array(value)).all():
            fact = f"{'/'.join(names)} cannot be rated: {SCOPE} gives no {symbol} for these teeth"
            advice = "use more teeth, another shift or a larger root_radius, or remove [load]"
            raise InputError.of(Finding("no rating", names, fact), advice=advice)
    mesh = {"torque": load.torque, "speed": load.speed, "power": load.power, **rating.mesh}
    del mesh["X_alphabeta"]  # only scuffing has a use for it
    gears, caveats = (
        {**rating.gears, **_forces(pair, load.torque)},
        [*_caveats(pair, rating, conditions, names)],
    )
    bins: tuple[BinData, ...] = ()
    if rating.bins:
        figures, bins = spectrum_figures(rating.bins, load, conditions)
        gears |= figures
        caveats += bin_warnings(rating.bins, conditions, names)
    sheet = MeshRating(
        EDITION,
        conditions.materials,
        (float(conditions.flank_roughness[0]), float(conditions.flank_roughness[1])),
        {symbol: float(value) for symbol, value in mesh.items()},
        {symbol: (finite(first), finite(second)) for symbol, (first, second) in gears.items()},
        tuple(conditions.factors),
        asked.assumed,
        bins,
        STANDARD,
        f"{SCOPE}:{EDITION}",
        NOT_RATED,
    )
    return RatedMesh(sheet, safety_limits(rating, conditions, names), tuple(caveats))


def _forces(pair: BevelPair, torque: Array) -> dict[str, Two]:
    """With the pinion's concave flank driving; and for spiral teeth, with its convex one."""
    forces: dict[str, Two] = {}
    for suffix in ("", "_convex") if pair.pinion.spiral_angle else ("",):
        first, second = pair.forces(torque, concave=not suffix)
        forces[f"F_a{suffix}"] = first.axial, second.axial
        forces[f"F_r{suffix}"] = first.radial, second.radial
    return forces


def _caveats(
    pair: BevelPair, rating: Rating, conditions: Conditions, names: tuple[str, str]
) -> Iterator[Caveat]:
    mesh, gear = rating.mesh, pair.pinion
    yield from range_warnings(names, "contact ratio", mesh["eps_alpha"], (1, 2), SCOPE)
    yield from range_warnings(names, "pressure angle", gear.pressure_angle, (14.5, 30), SCOPE)
    yield from range_warnings(names, "spiral angle", np.abs(gear.spiral_angle), (0, 45), SCOPE)
    if mesh["N"] > RESONANCE[0] and "K_v" not in conditions.factors:
        fact = f"the speed is {{}} of the mesh's resonance speed, {mesh['n_E1']:.0f} rpm"
        doubt = f"K_v is uncertain above {RESONANCE[0]:g} of it"
        yield Caveat("resonance", names, fact, np.round(mesh["N"], 2), doubt)
    yield from surface_warnings(pair.virtual, rating, conditions, names)
    for own, name in enumerate(names):
        yield from root_warnings(rating, conditions, own, name)
