"""Mesh a STEP file with the CAD kernel."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import cadquery as cq
import numpy as np
from OCP.Message import Message

from gearengine.arrays import Floats

SHARE_OF_AN_EDGE = 0.004
"""The mesh tolerance, as a share of a short edge. Most of a gear's edges belong to its teeth."""

SHARE_OF_THE_SIZE = (5e-6, 2e-4)
ANGLE = 0.3
"""Radians between neighboring facets."""


def mesh_step(path: Path, target: Path) -> Floats:
    """Write the shape as an STL file, centered to spare its short numbers; return the center."""
    with _quiet_kernel():
        shape = cq.Compound.makeCompound(cq.importers.importStep(str(path)).vals())
        corners = np.array([vertex.toTuple() for vertex in shape.Vertices()])
        center, size = corners.mean(axis=0), shape.BoundingBox().DiagonalLength
        edges = shape.Edges()
        short = np.quantile([edge.Length() for edge in edges[:: 1 + len(edges) // 500]], 0.25)
        tolerance = np.clip(SHARE_OF_AN_EDGE * short, *(size * s for s in SHARE_OF_THE_SIZE))
        centered = shape.moved(cq.Location(cq.Vector(*-center)))
        centered.exportStl(str(target), float(tolerance), ANGLE, relative=False)
    return center


@contextmanager
def _quiet_kernel() -> Iterator[None]:
    """The kernel would print its parser's complaints on standard output."""
    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)
