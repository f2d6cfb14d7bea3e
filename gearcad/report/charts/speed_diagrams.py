"""A gearbox's ray diagram, and the speed diagrams that it could follow."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from gearcad.display import speed_text
from gearcad.report.charts.chart import LETTER, Axis, Chart, Label, Series, segments
from gearcad.report.charts.colors import BLUE, GRAY, INK, ORANGE
from gearengine.design.gearbox import GearboxData
from gearengine.synthesis.gearbox.diagram_data import DiagramData

PAIR_COLORS = (BLUE, ORANGE, "#2a8049", "#8a4fa0")
STAGE, ROW = 140, 14
"""Pixels: from shaft to shaft, and for a line of text."""


def ray_diagram(box: GearboxData) -> Chart:
    """The speeds of every shaft on a logarithmic scale, and the pairs that join them."""
    stages = [
        [(f"{a} / {b}", a / b) for a, b in sorted(stage.pairs, key=lambda p: p[1] / p[0])]
        for stage in box.stages
    ]
    names = [f"shaft {n + 1}" for n in range(len(stages) + 1)]
    if box.belt:
        stages, names = [[(f"belt {box.belt:.4g}", box.belt)], *stages], ["motor", *names]
    shafts = [np.array([box.input_speed])]
    for stage in stages:
        shafts.append(np.unique(np.outer(shafts[-1], [ratio for _, ratio in stage])))
    targets = [speed.target for speed in box.speeds if speed.target]
    every, rows = np.concatenate([*shafts, targets]), max(map(len, stages))
    low, high = every.min(), max(every.max(), 1.1 * every.min())
    row = (high / low) ** (ROW / max(240, 23 * len(shafts[-1])))  # the speed ratio of a text line
    series, labels = [], []
    for place, (stage, speeds) in enumerate(zip(stages, shafts, strict=False)):
        for n, (text, ratio) in enumerate(stage):
            is_belt, color = box.belt and not place, PAIR_COLORS[n % len(PAIR_COLORS)]
            color, style = (GRAY, "dashed") if is_belt else (color, "solid")
            x = segments(np.full(len(speeds), place), place + 1)
            series.append(Series("", x, segments(speeds, ratio * speeds), color, style, 1.4))
            labels.append(Label(place + 0.5, low / row ** (n + 2), text, "on", color))
    for place, speeds in enumerate(shafts):
        series.append(Series("", np.full(len(speeds), place), speeds, INK, "dot"))
        labels += _speed_labels(place, speeds.tolist(), row, is_last=place == len(stages))
    span = low / row ** (rows + 2), high * row
    ticks = [(target, speed_text(target)) for target in targets]
    aside = max(LETTER * len(label.text) + 10 for label in labels if label.side == "right") / STAGE
    return Chart(
        "Ray diagram",
        Axis("", (-0.35, len(stages) + aside), ()),
        Axis("target speed, rpm" if targets else "", span, ticks, logarithmic=True),
        series,
        f"The structure is {box.structure}. Speeds are in rpm; pairs are driver/driven.",
        labels,
        list(enumerate(names)),
        (
            round(STAGE * (len(stages) + 0.35 + aside)),
            round(ROW * math.log(span[1] / span[0], row)),
        ),
    )


def speed_diagram(diagram: DiagramData) -> Chart:
    """One symmetric layout of the rays. It is gray if its ratios cannot fit their limits."""
    color = BLUE if diagram.within_ratio_limits else "#b4b4b4"
    levels, series = np.zeros(1), [Series("", 0, 0, color, "dot", 0)]
    for shaft, offsets in enumerate(diagram.offsets):
        starts = np.repeat(levels, len(offsets))
        ends = starts + np.tile(offsets, len(levels)) - offsets[-1] / 2
        x, levels = segments(np.full(len(starts), shaft), shaft + 1), np.unique(ends)
        series.append(Series("", x, segments(starts, ends), color, width=1))
        series.append(Series("", np.full(len(levels), shaft + 1), levels, color, "dot", 0))
    below, above = diagram.surplus_below, diagram.surplus_above
    shafts, reach = len(diagram.offsets), levels[-1] or 1
    return Chart(
        f"{diagram.number}. {diagram.structure}",
        Axis(
            f"surplus: {below} below, {above} above" if below or above else "",
            (0, shafts),
            [(shaft, "") for shaft in range(shafts + 1)],
        ),
        Axis("", (-reach, reach), [(level, "") for level in levels]),
        series,
        "" if diagram.within_ratio_limits else "Gray ones are too wide for limits.ratio.",
        size=(max(150, 42 * shafts), 170),
    )


def _speed_labels(
    place: int, speeds: Sequence[float], row: float, *, is_last: bool
) -> Iterator[Label]:
    """Speeds that are less than the ratio `row` apart share one label."""
    groups: list[list[float]] = []
    for speed in speeds:
        if groups and speed / groups[-1][0] < row:
            groups[-1].append(speed)
        else:
            groups.append([speed])
    for group in groups:
        text, middle = ", ".join(map(speed_text, group)), math.sqrt(group[0] * group[-1])
        yield Label(place, middle, text, "right" if is_last else "left")
