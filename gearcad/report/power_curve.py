"""The mass of a gearbox against the power that it is sized for."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from gearcad.display import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WHOLE, GEARS, OWN = "#1f5f99", "#777777", "#b3261e"
METRIC = Units()


def power_curve_figure(gearbox: Mapping[str, Any], units: Units = METRIC) -> "Figure":
    """Drawn from the `gearbox` section of a result, which must have `power_curve`."""
    from matplotlib.figure import Figure

    rows = [row for row in gearbox["power_curve"] if row["mass"] is not None]
    powers, most = (units.convert([r[key] for r in rows], "kW") for key in ("power", "max_power"))
    whole, gears = (units.convert([r[key] for r in rows], "kg") for key in ("mass", "gear_mass"))
    figure = Figure(figsize=(6.5, 4.0), layout="constrained")
    axes = figure.add_subplot()
    axes.plot(powers, whole, "o-", color=WHOLE, markersize=4, label="all parts")
    axes.hlines(whole, powers, most, color=WHOLE, linewidth=4, alpha=0.3, label="power in reserve")
    axes.plot(powers, gears, "s--", color=GEARS, markersize=3, label="gears as pitch cylinders")
    own = units.convert(gearbox["power"], "kW"), units.convert(gearbox["mass"], "kg")
    axes.plot(*own, "o", color=OWN, markersize=10, markerfacecolor="none", label="this design")
    if unmet := [row["power"] for row in gearbox["power_curve"] if row["mass"] is None]:
        places = units.convert(unmet, "kW")
        axes.plot(places, [0] * len(unmet), "x", color=OWN, clip_on=False, label="no sound box")
    axes.set(xlabel=f"power ({units.label('kW')})", ylabel=f"mass ({units.label('kg')})")
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    axes.set_title("Mass and power, with these tooth counts", fontsize=11)
    axes.grid(linewidth=0.4, color="#dddddd")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    return figure
