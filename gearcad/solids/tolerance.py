"""How close the solids are to the exact curves, and the meshes to the solids."""

from numbers import Real

import numpy as np

from gearcad.spec.table import quote
from gearengine.errors import InputError
from gearengine.machine.model import Machine
from gearengine.machine.prisms import PrismaticPart

CURVE_FIT = 5e-5
"""Modules between a flank or fillet and the exact curve: a fifth of the promised m/4000."""

HELIX_FIT = 2e-7
"""mm between a helical edge and the true helix, so that it lies on the tip and root cylinders."""

ARC_FIT = 5e-4
"""mm between a contour's arcs and the solid's flank. Below module 1 it shrinks with the module."""

EDGE_TOLERANCE = 1e-6
"""mm: the tolerance that the kernel is told its edges and vertices have."""

DEFAULT_MESH = 0.005
"""mm between mesh and solid. Below module 1 it shrinks with the module."""

COARSEST_MESH = 0.05
"""Modules. A coarser mesh could not show a thin tip or a lost backlash."""

FINEST_MESH = 5e-5
"""Modules: there is no sense in a mesh finer than the solid."""

STL_STEPS = 4
"""The finest mesh, in steps of the 32-bit numbers of an STL file at the part's size."""


def mesh_tolerance(machine: Machine, asked: float | None) -> float:
    """The tolerance to mesh with, mm. Raises `InputError` if `asked` is of no use."""
    module = min(float(teeth.module) for teeth in machine.teeth.values())
    size = max(teeth.reach for teeth in machine.teeth.values())
    for part in machine.parts:
        added = [p for p in part.prisms if not p.is_cut] if isinstance(part, PrismaticPart) else []
        size = max([size, *(float(np.abs(prism.bounds).max()) for prism in added)])
    finest = max(FINEST_MESH * module, STL_STEPS * float(np.spacing(np.float32(size))))
    finest, coarsest = float(f"{finest:.2g}"), float(f"{COARSEST_MESH * module:.3g}")
    if asked is None:
        return max(DEFAULT_MESH * min(module, 1.0), finest)
    if isinstance(asked, bool) or not isinstance(asked, Real) or not finest <= asked <= coarsest:
        raise InputError(
            f"tolerance = {quote(asked)}: must be from {finest:g} to {coarsest:g} mm here"
        )
    return float(asked)
