"""What a design claims of its housing."""

from collections.abc import Iterator
from statistics import fmean

from gearcad.checks.claims import ClaimedHousing, ClaimedRing, ClaimedShifter, ClaimedStep
from gearengine.design import Design
from gearengine.machine.prisms import PrismaticPart


def claimed_housing(design: Design) -> ClaimedHousing | None:
    """The claims of the housing, if there is one."""
    machine, housing = design.modelled, design.housing
    if housing is None:
        return None
    own = {p.name for p in machine.parts if isinstance(p, PrismaticPart) or p.role == "rod"}
    return ClaimedHousing(
        frozenset(placed.name for placed in machine.placements if placed.part in own),
        tuple(_rings(design)),
        tuple(
            ClaimedShifter(s.cluster, s.fork, s.rod, s.detent, s.crank) for s in housing.shifters
        ),
        tuple(ClaimedStep(step.parts, step.onto, step.from_) for step in housing.assembly_order),
    )


def _rings(design: Design) -> Iterator[ClaimedRing]:
    """A ring with one stop has it on the face away from its shaft's other bearings."""
    for shaft in design.shafts:
        for bearing in shaft.bearings:
            is_upper = bearing.z > fmean(other.z for other in shaft.bearings)
            stops = {"held": (True, True), "free": (False, False)}
            yield ClaimedRing(
                bearing.name, stops.get(bearing.outer_ring or "", (not is_upper, is_upper))
            )
