"""The trade-offs among the pairs that `size` lists."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

LABELS = {
    "center_distance": "center distance, mm",
    "mass": "mass, kg",
    "contact_ratio": "transverse contact ratio",
    "sliding": "largest specific sliding",
    "efficiency": "mesh efficiency, %",
}
PANELS = (
    ("center_distance", "mass"),
    ("center_distance", "efficiency"),
    ("sliding", "contact_ratio"),
    ("mass", "contact_ratio"),
)
MOST_NUMBERED = 60


def pareto_figure(optimization: Mapping[str, Any]) -> Figure:
    """From a result's `optimization`. Each point carries the number by which it is picked."""
    rows, pick = optimization["pareto"], optimization["pick"]
    values = {key: np.array([row[key] for row in rows]) for key in LABELS}
    values["efficiency"] = 100 * values["efficiency"]
    helix = np.abs([row["helix_angle"] for row in rows])
    numbered = len(rows) <= MOST_NUMBERED
    figure = Figure(figsize=(11, 8), layout="constrained")
    grid = figure.subplots(2, 2).ravel()
    for axes, keys in zip(grid, PANELS, strict=True):
        x, y = (values[key] for key in keys)
        dots = axes.scatter(x, y, 45 if numbered else 8, helix, vmin=0, vmax=max(helix.max(), 1))
        axes.scatter(x[pick - 1], y[pick - 1], 190, facecolors="none", edgecolors="#d62728")
        for index in range(len(rows)) if numbered else [pick - 1]:
            place = x[index], y[index]
            axes.annotate(str(index + 1), place, (5, 4), textcoords="offset points", fontsize=8)
        axes.set(xlabel=LABELS[keys[0]], ylabel=LABELS[keys[1]])
        axes.grid(alpha=0.25)
    figure.colorbar(dots, ax=grid, label="helix angle, degrees", aspect=40)
    figure.suptitle(
        f"{len(rows)} of the {optimization['pareto_size']} pairs in the Pareto set; "
        f"pick = {pick} is ringed"
    )
    return figure
