"""The feasible region of a pair in the plane of its two shifts."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gearcad.report.shift_plane import FEASIBLE, shift_plane
from gearengine.synthesis.pair.maps import PairNeighborhood

POINTS = 241


def feasible_region_figure(around: PairNeighborhood) -> Figure:
    """Each limit's boundary, the two lines of balance, and the design."""
    plane = shift_plane(around, POINTS)
    figure = Figure(figsize=(11, 6.5), layout="constrained")
    axes = figure.subplots()
    if plane.feasible:
        axes.contourf(plane.x, plane.y, plane.least, levels=[0, 2], colors=[FEASIBLE])
    axes.fill([], [], color=FEASIBLE, label="within every limit")
    for curve in plane.curves:
        axes.plot(*curve.points, color=curve.color, linestyle=curve.style, label=curve.label)
    _mark_design(axes, around)
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def _mark_design(axes: Axes, around: PairNeighborhood) -> None:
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
