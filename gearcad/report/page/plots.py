"""Which plots apply to a result."""

import base64
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gearcad.display import Units
from gearcad.report.figure import default_style, figure_bytes
from gearcad.report.page.chart import Chart
from gearcad.report.page.charts import convergence_chart, pareto_charts
from gearcad.storage.result import Result
from gearengine.design import Design

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RAYS, TORSION = "Ray diagram", "Torsional margins"
CAPTIONS = {
    TORSION: "The margin is that of the lowest natural frequency above the fastest shaft. A ring "
    "marks a tooth-mesh frequency near a natural one, where gears may whine; no limit judges it."
}

PAIR_PANELS = (("center_distance", "mass"), ("sliding", "efficiency"))


@dataclass(frozen=True)
class Picture:
    """A matplotlib figure as the source of an image; `width` is in inches."""

    title: str
    source: str
    width: float

    @property
    def broad(self) -> bool:
        """Whether its labels need the page's whole width."""
        return self.width > 9 or self.title == RAYS

    @property
    def caption(self) -> str:
        return CAPTIONS.get(self.title, "")


def pictures_of(result: Result) -> list[Picture]:
    if not result.get("gearbox"):  # spare the import of matplotlib
        return []
    with default_style():
        return [_picture(title, figure) for title, figure in _figures(result)]


def charts_of(design: Design, result: Result, units: Units) -> Iterator[Chart]:
    if result["kind"] == "pair" and not any(gear.get("internal") for gear in result["gears"]):
        from gearcad.report.page.region import region_chart

        if chart := region_chart(design, units):
            yield chart
    optimization = result.get("optimization", {})
    if "convergence" in optimization:
        yield convergence_chart(optimization)
    if rows := optimization.get("pareto"):
        yield from pareto_charts(rows, rows[optimization["pick"] - 1], PAIR_PANELS, units)
    box = result.get("gearbox", {})
    if rows := box.get("pareto"):
        sizes = [key for key in ("tooth_sum", "mass") if all(row[key] for row in rows)]
        yield from pareto_charts(rows, box, [(key, "speed_error") for key in sizes], units)


def _figures(result: Result) -> Iterator[tuple[str, "Figure"]]:
    from gearcad.report.campbell import campbell_figure
    from gearcad.report.power_curve import power_curve_figure
    from gearcad.report.ray_diagram import ray_diagram_figure
    from gearcad.report.speed_errors import speed_errors_figure

    box = result["gearbox"]
    yield RAYS, ray_diagram_figure(box)
    if box.get("speed_error_limit") is not None and len(box["speeds"]) > 1:
        yield "Speed errors", speed_errors_figure(box)
    if box.get("torsion"):
        yield TORSION, campbell_figure(box)
    if box.get("power_curve"):
        yield "Mass and power", power_curve_figure(box, Units.of(result))


def _picture(title: str, figure: "Figure") -> Picture:
    """Its text is set in the page's font, which is no wider than the one it was laid out in."""
    import matplotlib

    with matplotlib.rc_context({"svg.fonttype": "none"}):
        drawing = figure_bytes(figure, "svg").replace(b"'DejaVu Sans'", b"Arial")
    content = base64.b64encode(drawing).decode("ascii")
    return Picture(title, f"data:image/svg+xml;base64,{content}", float(figure.get_figwidth()))
