"""Tooth counts for a ratio, under the coaxial, assembly and neighbor conditions."""

import math
from collections.abc import Callable, Iterable, Iterator

from gearengine.errors import GearError, InfeasibleError, InputError
from gearengine.limits import ROUND_OFF, Limit
from gearengine.planetary.gears import PlanetarySet, fit_gears
from gearengine.planetary.request import PlanetaryRequest

SLACK = (0, 1, 2, -1)
"""Values of ring - sun - 2 planets, in teeth, that profile shift can close; the best first."""

MOST_SLACK = 4
"""The same, up to which given teeth are tried at all."""

MOST_SPREAD = 1.5
"""Modules by which a fixed center distance may differ from that of sun and planet unshifted."""

MOST_TRIALS = 150
"""Sets of teeth that are fitted with shifts before the search gives up."""


def search_set(
    ratio: float,
    tolerance: float,
    request: PlanetaryRequest,
    further_limits: Callable[[PlanetarySet], Iterable[Limit]],
) -> PlanetarySet:
    """The set with the smallest ring that is within `tolerance` percent and meets every limit."""
    counts = sorted(_assembling(request), key=lambda z: (z[2], abs(_error(z, ratio))))
    near = [teeth for teeth in counts if abs(_error(teeth, ratio)) <= tolerance + ROUND_OFF]
    if not near:
        raise InfeasibleError(_nothing_near(counts, ratio, tolerance, request))
    # Few large sets fit where the small ones do not, so the last trials are spread over them.
    rest = near[MOST_TRIALS // 2 :]
    reason = ""
    for teeth in near[: MOST_TRIALS // 2] + rest[:: 1 + 2 * len(rest) // MOST_TRIALS]:
        try:
            found = fit_gears(teeth, request)
            broken = found.broken or [limit for limit in further_limits(found) if not limit.met]
        except GearError as error:
            reason = str(error)
            continue
        if not broken:
            return found
        reason = broken[0].describe()
    raise InfeasibleError(
        f"no set tried within {tolerance:g} % of ratio = {ratio:g} meets every limit; with the "
        f"largest, {list(teeth)}: {reason}"
    )


def given_set(teeth: tuple[int, int, int], request: PlanetaryRequest) -> PlanetarySet:
    sun, planet, ring = teeth
    if abs(ring - sun - 2 * planet) > MOST_SLACK:
        raise InputError(
            f"teeth = {list(teeth)} breaks the coaxial condition: the ring needs "
            f"{sun + 2 * planet} teeth, the sun's and two planets', give or take {MOST_SLACK}"
        )
    if (sun + ring) % request.planets:
        fitting = [count for count in range(2, 13) if (sun + ring) % count == 0]
        raise InputError(
            f"teeth = {list(teeth)} breaks the assembly condition: sun and ring add up to "
            f"{sun + ring}, which must be a multiple of planets = {request.planets}; "
            + (f"planets can be one of {fitting}" if fitting else "change the teeth")
        )
    return fit_gears(teeth, request)


def _assembling(request: PlanetaryRequest) -> Iterator[tuple[int, int, int]]:
    """All counts that are coaxial, let evenly spaced planets in, and suit a fixed distance."""
    least, most = request.teeth_range
    half_module = request.module / math.cos(math.radians(request.helix_angle)) / 2
    for slack in SLACK:
        for sun in range(least, most):
            for planet in range(least, (most - sun - slack) // 2 + 1):
                ring, unshifted = sun + 2 * planet + slack, (sun + planet) * half_module
                spread = (request.center_distance or unshifted) - unshifted
                if (sun + ring) % request.planets == 0 and abs(
                    spread
                ) <= MOST_SPREAD * request.module:
                    yield sun, planet, ring


def _error(teeth: tuple[int, int, int], ratio: float) -> float:
    return 100 * ((1 + teeth[2] / teeth[0]) / ratio - 1)


def _nothing_near(
    counts: list[tuple[int, int, int]], ratio: float, tolerance: float, request: PlanetaryRequest
) -> str:
    fixed = f" at center_distance = {request.center_distance:g}" if request.center_distance else ""
    message = (
        f"no teeth within limits.teeth = {list(request.teeth_range)} give ratio = {ratio:g} "
        f"within {tolerance:g} % with {request.planets} evenly spaced planets{fixed}"
    )
    if not counts:
        return message
    nearest = min(counts, key=lambda teeth: abs(_error(teeth, ratio)))
    return (
        f"{message}; the nearest is {1 + nearest[2] / nearest[0]:.5g}, from {list(nearest)}, which "
        f"needs a ratio_tolerance of {math.ceil(100 * abs(_error(nearest, ratio))) / 100:g}"
    )
