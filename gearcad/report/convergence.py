"""How a search closed in on its design, and which variables mattered."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure


def convergence_figure(optimization: Mapping[str, Any]) -> Figure:
    """From a result's `optimization`. The last point is the local finish."""
    record, shares = optimization["convergence"], optimization.get("sensitivities")
    values = np.array(record["values"], dtype=float)
    within = np.array(record["violations"], dtype=float) == 0
    steps = np.arange(len(values))
    figure = Figure(figsize=(11 if shares else 7.5, 4.8), layout="constrained")
    axes, *beside = figure.subplots(1, 2 if shares else 1, squeeze=False)[0]
    axes.step(steps, np.where(within, values, np.nan), where="post", label="best so far")
    if not within.all():
        axes.plot(steps[~within], values[~within], "x", color="#d55e00", label="breaks a limit")
    axes.plot(steps[-1], values[-1], "o", color="black", mfc="gold", label="after the local finish")
    axes.set(xlabel="iteration", ylabel=record["objective"])
    axes.set_title(
        f"{optimization['goal']} by {optimization['method']}, seed {optimization['seed']}"
    )
    axes.grid(alpha=0.25)
    axes.legend()
    if shares:
        names = [row["variable"].replace("_", " ") for row in shares]
        beside[0].barh(names, [100 * row["share"] for row in shares])
        beside[0].invert_yaxis()
        beside[0].set(title="What moves $K_{H\\alpha}$", xlabel="share of the total effect, %")
    return figure
