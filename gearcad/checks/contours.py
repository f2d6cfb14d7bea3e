"""Plane geometry on contours about the origin."""

from typing import Any

import numpy as np
import shapely

from gearcad.checks.polyhedron import Contour


def polygon(contour: Contour) -> Any:
    return shapely.Polygon(np.column_stack([contour.real, contour.imag]))


def least_radius(contour: Contour) -> float:
    """Distance from the origin to the nearest point of the contour."""
    return float(polygon(contour).exterior.distance(shapely.Point(0, 0)))


def crossing(start: Contour, end: Contour, radius: Any) -> Contour:
    """Where segments cross circles; one end of each lies inside its circle and one outside."""
    step = end - start
    length_squared, toward = np.abs(step) ** 2, (np.conj(start) * step).real
    root = np.sqrt(np.maximum(toward**2 - length_squared * (np.abs(start) ** 2 - radius**2), 0))
    outward = np.abs(end) > np.abs(start)
    return start + step * (np.where(outward, root, -root) - toward) / length_squared
