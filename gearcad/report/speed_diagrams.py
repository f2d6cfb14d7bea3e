"""Every speed diagram of a gearbox, side by side."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PANEL = (2.1, 2.3)
"""Inches."""

RAY, RULED_OUT, GRID = "#1f5f99", "#a8a8a8", "#e4e4e4"


def speed_diagrams_figure(diagrams: Sequence[Mapping[str, Any]], title: str = "") -> "Figure":
    """One symmetric layout per entry of `gearcad diagrams --json`; gray if it cannot fit."""
    from matplotlib.figure import Figure

    columns = min(len(diagrams), max(6, math.ceil(math.sqrt(len(diagrams)))))
    rows = math.ceil(len(diagrams) / columns)
    width, height = max(PANEL[0] * columns, 6.0), PANEL[1] * rows + 0.5
    figure = Figure(figsize=(width, height))
    # One set of axes holds all panels: hundreds of axes would take minutes to lay out.
    axes = figure.add_axes((0, 0, 1, 1 - 0.5 / height), xlim=(0, columns), ylim=(-rows, 0))
    axes.set_axis_off()
    for index, diagram in enumerate(diagrams):
        _draw(axes, diagram, index % columns, -(index // columns) - 1)
    gray = (
        ""
        if all(d["within_ratio_limits"] for d in diagrams)
        else " (gray: too wide for limits.ratio)"
    )
    figure.suptitle(title + gray, y=1 - 0.15 / height, fontsize=10, parse_math=False)
    return figure


def _draw(axes: "Axes", diagram: Mapping[str, Any], left: float, bottom: float) -> None:
    from matplotlib.collections import LineCollection

    stages = diagram["offsets"]
    span = sum(stage[-1] for stage in stages)

    def point(shaft: float, level: float) -> tuple[float, float]:
        return left + 0.12 + 0.76 * shaft / len(stages), bottom + 0.46 + 0.76 * level / (span or 1)

    levels, rays = {0.0}, []
    dots = [point(0, 0)]
    for shaft, offsets in enumerate(stages):
        moves = [(start, start + step - offsets[-1] / 2) for start in levels for step in offsets]
        rays += [(point(shaft, start), point(shaft + 1, end)) for start, end in sorted(moves)]
        levels = {end for _, end in moves}
        dots += [point(shaft + 1, level) for level in sorted(levels)]
    reach = (span or 1) / 2
    grid = [(point(0, level), point(len(stages), level)) for level in sorted(levels)]
    grid += [(point(shaft, -reach), point(shaft, reach)) for shaft in range(len(stages) + 1)]
    color = RAY if diagram["within_ratio_limits"] else RULED_OUT
    axes.add_collection(LineCollection(grid, colors=GRID, linewidths=0.5), autolim=False)
    axes.add_collection(LineCollection(rays, colors=color, linewidths=0.8), autolim=False)
    axes.plot(*zip(*dots, strict=True), "o", color=color, markersize=2)
    label = f"{diagram['number']}.  {diagram['structure']}"
    if diagram["surplus_below"] or diagram["surplus_above"]:
        label += f"\nsurplus: {diagram['surplus_below']} below, {diagram['surplus_above']} above"
    axes.text(left + 0.5, bottom + 0.87, label, ha="center", va="bottom", fontsize=7)
