"""The contact ratio over tooth count, ratio and shift, after Moldovean et al."""

import math
from itertools import pairwise

import numpy as np
from contourpy import ContourGenerator, contour_generator

from gearcad.report.charts.chart import Axis, Chart, Series, joined, round_step
from gearcad.report.charts.colors import INK, ramp_colors
from gearcad.report.charts.figure import Figure
from gearengine.synthesis.pair.maps import QUIET_BAND, PairNeighborhood

SHIFTS, MOST_BANDS = 161, 14
QUIET, BROKEN = "#e6550d", "#e3e3e3"


def contact_domain_figure(around: PairNeighborhood) -> Figure:
    """One chart for each ratio. What breaks a limit is left gray."""
    teeth, shift = np.meshgrid(around.tooth_range, np.linspace(*around.shift_range, SHIFTS))
    grids = [around.over_teeth(teeth.ravel(), ratio, shift.ravel()) for ratio in around.ratios]
    fields = [np.ma.masked_where(~g.feasible, g.values["contact_ratio"]) for g in grids]
    found = np.append(np.ma.stack(fields).compressed(), around.design.contact_ratio)
    low, high = found.min() - 1e-3, found.max() + 1e-3
    step = round_step((high - low) / MOST_BANDS)
    levels = step * np.arange(math.floor(low / step), math.ceil(high / step) + 1)
    bands = [*zip(pairwise(levels), ramp_colors(len(levels) - 1), strict=True), (QUIET_BAND, QUIET)]
    across = Axis("pinion teeth", (teeth.min(), teeth.max()))
    up = Axis("pinion shift", around.shift_range)
    corners = [0, 0, -1, -1], [0, -1, -1, 0]
    pinion, charts = around.design.pinion, []
    for ratio, values in zip(around.ratios, fields, strict=True):
        contours = contour_generator(teeth, shift, values.reshape(teeth.shape))
        series = [Series("breaks a limit", teeth[corners], shift[corners], BROKEN, "area")]
        series += [_band(contours, ends, color) for ends, color in bands]
        if ratio == around.design.ratio:
            series.append(Series("this design", pinion.teeth, pinion.shift, INK, "design"))
        charts.append(Chart(f"ratio {ratio:.4g}", across, up, series, size=(260, 220)))
    first, second = around.spec.addendum
    title = (
        f"Transverse contact ratio at a shift sum of {round(around.shift_sum, 3) + 0.0:g}, addenda "
        f"{first:.3g}/{second:.3g}, pressure angle {pinion.pressure_angle:.4g}°, helix "
        f"{abs(float(pinion.helix_angle)):.3g}°, tips {'' if around.tip_shortening else 'not '}"
        "shortened"
    )
    return Figure(charts, title, columns=3)


def _band(contours: ContourGenerator, ends: tuple[float, float], color: str) -> Series:
    outlines, offsets, *_ = contours.filled(*ends)
    loops = (
        loop
        for outline, starts in zip(outlines, offsets, strict=True)
        for loop in np.split(np.asarray(outline), np.asarray(starts)[1:-1])
    )
    label = f"{'contact ratio ' if color == QUIET else ''}{ends[0]:.4g} to {ends[1]:.4g}"
    return Series(label, *joined(loops), color, "area")
