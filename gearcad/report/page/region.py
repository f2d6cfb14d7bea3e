"""The chart of a pair's feasible shifts."""

import re

from gearcad.display import Units
from gearcad.report.map_tables import neighborhood_of
from gearcad.report.page.chart import GRAY, INK, Chart, Series
from gearcad.report.shift_plane import FEASIBLE, feasible_outline, shift_plane
from gearengine.design import Design
from gearengine.errors import InputError

POINTS = 101


def region_chart(design: Design, units: Units) -> Chart | None:
    """None for a pair that has no map, or a saved result that has lost its `input`."""
    try:
        around = neighborhood_of(design)
    except InputError:
        return None
    plane = shift_plane(around, POINTS)
    series = []
    if (outline := feasible_outline(plane)) is not None:
        series.append(Series("within every limit", outline[0], outline[1], FEASIBLE, "area"))
    for curve in plane.curves:
        label = re.sub(r"\$.*\$", "root stress factors", curve.label)
        series.append(
            Series(label, curve.points[0], curve.points[1], curve.color, style=curve.style)
        )
    across = around.window[0]
    distance = units.text(float(around.design.center_distance), "mm")
    first, second = (float(gear.shift) for gear in around.design.gears)
    series += [
        Series(f"center distance {distance}", across, [first + second - x for x in across], GRAY),
        Series("this design", [first], [second], INK, "design"),
    ]
    return Chart(
        "Feasible region",
        "Both profile shifts varied, with this design's cutters and addenda. The center distance "
        "follows the shifts." + ("" if plane.feasible else " No shifts here meet every limit."),
        "pinion shift",
        "wheel shift",
        series,
        *around.window,
    )
