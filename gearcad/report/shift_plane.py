"""The curves in the plane of a pair's two shifts, for whatever draws them."""

from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator

from gearengine.arrays import Floats
from gearengine.gears.cylindrical.limits import UNDERCUT
from gearengine.synthesis.pair.maps import PairNeighborhood

FEASIBLE = "#d5ecd4"
COLORS = ("#d55e00", "#0072b2", "#cc79a7", "#8c564b", "#009e73", "#e69f00", "#56b4e9", "#7f7f7f")
STYLES = {"wheel": "--"}
BALANCES = (
    ("sliding_imbalance", "equal specific sliding", "-."),
    ("bending_imbalance", "equal $Y_F\\,Y_S$", ":"),
)


@dataclass(frozen=True)
class Curve:
    """`points` is (2, n), with NaN between the pieces. `label` and `style` are for matplotlib."""

    label: str
    points: Floats
    color: str
    style: str


@dataclass(frozen=True)
class ShiftPlane:
    """`least` is the smallest margin at each point of the grid `x`, `y`."""

    x: Floats
    y: Floats
    least: Floats
    feasible: bool
    curves: list[Curve]


def shift_plane(around: PairNeighborhood, points: int) -> ShiftPlane:
    """Each limit's boundary and the two lines of balance, from `points` values of each shift."""
    x, y = np.meshgrid(*(np.linspace(*ends, points) for ends in around.window))
    survey = around.over_shifts(x.ravel(), y.ravel())
    # A limit that holds everywhere with no margin, as the clearance can, must not flatten the rest.
    bounding = [i for i, column in enumerate(survey.margins.T) if np.any(column < 0)]
    least = np.nan_to_num(survey.margins[:, bounding].min(axis=1, initial=1.0), nan=-1.0)
    curves: list[Curve] = []
    colors: dict[str, str] = {}
    for index in bounding:
        limit = survey.limits[index]
        if (line := _zero_line(x, y, survey.margins[:, index])) is not None:
            color = colors.setdefault(limit.name, COLORS[len(colors) % len(COLORS)])
            label = limit.name if "/" in limit.subject else f"{limit.subject}: {limit.name}"
            if limit.name != UNDERCUT and limit.bound:
                label += f" = {limit.bound:g}"
            curves.append(Curve(label, line, color, STYLES.get(limit.subject, "-")))
    for key, label, style in BALANCES:
        if (line := _zero_line(x, y, survey.values[key])) is not None:
            curves.append(Curve(label, line, "black", style))
    return ShiftPlane(x, y, least.reshape(x.shape), bool(survey.feasible.any()), curves)


def feasible_outline(plane: ShiftPlane) -> Floats | None:
    """Closed loops around all that is feasible, in the form of a curve's points."""
    x, y = (np.pad(values, 1, mode="edge") for values in (plane.x, plane.y))
    return _zero_line(x, y, np.pad(plane.least, 1, constant_values=-1.0))


def _zero_line(x: Floats, y: Floats, values: Floats) -> Floats | None:
    """None if the values keep their sign."""
    pieces = contour_generator(x, y, np.ma.masked_invalid(values.reshape(x.shape))).lines(0.0)
    gap = np.full((1, 2), np.nan)
    return (
        np.vstack([np.vstack([np.asarray(piece), gap]) for piece in pieces]).T if pieces else None
    )
