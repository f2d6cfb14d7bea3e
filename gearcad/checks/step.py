"""What the STEP files were read to hold, set against the claims and the meshes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPart, Claims
from gearcad.checks.polyhedron import Floats, Polyhedron
from gearcad.checks.record import Check, Subject, compare, verdict
from gearcad.checks.surface import Deviation, check_surface


class StepSolid(NamedTuple):
    """A solid's corners in its part's frame, shape (n, 3), and its worst deviations."""

    corners: Floats
    deviations: list[Deviation]


class StepFile(NamedTuple):
    """How many bodies a file holds, and the solid of each part or placement in it, by name.

    `valid` and `volume` are those of a part's only solid, and `digest` is its file's SHA-256.
    """

    bodies: int
    solids: Mapping[str, StepSolid]
    valid: bool = False
    volume: float = 0.0
    digest: bytes = b""


def joined_parts(
    claims: Claims, parts: Mapping[str, StepFile | None], digests: Mapping[str, bytes]
) -> StepFile | None:
    """What an assembly holds that was proved to place the files with these `digests`.

    None unless those are the files in which the `parts` were found.
    """
    solids = {}
    for placed in claims.placements:
        read = parts[placed.part]
        if not read or read.digest != digests.get(placed.part):
            return None
        solids[placed.name] = read.solids[placed.part]
    return StepFile(len(solids), solids)


def check_part_step(
    step: StepFile | None, part: ClaimedPart, body: Polyhedron, claims: Claims
) -> list[Check]:
    """The checks that a part's file holds one valid solid, of the claimed shape and the mesh's."""
    subject, tolerance = Subject.of(part.name), claims.tolerance
    if step is None or not step.solids:
        return [_count(subject, 1, step)]
    corners, found = step.solids[part.name]
    # The two can differ by a skin of one tolerance over the whole surface, and no more.
    skin = tolerance * body.area
    # Any mesher keeps a solid's corners as vertices, so each must be found among them.
    gap = body.vertex_distance(corners)
    return [
        _count(subject, 1, step),
        verdict("valid STEP solid", subject, True, step.valid, step.valid),
        *check_surface(found, "the STEP file", subject, claims.pose_of(part.name), tolerance),
        compare("mesh volume", subject, step.volume, body.volume, skin, "mm3"),
        compare("STEP corners off the mesh", subject, 0.0, gap, allowances.RADIUS * tolerance),
    ]


def check_assembly_step(
    step: StepFile | None, claims: Claims, bodies: Mapping[str, Polyhedron]
) -> Iterator[Check]:
    """The checks that the file holds one solid per placement, as claimed and in its place."""
    yield _count(Subject("assembly"), len(claims.placements), step)
    for placed in claims.placements:
        if step and step.solids and placed.part in bodies:
            (corners, found), pose = step.solids[placed.name], placed.poses[claims.shown]
            subject, tolerance = Subject.of(placed.name), claims.tolerance
            yield from check_surface(found, "assembly.step", subject, pose, tolerance)
            gap = bodies[placed.part].vertex_distance(corners)
            yield compare("distance from its place in assembly.step", subject, 0.0, gap, tolerance)


def _count(subject: Subject, expected: int, step: StepFile | None) -> Check:
    name = "solids in the STEP file"
    if step is None:
        return verdict(name, subject, expected, "the file is missing or unreadable", False)
    return compare(name, subject, expected, step.bodies, 0, unit="")
