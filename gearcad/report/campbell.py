"""A gearbox's natural frequencies at each speed, beside what excites them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NATURAL, SHAFTS, MESHES, NEAR = "#1f5f99", "#222222", "#b06a00", "#b3261e"

NEAR_MESH = 0.05
"""A mesh frequency within this share of a natural one is ringed."""

HEADROOM = 4.0
"""Modes are shown up to this many times the highest mesh frequency, or the first mode's."""


def campbell_figure(gearbox: Mapping[str, Any]) -> "Figure":
    """Drawn from the `gearbox` section of a result, which must have `torsion`.

    Each speed is another drivetrain, so the frequencies are marks and not curves.
    """
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    rows = gearbox["torsion"]
    shafts = [(i, f) for i, row in enumerate(rows) for f in row["excitation"]["shafts"]]
    meshes = [(i, f) for i, row in enumerate(rows) for f in row["excitation"]["meshes"]]
    top = HEADROOM * max(*(f for _, f in meshes), *(row["frequencies"][0] for row in rows))
    modes = [(i, f) for i, row in enumerate(rows) for f in row["frequencies"] if f <= top]
    bounds = [(i, row["dunkerley"]) for i, row in enumerate(rows)]
    near = [
        (i, f)
        for i, f in meshes
        if any(abs(natural / f - 1) < NEAR_MESH for natural in rows[i]["frequencies"])
    ]
    figure = Figure(figsize=(min(max(6.5, 2 + 0.3 * len(rows)), 14), 5.2), layout="constrained")
    axes = figure.add_subplot(yscale="log")
    for points, marker, size, color, face, label in (
        (modes, "_", 13, NATURAL, NATURAL, "natural frequency"),
        (bounds, "^", 4, NATURAL, "none", "Dunkerley's bound"),
        (shafts, "o", 3, SHAFTS, SHAFTS, "shaft speed"),
        (meshes, "x", 4, MESHES, MESHES, "tooth mesh"),
        (near, "o", 9, NEAR, "none", f"within {100 * NEAR_MESH:g} % of resonance"),
    ):
        if points:
            x, y = zip(*points, strict=True)
            edge = 1.8 if marker == "_" else 1.0
            axes.plot(x, y, marker, ms=size, color=color, mfc=face, mew=edge, label=label)
    ticks = range(0, len(rows), 1 + len(rows) // 60)
    speeds = [rows[i]["speed"] for i in ticks]
    labels = [f"{speed:.0f}" if speed >= 100 else f"{speed:.3g}" for speed in speeds]
    axes.set_xticks(ticks, labels, rotation=90 if len(rows) > 8 else 0, fontsize=8)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5), numticks=30))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set(xlim=(-1, len(rows)), xlabel="output speed (rpm)", ylabel="frequency (Hz)")
    margin = gearbox["torsional_margin"]
    axes.set_title(f"Torsion; the least margin above the shafts is {margin:.0f} %", fontsize=11)
    axes.grid(axis="y", linewidth=0.4, color="#dddddd")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    return figure
