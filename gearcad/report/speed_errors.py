"""How far each speed of a gearbox is from its target."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WITHIN, BEYOND, INK = "#1f5f99", "#b3261e", "#222222"


def speed_errors_figure(gearbox: Mapping[str, Any]) -> "Figure":
    """Drawn from the `gearbox` section of a result, which must have targets."""
    from matplotlib.figure import Figure

    speeds, limit = gearbox["speeds"], gearbox["speed_error_limit"]
    targets, errors = ([entry[key] for entry in speeds] for key in ("target", "error"))
    figure = Figure(figsize=(max(5.5, 1.5 + 0.3 * len(speeds)), 3.6), layout="constrained")
    axes = figure.add_subplot()
    colors = [WITHIN if abs(error) <= limit + 1e-9 else BEYOND for error in errors]
    axes.bar(range(len(speeds)), errors, color=colors, width=0.6)
    if repeats := gearbox["overlapping_speeds"]:
        places = [targets.index(entry["target"]) for entry in repeats]
        heights = [entry["error"] for entry in repeats]
        axes.plot(places, heights, "o", color=INK, markersize=4, label="overlapping speed")
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.axhline(-limit, color=BEYOND, linewidth=0.9, linestyle="--")
    axes.axhline(limit, color=BEYOND, linewidth=0.9, linestyle="--", label=f"limit, {limit:.3g} %")
    labels = [f"{target:.0f}" if target >= 1000 else f"{target:.4g}" for target in targets]
    axes.set_xticks(range(len(speeds)), labels, rotation=90 if len(speeds) > 8 else 0, fontsize=8)
    reach = 1.15 * max(limit, gearbox["speed_error"], 1e-6)
    axes.set(xlim=(-1, len(speeds)), ylim=(-reach, reach))
    axes.set(xlabel="target speed (rpm)", ylabel="actual above target (%)")
    axes.set_title(f"Speed errors; the worst is {gearbox['speed_error']:.3g} %", fontsize=11)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower right", ncols=2, frameon=False, fontsize=8)
    return figure
