"""The ray diagram of a gearbox: the speeds of every shaft, and the pairs that join them."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from gearcad.display import speed_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PAIR_COLORS = ("#1f5f99", "#c2571a", "#2a8049", "#8a4fa0")
INK, FAINT, GRID = "#222222", "#777777", "#e4e4e4"

LABEL_HEIGHT = 0.135
"""Inches."""


def ray_diagram_figure(gearbox: Mapping[str, Any]) -> "Figure":
    """Drawn from the `gearbox` section of a result. Speeds are on a logarithmic scale."""
    from matplotlib.figure import Figure

    stages = [sorted(stage["pairs"], key=lambda p: p[0] / p[1]) for stage in gearbox["stages"]]
    shafts = [[gearbox["input_speed"] * gearbox.get("belt", 1.0)]]
    for pairs in stages:
        shafts.append(sorted({speed * a / b for speed in shafts[-1] for a, b in pairs}))
    first = -1 if "belt" in gearbox else 0
    height = max(4.0, 1.8 + 0.24 * len(shafts[-1]))
    figure = Figure(figsize=(2.6 + 1.6 * (len(stages) - first), height), layout="constrained")
    axes = figure.add_subplot()
    every = [math.log(speed) for speed in (gearbox["input_speed"], *sum(shafts, []))]  # noqa: RUF017
    pad = max(0.06 * (max(every) - min(every)), 0.05)
    axes.set(xlim=(first - 0.3, len(stages) + 0.75), ylim=(min(every) - pad, max(every) + pad))
    spacing = LABEL_HEIGHT * (max(every) - min(every) + 2 * pad) / (height - 1.3)

    targets = [entry["target"] for entry in gearbox["speeds"] if entry["target"]]
    axes.hlines([*map(math.log, targets)], first - 0.3, len(stages), GRID, linewidth=0.7, zorder=0)
    axes.set_yticks([*map(math.log, targets)], [*map(speed_text, targets)], fontsize=8, color=FAINT)
    axes.set_ylabel("target speed (rpm)" if targets else "", color=FAINT)
    if first:
        ends = [math.log(gearbox["input_speed"]), math.log(shafts[0][0])]
        axes.plot([-1, 0], ends, "--", color=FAINT, linewidth=1.2)
        _shaft(axes, -1, [gearbox["input_speed"]], spacing, last=False)
        _caption(axes, -0.5, 0, f"belt {gearbox['belt']:.4g}", FAINT)
    for index, pairs in enumerate(stages):
        for row, ((driver, driven), color) in enumerate(
            zip(pairs[::-1], PAIR_COLORS, strict=False)
        ):
            for speed in shafts[index]:
                ends = [math.log(speed), math.log(speed * driver / driven)]
                axes.plot([index, index + 1], ends, color=color, linewidth=1.1)
            _caption(axes, index + 0.5, row, f"{driver} / {driven}", color)
    for index, speeds in enumerate(shafts):
        _shaft(axes, index, speeds, spacing, last=index == len(stages))

    names = ["motor"] * -first + [f"shaft {number + 1}" for number in range(len(shafts))]
    axes.set_xticks(range(first, len(shafts)), names)
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set_title(f"Ray diagram, {gearbox['structure']}; speeds in rpm", fontsize=11)
    return figure


def _shaft(axes: "Axes", place: int, speeds: list[float], spacing: float, *, last: bool) -> None:
    """A shaft's line and speeds. Speeds too close to tell apart share one label."""
    axes.axvline(place, color=FAINT, linewidth=0.8, zorder=1)
    axes.plot([place] * len(speeds), [*map(math.log, speeds)], "o", color=INK, markersize=3.5)
    groups: list[list[float]] = []
    for speed in speeds:
        if groups and math.log(speed / groups[-1][0]) < spacing:
            groups[-1].append(speed)
        else:
            groups.append([speed])
    for group in groups:
        axes.annotate(
            ", ".join(map(speed_text, group)),
            (place, math.log(group[0] * group[-1]) / 2),
            (6, 0) if last else (-5, 0),
            textcoords="offset points",
            ha="left" if last else "right",
            va="center",
            fontsize=8,
            color=INK,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85},
        )


def _caption(axes: "Axes", place: float, row: int, text: str, color: str) -> None:
    axes.annotate(
        text,
        (place, 0),
        (0, -4 - 12 * row),
        xycoords=("data", "axes fraction"),
        textcoords="offset points",
        ha="center",
        va="top",
        fontsize=9,
        color=color,
    )
