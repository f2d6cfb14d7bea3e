"""The maps of a pair: its feasible shifts, and its contact-ratio domain."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from contourpy import contour_generator

from gearcad.display import Units
from gearcad.report.charts.chart import (
    GRAY,
    INK,
    Axis,
    Chart,
    Series,
    filled_contours,
    joined,
    ramp_colors,
    round_step,
)
from gearcad.report.charts.figure import Figure
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.limits import PAIR_NAMES, UNDERCUT
from gearengine.synthesis.pair.maps import QUIET_BAND, MapPoints, PairNeighborhood

FEASIBLE = "#d5ecd4"
COLORS = ("#d55e00", "#0072b2", "#cc79a7", "#8c564b", "#009e73", "#e69f00", "#56b4e9", "#7f7f7f")
BALANCES = (
    ("sliding_imbalance", "equal specific sliding", "dash-dot"),
    ("bending_imbalance", "equal root stress factors", "dotted"),
)

SHIFTS, MOST_BANDS = 161, 14
QUIET, BROKEN = "#e6550d", "#e3e3e3"


def feasible_region_chart(around: PairNeighborhood, units: Units, points: int) -> Chart:
    """Each limit's boundary, both lines of balance and the design, from `points` of each shift."""
    x, y = np.meshgrid(*(np.linspace(*ends, points) for ends in around.window))
    grid = around.over_shifts(x.ravel(), y.ravel())
    pinion, wheel = around.design.gears
    first, second, across = float(pinion.shift), float(wheel.shift), np.array(around.window[0])
    distance = units.text(float(around.design.center_distance), "mm")
    series = [
        *(one for one in _boundaries(x, y, grid) if np.size(one.x)),
        Series(f"center distance {distance}", across, first + second - across, GRAY, width=1),
        Series(f"this design: {first:.3f}, {second:.3f}", first, second, INK, "design"),
    ]
    return Chart(
        "Feasible region",
        Axis("pinion shift", around.window[0]),
        Axis("wheel shift", around.window[1]),
        series,
        f"Both profile shifts of {pinion.teeth:g}/{wheel.teeth:g} teeth of module "
        f"{pinion.module:.4g} varied, with this design's cutters and addenda. The center distance "
        "follows the shifts."
        + ("" if grid.feasible.any() else " No shifts here meet every limit."),
    )


def _boundaries(x: Floats, y: Floats, grid: MapPoints) -> Iterator[Series]:
    # A limit that holds everywhere with no margin, as the clearance can, must not flatten the rest.
    bounding = [i for i, column in enumerate(grid.margins.T) if np.any(column < 0)]
    least = np.nan_to_num(grid.margins[:, bounding].min(axis=1, initial=1.0), nan=-1.0)
    # A border that is not feasible closes the region's outline.
    border = np.pad(least.reshape(x.shape), 1, constant_values=-1.0)
    outline = _zero_line(np.pad(x, 1, mode="edge"), np.pad(y, 1, mode="edge"), border)
    yield Series("within every limit", *outline, FEASIBLE, "area")
    colors: dict[str, str] = {}
    for index in bounding:
        limit, line = grid.limits[index], _zero_line(x, y, grid.margins[:, index])
        if line[0].size:
            color = colors.setdefault(limit.name, COLORS[len(colors) % len(COLORS)])
            label = limit.name if len(limit.subjects) > 1 else f"{limit.subject}: {limit.name}"
            if limit.name != UNDERCUT and limit.bound:
                label += f" = {limit.bound:g}"
            yield Series(label, *line, color, "dashed" if limit.of == PAIR_NAMES[1] else "solid")
    for key, label, style in BALANCES:
        yield Series(label, *_zero_line(x, y, grid.values[key]), INK, style)


def _zero_line(x: Floats, y: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The x and y of where the values change sign; empty if they never do."""
    masked = np.ma.masked_invalid(values.reshape(x.shape))
    pieces = contour_generator(x, y, masked).lines(0.0)
    return joined(np.asarray(piece) for piece in pieces)


def contact_domain_figure(around: PairNeighborhood) -> Figure:
    """The contact ratio over teeth and shift, after Moldovean et al.: a chart for each ratio."""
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
        grid = teeth, shift, values.reshape(teeth.shape)
        series = [Series("breaks a limit", teeth[corners], shift[corners], BROKEN, "area")]
        series += [_band(filled_contours(*grid, ends), ends, color) for ends, color in bands]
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


def _band(outline: Floats, ends: tuple[float, float], color: str) -> Series:
    label = f"{'contact ratio ' if color == QUIET else ''}{ends[0]:.4g} to {ends[1]:.4g}"
    return Series(label, outline[0], outline[1], color, "area")
