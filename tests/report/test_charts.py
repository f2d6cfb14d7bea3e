import math
from io import BytesIO

import numpy as np
import pytest
from lxml import etree
from PIL import Image
from pypdf import PdfReader

from gearcad.report.charts.chart import Axis, Chart, Label, Series
from gearcad.report.charts.figure import Figure, write_figures

MARKUP = '</text><image href="x"/> & {{ 7 * 7 }} $x$'
TO_100 = Axis("", (0, 100))


def test_a_chart_has_round_ticks_and_lifts_its_pen_at_a_gap():
    series = Series("", [0, 1.2, math.nan, 10.8, 12], [0, 0, 0, 1, 1])
    chart = Chart("", Axis("", (0, 12)), Axis("", (0, 1)), [series])
    assert [text for _, text in chart.axes[0].ticks] == ["0", "2", "4", "6", "8", "10", "12"]
    assert chart.path(series) == "M58 274L99 274M427 8L468 8"


def test_a_logarithmic_axis_gives_equal_ratios_equal_room():
    axis = Axis("", (4, 400), logarithmic=True).fitted([[]])
    assert axis.share([4, 40, 400]) == pytest.approx([0, 0.5, 1])
    assert [text for _, text in axis.ticks] == ["5", "10", "20", "50", "100", "200"]


def test_a_crowded_point_gives_its_neighbor_no_false_label():
    labels = [Label(10, 10, "1"), Label(11.5, 12.5, "2"), Label(60, 60, "3")]
    chart = Chart("", TO_100, TO_100, [Series("", 0, 0)], labels=labels)
    points = np.array([complex(*chart.across(one.x), *chart.down(one.y)) for one in labels])
    assert [np.abs(points - at).argmin() for _, at in chart.placed_labels()] == [0, 1, 2]


def test_every_format_shows_the_same_drawing_and_keeps_text_as_text(tmp_path):
    square = Series(MARKUP, [0, 50, 50, 0], [0, 0, 50, 50], "#ff0000", "area")
    chart = Chart(MARKUP, Axis(MARKUP, (0, 100)), TO_100, [square], MARKUP, [Label(9, 70, MARKUP)])
    files = {}
    for suffix in ("svg", "png", "pdf") * 2:
        (name,) = write_figures({"plot": Figure([chart], MARKUP)}, tmp_path, suffix)
        content = (tmp_path / name).read_bytes()
        assert files.setdefault(suffix, content) == content
    svg = etree.fromstring(files["svg"])
    assert not svg.xpath("//*[local-name() = 'image']")
    assert list(svg.itertext()).count(MARKUP) == 6
    assert MARKUP in PdfReader(BytesIO(files["pdf"])).pages[0].extract_text()
    image = Image.open(BytesIO(files["png"])).convert("RGB")
    red = np.all(np.array(image) == (255, 0, 0), axis=2).sum()
    scale = image.width / float(svg.get("width"))
    assert red / scale**2 == pytest.approx(math.prod(chart.size) / 4, rel=0.03)
