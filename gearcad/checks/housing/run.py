"""All checks of a housing."""

from collections.abc import Callable, Iterator, Mapping

from gearcad.checks.claims import Claims
from gearcad.checks.housing.clearances import check_clearances
from gearcad.checks.housing.order import check_order
from gearcad.checks.housing.seats import check_seats
from gearcad.checks.housing.shifting import check_shifter
from gearcad.checks.housing.unit import Unit
from gearcad.checks.polyhedron import Polyhedron
from gearcad.checks.record import Check


def check_housing(
    claims: Claims, bodies: Mapping[str, Polyhedron], progress: Callable[[str], None]
) -> Iterator[Check]:
    """The checks; none without a housing, or if a part's mesh has failed as unsound."""
    if claims.housing is None or claims.parts.keys() - bodies.keys():
        return
    progress("Checking the housing")
    unit = Unit(claims, claims.housing, bodies)
    yield from check_clearances(unit)
    for shifter in claims.housing.shifters:
        yield from check_shifter(unit, shifter)
    yield from check_seats(unit)
    yield from check_order(unit)
