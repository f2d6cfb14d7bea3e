"""The goal `size`: the smallest bevel pair that carries a load at a ratio."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearengine.arrays import Array, Floats
from gearengine.design.optimization import ChosenValue, Optimization
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.bevel.limits import WIDEST_IN_MODULES, WIDEST_TO_CONE
from gearengine.gears.bevel.pair import BevelPair, BevelSpec, make_bevel_pair
from gearengine.gears.bevel.soundness import require_cones, require_sound_pair
from gearengine.gears.cylindrical.modules import MM_PER_INCH
from gearengine.solvers.problem import Scores
from gearengine.synthesis.pair.goal import Ranges, no_design
from gearengine.synthesis.pair.load_factor_space import modules_within
from gearengine.synthesis.pair.requirements import margins

USUAL_RANGES = {"teeth": (12.0, 40.0), "module": (1.0, 50.0), "face_width": (0.05, 5000.0)}

NARROWEST_FACE = 0.6
"""Of the widest face that the limits allow."""

PINION, WHEEL, MODULE, WIDTH = range(4)
"""The columns of a table of candidates."""


@dataclass(frozen=True)
class BevelGoal:
    """What may vary, by its key in a design file; `teeth` is the smaller gear's range.

    What does not vary is taken from the pair as stated. `ratio_tolerance` is in percent.
    """

    vary: Ranges
    ratio: float = 1.0
    ratio_tolerance: float = 3.0
    coprime: bool = False


def bevel_sizes(
    spec: BevelSpec, goal: BevelGoal, limits: Callable[[BevelPair], Sequence[Limit]]
) -> Iterator[tuple[BevelSpec, Optimization]]:
    """The pairs that meet the `limits`, each at its narrowest face; the smallest pinion first.

    `limits` takes a pair of arrays. Raises `InfeasibleError` if no candidate meets them.
    """

    @np.errstate(all="ignore")
    def violations(rows: Floats) -> Floats:
        found = limits(make_bevel_pair(_spec_at(spec, rows)))
        return np.asarray(Scores(np.zeros(len(rows)), margins(found, len(rows))).violation)

    def in_the_way(row: Floats) -> tuple[str, ...]:
        """The limits that are broken by the smaller pair that comes nearest to them all."""
        below = np.where(_pitch_diameter(rows) < _pitch_diameter(row), misses, np.inf)
        if not 0 < below.min() < np.inf:
            return ()
        found = limits(make_bevel_pair(_spec_at(spec, rows[below.argmin()])))
        return tuple(f"{limit.subject}: {limit.name}" for limit in found if not limit.met)

    modules = modules_within(goal.vary) or (float(spec.module),)
    sizes = [
        (*teeth, module, spec.face_width)
        for teeth in _tooth_counts(spec, goal)
        for module in modules
    ]
    rows = _with_widths(spec, goal, np.array(sizes, float), 3)
    misses, evaluations, refusals = violations(rows), len(rows), list[InputError]()
    fit = np.unique(rows[misses == 0, :WIDTH], axis=0)
    for size in fit[np.lexsort((fit[:, MODULE], _pitch_diameter(fit)))]:
        widths = _with_widths(spec, goal, np.array([[*size, spec.face_width]]), 41)
        evaluations += len(widths)
        row = widths[violations(widths) == 0][0]
        try:
            require_sound_pair(make_bevel_pair(chosen := _spec_at(spec, row)))
        except InputError as error:
            refusals.append(error)
        else:
            yield chosen, _record(goal, row, evaluations, in_the_way(row))
    if len(refusals) < len(fit):
        return
    if refusals:
        raise refusals[0]
    nearest = make_bevel_pair(_spec_at(spec, rows[misses.argmin()]))
    if not np.isfinite(misses).any():
        require_sound_pair(nearest)
    raise no_design(limits(nearest))


def _pitch_diameter(rows: Floats) -> Floats:
    """That of the smaller gear, for a table of candidates or for one row."""
    return np.round(rows[..., [PINION, WHEEL]].min(axis=-1) * rows[..., MODULE], 9)


def _spec_at(spec: BevelSpec, rows: Floats) -> BevelSpec:
    """The pairs of a table of candidates, or of one row."""
    values: list[Array] = rows.tolist() if rows.ndim == 1 else list(rows.T)
    teeth = values[PINION], values[WHEEL]
    return replace(spec, teeth=teeth, module=values[MODULE], face_width=values[WIDTH])


def _tooth_counts(spec: BevelSpec, goal: BevelGoal) -> list[tuple[Array, Array]]:
    """For each smaller gear, the mate that comes nearest to the ratio and is no internal gear."""
    if "teeth" not in goal.vary:
        require_cones(replace(spec, module=1.0, face_width=0.0))
        return [spec.teeth]
    (least, most), step = map(int, goal.vary["teeth"]), max(goal.ratio, 1 / goal.ratio)
    found: list[tuple[Array, Array]] = []
    refusal = None
    for smaller in range(least, most + 1):
        near = round(smaller * step)
        for larger in sorted(
            range(max(near - 2, smaller), near + 3), key=lambda z: abs(z - smaller * step)
        ):
            teeth = (smaller, larger) if goal.ratio >= 1 else (larger, smaller)
            error = 100 * abs(teeth[1] / teeth[0] / goal.ratio - 1)
            if error > goal.ratio_tolerance + ROUND_OFF or (goal.coprime and np.gcd(*teeth) > 1):
                continue
            try:
                require_cones(replace(spec, teeth=teeth, module=1.0, face_width=0.0))
            except InputError as internal:
                refusal = internal
            else:
                found.append(teeth)
                break
    if found:
        return found
    raise refusal or InfeasibleError(
        f"no tooth counts{' without a common factor' if goal.coprime else ''} give optimize.ratio "
        f"= {goal.ratio:g} within {goal.ratio_tolerance:g} % with {least} to {most} teeth on the "
        "smaller gear; widen optimize.ratio_tolerance or optimize.vary.teeth"
    )


def _with_widths(spec: BevelSpec, goal: BevelGoal, rows: Floats, count: int) -> Floats:
    """Each row with `count` round face widths, narrowest first, if the width may vary."""
    if "face_width" not in goal.vary:
        return rows
    module, per_mm = rows[:, MODULE], np.where(rows[:, MODULE] >= 1, 1, 10)[:, None]
    widest = np.minimum(
        WIDEST_TO_CONE * _spec_at(spec, rows).cone_distance, WIDEST_IN_MODULES * module
    )
    widths = (
        np.floor(widest[:, None] * np.linspace(NARROWEST_FACE, 1, count) * per_mm + ROUND_OFF)
        / per_mm
    )
    rows = np.repeat(rows, count, axis=0)
    rows[:, WIDTH] = np.clip(widths, *goal.vary["face_width"]).ravel()
    return rows


def _record(goal: BevelGoal, row: Floats, evaluations: int, held: tuple[str, ...]) -> Optimization:
    module = float(row[MODULE])
    chosen = {
        "teeth": int(min(row[PINION], row[WHEEL])),
        "module": module,
        "diametral_pitch": round(MM_PER_INCH / module, 9),
        "face_width": float(row[WIDTH]),
    }
    return Optimization(
        goal="size",
        method="enumeration",
        seed=0,
        evaluations=evaluations,
        in_the_way=held,
        variables=tuple(ChosenValue(key, chosen[key], *ends) for key, ends in goal.vary.items()),
    )
