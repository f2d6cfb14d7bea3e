"""The share of the progress bar that each step of a build or a check gets.

Weights are about the seconds that a step takes on one core; only their ratios matter.
"""

from gearcad.checks.claims import ClaimedPart, Claims
from gearcad.checks.run import CheckProgress
from gearengine.progress import Progress, split

KERNEL = 2.0
"""The weight of loading the CAD kernel."""

CHECKED_TO_MODELLED = 0.12
"""The time for checking a part's mesh, over that for modelling and meshing the part."""


def export_progress(
    progress: Progress, claims: Claims, *, draws_here: bool
) -> tuple[Progress, CheckProgress]:
    """That of the drawings, unless a fork makes them; and that of the checks after them.

    Each part's check counts with its modelling.
    """
    parts = [modelling_weight(part) for part in claims.parts.values()]
    work = sum(parts)
    drawings = 0.3 + 0.2 * work if draws_here else 0.0
    weights = [drawings, KERNEL + parts[0], *parts[1:], *_later_checks(claims, work)]
    drawing, *checks = split(progress, weights)
    return drawing, _of_checks(claims, checks)


def check_progress(progress: Progress, claims: Claims) -> CheckProgress:
    """For files that exist already. The kernel is loaded to read the STEP files back."""
    parts = [modelling_weight(part) for part in claims.parts.values()]
    *later, steps = _later_checks(claims, sum(parts))
    weights = [*(CHECKED_TO_MODELLED * part for part in parts), *later, KERNEL + 2 * steps]
    return _of_checks(claims, split(progress, weights))


def modelling_weight(part: ClaimedPart) -> float:
    """The weight of modelling and meshing a part."""
    shaft = 0.4 if part.role == "shaft" else 0.0
    return 0.03 + shaft + 0.2 * len(part.teeth) + 0.02 * len(part.prisms)


def _later_checks(claims: Claims, work: float) -> list[float]:
    """The weights of each mesh, the overlaps, the housing and the STEP files."""
    meshes = [0.6 if mesh.shaft_angle else 0.04 for mesh in claims.meshes]
    return [*meshes, 0.12 * work, 0.1 * work if claims.housing else 0.0, 0.6 + 0.55 * work]


def _of_checks(claims: Claims, pieces: list[Progress]) -> CheckProgress:
    *meshes, overlaps, housing, steps = pieces[len(claims.parts) :]
    parts = dict(zip(claims.parts, pieces, strict=False))
    return CheckProgress(parts, meshes, overlaps, housing, steps)
