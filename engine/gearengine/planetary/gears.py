"""From three tooth counts to gears whose two meshes share one center distance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gearengine.assembly.bores import rim_limit
from gearengine.errors import GearError, InfeasibleError
from gearengine.geometry.contact import working_contact
from gearengine.geometry.details import Details, detailed
from gearengine.geometry.pair import Pair
from gearengine.limits import ROUND_OFF, Limit
from gearengine.pair.interference import RADIAL_ASSEMBLY
from gearengine.pair.limits import pair_limits
from gearengine.pair.review import given_pair, review_pair
from gearengine.pair.ring import with_cutter
from gearengine.pair.spec import PairSpec, make_pair
from gearengine.planetary.request import NAMES, PlanetaryRequest

NEIGHBOR_GAP = 0.5
"""Modules that the tips of two planets keep apart."""

WORST_SLIDING = -5.0
"""At any root. Without this bound the smallest set has its contact on a base circle."""

SPREADS = (-0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25)
"""Modules by which the center distances tried exceed that of sun and planet with no shift."""

SUN_SHIFTS = np.round(np.arange(-0.5, 1.0001, 0.01), 2) + 0.0


@dataclass(frozen=True)
class PlanetarySet:
    """`inner` is sun and planet; `outer` is the same planet and the ring."""

    inner: Pair
    outer: Pair
    limits: tuple[Limit, ...]

    @property
    def ratio(self) -> float:
        """Speed of the sun over that of the carrier."""
        return 1 - float(self.outer.wheel.teeth / self.inner.pinion.teeth)

    @property
    def broken(self) -> list[Limit]:
        return [limit for limit in self.limits if not limit.met]


def fit_gears(teeth: tuple[int, int, int], request: PlanetaryRequest) -> PlanetarySet:
    """The set at the first center distance that meets every limit, or else breaks the fewest.

    Raises the reason if there is none at which the gears exist and run.
    """
    sets, refusals = [], []
    for distance in _center_distances(teeth, request):
        try:
            sets.append(_at(distance, teeth, request))
        except GearError as error:
            refusals.append(error)
            continue
        if not sets[-1].broken:
            return sets[-1]
    if not sets:
        raise refusals[0]
    return min(sets, key=lambda found: len(found.broken))


def _center_distances(teeth: tuple[int, int, int], request: PlanetaryRequest) -> Iterator[float]:
    """Nearest first to where the ring's mesh needs no shift."""
    if request.center_distance:
        yield request.center_distance
        return
    sun, planet, ring = teeth
    half_module = request.module / math.cos(math.radians(request.helix_angle)) / 2
    inner, outer = (sun + planet) * half_module, (ring - planet) * half_module
    distances = (inner + spread * request.module for spread in SPREADS)
    yield from sorted(distances, key=lambda distance: (round(abs(distance - outer), 6), -distance))


def _at(distance: float, teeth: tuple[int, int, int], request: PlanetaryRequest) -> PlanetarySet:
    spec = PairSpec(
        teeth=teeth[:2],
        module=request.module,
        face_width=(request.face_width,) * 2,
        pressure_angle=request.pressure_angle,
        helix_angle=request.helix_angle,
        center_distance=distance,
        clearance=request.bounds.clearance,
        backlash=request.backlash,
    )
    gap = _neighbor_gap(distance, (teeth[1] + 1) * request.module, request)
    if gap < 0:  # no shift makes planets that much smaller
        raise _crowded(teeth, request, gap)
    given_pair(spec)  # refuses a center distance that these teeth cannot have
    inner = make_pair(replace(spec, shift=(_sun_shift(spec, request), None)))
    planet = inner.wheel
    ring_spec = replace(
        spec,
        teeth=(teeth[1], -teeth[2]),
        helix_angle=planet.helix_angle,
        center_distance=-distance,
        shift=(planet.shift, None),
        tip_diameter=(planet.tip_diameter, None),
    )
    outer = given_pair(ring_spec)
    cleared = Details(tooth_clearance=request.tooth_clearance)
    sun, planet = (detailed(gear, cleared) for gear in inner.gears)
    ring = detailed(outer.wheel, cleared)
    if request.tooth_clearance:
        ring = with_cutter(replace(ring, cutter_teeth=0), None)
    inner, outer = Pair(sun, planet, distance), Pair(planet, ring, -distance)

    gap = _neighbor_gap(distance, float(planet.tip_diameter), request)
    if gap <= 0:
        raise _crowded(teeth, request, gap)
    limits = [
        *review_pair(inner, request.bounds, NAMES[:2]),
        # The planets go in along the axis, so they need not pass the ring's tips radially.
        *(x for x in review_pair(outer, request.bounds, NAMES[1:]) if x.name != RADIAL_ASSEMBLY),
    ]
    for pair, names in ((inner, NAMES[:2]), (outer, NAMES[1:])):
        sliding = min(working_contact(pair).specific_sliding)
        limits.append(Limit("specific sliding", "/".join(names), sliding, WORST_SLIDING))
    if request.planets > 1:
        limits.append(
            Limit("gap to its neighbor", "planet", gap / request.module, NEIGHBOR_GAP, "modules")
        )
    if request.sun_body.bore:
        limits.append(rim_limit(sun, request.sun_body.bore, "sun"))
    return PlanetarySet(inner, outer, tuple(dict.fromkeys(limits)))


def _sun_shift(spec: PairSpec, request: PlanetaryRequest) -> float:
    """Of the shifts that keep the limits best, the one that balances the sliding."""
    pairs = make_pair(replace(spec, shift=(SUN_SHIFTS, None)))
    limits = pair_limits(pairs, request.bounds)
    shortfall = np.sum(
        np.broadcast_arrays(*(np.maximum(-x.margin - ROUND_OFF, 0) for x in limits)), 0
    )
    imbalance = np.abs(np.subtract(*pairs.specific_sliding))
    return float(SUN_SHIFTS[np.lexsort((imbalance, shortfall))[0]])


def _neighbor_gap(distance: float, tip_diameter: float, request: PlanetaryRequest) -> float:
    if request.planets == 1:
        return math.inf
    return 2 * distance * math.sin(math.pi / request.planets) - tip_diameter


def _crowded(teeth: tuple[int, int, int], request: PlanetaryRequest, gap: float) -> GearError:
    return InfeasibleError(
        f"the neighbor condition fails: {request.planets} planets of {teeth[1]} teeth around a sun "
        f"of {teeth[0]} overlap by {-gap:.3g} mm or more; use fewer planets or a lower ratio"
    )
