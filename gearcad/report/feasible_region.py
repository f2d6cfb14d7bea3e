"""The feasible region of a pair in the plane of its two shifts."""

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gearengine.arrays import Floats
from gearengine.pair.limits import UNDERCUT
from gearengine.pair.maps import Surroundings

POINTS = 241
FEASIBLE = "#d5ecd4"
COLORS = ("#d55e00", "#0072b2", "#cc79a7", "#8c564b", "#009e73", "#e69f00", "#56b4e9", "#7f7f7f")
STYLES = {"wheel": "--"}
BALANCES = (
    ("sliding_imbalance", "equal specific sliding", "-."),
    ("bending_imbalance", "equal $Y_F\\,Y_S$", ":"),
)


def feasible_region_figure(around: Surroundings) -> Figure:
    """Each limit's boundary, the two lines of balance, and the design."""
    x, y = np.meshgrid(*(np.linspace(*ends, POINTS) for ends in around.window))
    survey = around.over_shifts(x.ravel(), y.ravel())
    figure = Figure(figsize=(11, 6.5), layout="constrained")
    axes = figure.subplots()

    # A limit that holds everywhere with no margin, as the clearance can, must not flatten the rest.
    bounding = [i for i, column in enumerate(survey.margins.T) if np.any(column < 0)]
    least = np.nan_to_num(survey.margins[:, bounding].min(axis=1, initial=1.0), nan=-1.0)
    if survey.feasible.any():
        axes.contourf(x, y, least.reshape(x.shape), levels=[0, 2], colors=[FEASIBLE])
    axes.fill([], [], color=FEASIBLE, label="within every limit")

    colors: dict[str, str] = {}
    for index in bounding:
        limit = survey.limits[index]
        if (line := _zero_line(x, y, survey.margins[:, index])) is not None:
            color = colors.setdefault(limit.name, COLORS[len(colors) % len(COLORS)])
            label = limit.name if "/" in limit.subject else f"{limit.subject}: {limit.name}"
            if limit.name != UNDERCUT and limit.bound:
                label += f" = {limit.bound:g}"
            axes.plot(*line, color=color, linestyle=STYLES.get(limit.subject, "-"), label=label)
    for key, label, style in BALANCES:
        if (line := _zero_line(x, y, survey.values[key])) is not None:
            axes.plot(*line, color="black", linestyle=style, linewidth=1.3, label=label)
    _mark_design(axes, around)
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def _zero_line(x: Floats, y: Floats, values: Floats) -> Floats | None:
    """Shape (2, points), with NaN between the pieces; None if the values keep their sign."""
    pieces = contour_generator(x, y, np.ma.masked_invalid(values.reshape(x.shape))).lines(0.0)
    gap = np.full((1, 2), np.nan)
    return (
        np.vstack([np.vstack([np.asarray(piece), gap]) for piece in pieces]).T if pieces else None
    )


def _mark_design(axes: Axes, around: Surroundings) -> None:
    pinion, wheel = around.design.gears
    point = float(pinion.shift), float(wheel.shift)
    label = f"center distance {around.design.center_distance:.6g} mm"
    axes.axline(point, slope=-1, color="#999999", linewidth=0.8, label=label)
    label = f"the design: {point[0]:.3f}, {point[1]:.3f}"
    axes.plot(*point, "o", color="black", markerfacecolor="gold", markersize=9, label=label)
    axes.set(xlim=around.window[0], ylim=around.window[1])
    axes.set(xlabel="pinion shift $x_1$", ylabel="wheel shift $x_2$")
    axes.set_title(
        f"Feasible shifts of {pinion.teeth:g}/{wheel.teeth:g} teeth, module {pinion.module:.4g}, "
        "with the design's cutters and addenda",
        fontsize=11,
    )
    axes.grid(alpha=0.25)
