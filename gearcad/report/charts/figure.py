"""Charts as files of their own. PNG and PDF are converted from the SVG."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from gearcad.publishing.destination import FileState
from gearcad.report.charts.chart import LETTER, Chart

MARGIN, HEADING, LINE = 12, 30, 19
"""Pixels: around the figure, for its title, and for a line of text."""

PNG_SCALE = 1.5


class Figure(NamedTuple):
    """Charts in a grid, with one legend beside them and their captions below."""

    charts: Sequence[Chart]
    title: str = ""
    columns: int = 2

    def svg(self) -> str:
        """The figure as an SVG document."""
        from gearcad.report.templating import TEMPLATES

        top = HEADING + LINE if self.title else HEADING
        columns = min(self.columns, len(self.charts))
        wide = math.ceil(max(chart.outer_size[0] for chart in self.charts)) + MARGIN
        high = math.ceil(max(chart.outer_size[1] for chart in self.charts)) + HEADING
        right, bottom = columns * wide, top + math.ceil(len(self.charts) / columns) * high - HEADING
        legend = {s.label: s for chart in self.charts for s in chart.series if s.label}
        aside = max((LETTER * len(label) + 2 * LINE for label in legend), default=0)
        width = round(max(right + aside, 1.2 * LETTER * len(self.title)) + MARGIN)
        bottom = max(bottom, top + LINE * len(legend))
        caption = " ".join(dict.fromkeys(chart.caption for chart in self.charts)).strip()
        lines = textwrap.wrap(caption, int(width / LETTER))
        return TEMPLATES.get_template("figure.svg").render(
            title=self.title,
            width=width,
            height=bottom + LINE * len(lines) + MARGIN,
            charts=[
                (chart, MARGIN + wide * (n % columns), top + high * (n // columns))
                for n, chart in enumerate(self.charts)
            ],
            legend=[(s, right + MARGIN, top + LINE * n) for n, s in enumerate(legend.values())],
            caption=[(line, bottom + LINE * n) for n, line in enumerate(lines, 1)],
        )


def write_figures(figures: Mapping[str, Figure], folder: Path, suffix: str) -> list[str]:
    """Write each figure under its name as "svg", "png" or "pdf", and return the file names."""
    for name, figure in figures.items():
        (folder / f"{name}.{suffix}").write_bytes(_converted(figure.svg(), suffix))
    return [f"{name}.{suffix}" for name in figures]


def recognize_plot(path: Path) -> FileState | None:
    """`UNVERIFIED` for an undated matplotlib plot, which the first release left unlisted."""
    content = path.read_bytes()
    is_dated = b"<dc:date>" in content or b"/CreationDate" in content
    return FileState.UNVERIFIED if b"Matplotlib v" in content and not is_dated else None


def _converted(svg: str, suffix: str) -> bytes:
    if suffix == "svg":
        return svg.encode()
    import vl_convert  # it brings its own copy of the font

    return vl_convert.svg_to_png(svg, PNG_SCALE) if suffix == "png" else vl_convert.svg_to_pdf(svg)
