"""The faults of a saved housing and of parts that are made of prisms, each with its dotted key."""

import math
from collections.abc import Iterator, Sequence

from gearcad.storage.document import AssemblyEntry
from gearengine.design.housing import HousingData
from gearengine.machine.frame import Vector
from gearengine.machine.prisms import Circle, PrismaticPart, perimeter_and_area, side_angles

NOT_SQUARE = "its axes must be unit vectors at right angles"
NOT_UNIT = "it must be a unit vector"

SHIFTER_ROLES = {
    **{role: role for role in ("cluster", "fork", "rod", "detent", "lever")},
    "crank": "lever",
}


def prism_faults(key: str, part: PrismaticPart) -> Iterator[tuple[str, str]]:
    """What keeps a part's prisms from being made."""
    if not part.prisms or part.prisms[0].is_cut:
        yield f"{key}.prisms", "they must start with one that is added"
    for n, prism in enumerate(part.prisms):
        if not prism.frame.is_square:
            yield f"{key}.prisms.{n}.frame", NOT_SQUARE
        if not _is_outline(prism.circles):
            yield f"{key}.prisms.{n}.circles", "they must make a convex, counter-clockwise outline"


def housing_faults(housing: HousingData | None, layout: AssemblyEntry) -> Iterator[tuple[str, str]]:
    """Where a housing does not fit the assembly, whose placements are known to be good."""
    parts = {part.name: part.role for part in layout.parts}
    roles = {one.label or one.part: parts[one.part] for one in layout.placements}
    if bool(housing) != ("housing" in roles.values()):
        yield "housing", "it goes with parts of the role housing, and one of the two is missing"
    if housing is None:
        return
    for n, one in enumerate(layout.placements):
        if not one.frame and parts[one.part] == "housing":
            yield f"assembly.placements.{n}.frame", "it is missing"
    if not _is_unit(housing.up):
        yield "housing.up", NOT_UNIT
    for n, step in enumerate(housing.assembly_order):
        for key, names in (("parts", step.parts), ("onto", (step.onto,))):
            if not names or not set(names) <= set(roles):
                yield f"housing.assembly_order.{n}.{key}", "it must name assembly.placements"
        if step.from_ and not _is_unit(step.from_):
            yield f"housing.assembly_order.{n}.from", NOT_UNIT
    for n, shifter in enumerate(housing.shifters):
        for key, role in SHIFTER_ROLES.items():
            if roles.get(getattr(shifter, key)) != role:
                yield f"housing.shifters.{n}.{key}", f"it must name a placement of a {role}"
        used = {position.slides.get(shifter.cluster, 0.0) for position in layout.positions}
        if list(shifter.slides) != sorted(used):
            yield f"housing.shifters.{n}.slides", "they must be its cluster's in assembly.positions"
        if len(shifter.angles) != len(shifter.slides):
            yield f"housing.shifters.{n}.angles", "there must be one for each of its slides"
    yield from _shift_table_faults(housing, layout)


def _shift_table_faults(housing: HousingData, layout: AssemblyEntry) -> Iterator[tuple[str, str]]:
    positions = layout.positions if housing.shifters else ()
    if [row.position for row in housing.shift_table] != [one.name for one in positions]:
        yield "housing.shift_table", "with shifters, it must list each of assembly.positions"
    for n, (row, position) in enumerate(zip(housing.shift_table, positions, strict=False)):
        stops = (s.slides.index(position.slides.get(s.cluster, 0.0)) + 1 for s in housing.shifters)
        if row.stops != tuple(stops):
            yield f"housing.shift_table.{n}.stops", "they must be where the shifters stand there"


def _is_unit(vector: Vector) -> bool:
    return math.isclose(math.hypot(*vector), 1.0)


def _is_outline(circles: Sequence[Circle]) -> bool:
    """Whether a belt over the circles, in their order, goes once around some area."""
    if not circles or min(radius for _, _, radius in circles) < 0:
        return False
    try:
        angles, (_, area) = side_angles(circles), perimeter_and_area(circles)
    except (ArithmeticError, ValueError):  # one circle lies within the next, or on it
        return False
    turns = ((angle - angles[n - 1] + 1e-9) % math.tau for n, angle in enumerate(angles))
    return area > 0 and sum(turns) < 1.5 * math.tau
