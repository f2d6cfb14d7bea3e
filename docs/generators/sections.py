"""Plane sections of gearcad's solids, and the strokes and labels that explain them."""

from pathlib import Path

import cadquery as cq
import matplotlib
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from shapely.plotting import patch_from_polygon

INK, ACCENT, GRAY = "#1c2733", "#c8401a", "#6b7785"
BLUE, AMBER, STEEL, SAND = "#bcd4ec", "#f5d39a", "#d5dade", "#e9e0c6"

matplotlib.rcParams.update({"font.size": 10, "svg.hashsalt": "gearcad"})


def across(shape: cq.Shape, z: float) -> shapely.Geometry:
    """The section at a height, as x and y."""
    return _section(shape, (0, 0, z), (0, 0, 1), [0, 1])


def along(shape: cq.Shape) -> shapely.Geometry:
    """The section in the plane y = 0, as z and x."""
    return _section(shape, (0, 0, 0), (0, 1, 0), [2, 0])


def _section(shape: cq.Shape, origin: tuple, normal: tuple, axes: list[int]) -> shapely.Geometry:
    pieces = []
    for face in shape.intersect(cq.Face.makePlane(2000, 2000, origin, normal)).Faces():
        corners, triangles = face.tessellate(0.002, 0.1)
        points = np.array([corner.toTuple() for corner in corners])[:, axes]
        pieces.extend(shapely.polygons(points[np.array(triangles)]))
    return shapely.union_all(pieces).simplify(0.01)


def panels(rows: int, columns: int, height: float, **options: object) -> tuple[Figure, list[Axes]]:
    """A figure 8 inches wide, and its panels: true to scale, with no axes."""
    figure = Figure(figsize=(8, height), layout="constrained")
    found = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for panel in found:
        panel.set(aspect="equal")
        panel.set_axis_off()
    return figure, found


def fill(panel: Axes, section: shapely.Geometry, color: str = BLUE) -> None:
    """Draw a section as metal."""
    panel.add_patch(patch_from_polygon(section, facecolor=color, edgecolor=INK, linewidth=0.8))
    panel.autoscale_view()


def dashed(panel: Axes, section: shapely.Geometry) -> None:
    """Draw a section's outline, to compare another with."""
    panel.add_patch(patch_from_polygon(section, fill=False, color=ACCENT, lw=0.9, ls=(0, (3, 2))))


def zoom(panel: Axes, x: tuple[float, float], y: tuple[float, float]) -> shapely.Polygon:
    """Show only this range. Returns a box just outside it, to crop to: that keeps files small."""
    panel.set(xlim=x, ylim=y)
    return shapely.box(x[0] - 1, y[0] - 1, x[1] + 1, y[1] + 1)


def polar(radius: ArrayLike, angle: ArrayLike) -> np.ndarray:
    """x and y at an angle in radians, clockwise from +Y."""
    return np.array([radius * np.sin(angle), radius * np.cos(angle)])


def arc(
    panel: Axes, radius: float, start: float, end: float, y: float = 0, **style: object
) -> None:
    """Draw an arc about (0, y), between angles as for `polar`."""
    across_page, up_page = polar(radius, np.linspace(start, end, 90))
    panel.plot(across_page, up_page + y, **{"color": GRAY, "lw": 0.8, "ls": "-."} | style)


def label(
    panel: Axes, text: str, point: ArrayLike, place: ArrayLike, align: str = "center"
) -> None:
    """Write a text at `place`, with a leader to `point`."""
    leader = {"arrowstyle": "-", "color": INK, "lw": 0.6, "shrinkB": 0}
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    panel.annotate(
        text, point, place, ha=align, va="center", color=INK, arrowprops=leader, bbox=box
    )
    panel.plot(*point, ".", color=INK, markersize=3)


def dimension(panel: Axes, start: ArrayLike, end: ArrayLike) -> None:
    """Draw a double arrow between two points."""
    arrow = {"arrowstyle": "<|-|>", "color": ACCENT, "lw": 1, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", start, end, arrowprops=arrow | {"mutation_scale": 8})


def save(figure: Figure, path: Path) -> None:
    """Write an SVG file on white, so that it reads on a dark page too."""
    figure.savefig(path, facecolor="white", bbox_inches="tight", metadata={"Date": None})
