"""The contact ratio over tooth count, ratio and shift, after Moldovean et al."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from gearengine.synthesis.pair.maps import QUIET_BAND, PairNeighborhood

SHIFTS = 161
BAND, BROKEN = "#e6550d", "#e3e3e3"


def contact_domain_figure(around: PairNeighborhood) -> Figure:
    """One panel for each ratio; what breaks a limit is left gray."""
    teeth, shift = np.meshgrid(around.tooth_range, np.linspace(*around.shift_range, SHIFTS))
    panels = []
    for ratio in around.ratios:
        survey = around.over_teeth(teeth.ravel(), ratio, shift.ravel())
        values = np.ma.masked_where(~survey.feasible, survey.values["contact_ratio"])
        panels.append(values.reshape(teeth.shape))
    found = np.append(np.ma.stack(panels).compressed(), around.design.contact_ratio)
    levels = MaxNLocator(12).tick_values(found.min() - 1e-3, found.max() + 1e-3)

    figure = Figure(figsize=(11, 6.8), layout="constrained")
    grid = figure.subplots(2, 3, sharey=True).ravel()
    pinion = around.design.pinion
    for axes, ratio, values in zip(grid, around.ratios, panels, strict=False):
        filled = axes.contourf(teeth, shift, values, levels=levels, cmap="YlGnBu")
        axes.contourf(teeth, shift, values, levels=QUIET_BAND, colors=[BAND])
        axes.set(title=f"ratio {ratio:.4g}", xlabel="pinion teeth $z_1$", facecolor=BROKEN)
        if ratio == around.design.ratio:
            axes.plot(pinion.teeth, pinion.shift, "o", color="black", markerfacecolor="gold")
    for axes in grid[::3]:
        axes.set_ylabel("pinion shift $x_1$")
    for axes in grid[len(panels) :]:
        axes.set_visible(False)
    figure.colorbar(filled, ax=grid, label="transverse contact ratio", aspect=35)
    keys = [
        Patch(color=BAND, label=f"contact ratio {QUIET_BAND[0]:g} to {QUIET_BAND[1]:g}"),
        Patch(color=BROKEN, label="breaks a limit"),
        Line2D([], [], color="black", marker="o", mfc="gold", linestyle="", label="the design"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    first, second = around.spec.addendum
    figure.suptitle(
        f"Contact ratio at a shift sum of {round(around.shift_sum, 3) + 0.0:g}, addenda "
        f"{first:.3g}/{second:.3g}, pressure angle {pinion.pressure_angle:.4g}°, helix "
        f"{abs(float(pinion.helix_angle)):.3g}°, tips {'' if around.tip_shortening else 'not '}"
        "shortened"
    )
    return figure
