"""Sweep the section along the helix into 15-node wedges."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearcad.fea.mesher import Sector, mesh_section
from gearengine.arrays import Floats
from gearengine.errors import InputError

LAYER = 1.6
"""Modules along the tooth; the height of a layer of elements."""

LAYERS = (4, 24)
"""The fewest and the most over the loaded width, before refinement."""

CONTACT_LAYERS = 10
"""The most in a mesh with contact, which is solved many times over."""

MOST_TWIST = 0.15
"""Radians that one layer may turn."""

MOST_ELEMENTS = 1_000_000

FACES = (
    (0, 2, 1, 8, 7, 6),
    (3, 4, 5, 9, 10, 11),
    (0, 1, 4, 3, 6, 13, 9, 12),
    (1, 2, 5, 4, 7, 14, 10, 13),
    (2, 0, 3, 5, 8, 12, 11, 14),
)
"""The nodes of a wedge's faces S1 to S5, corners first, counter-clockwise seen from outside."""


MATE = "MATE_"


class Drive(NamedTuple):
    """How a gear presses on its held mate: the `force` on the gear, along the line of action.

    The flanks start with an `overlap` along that line. The mate's wedges start at `first_of_mate`.
    """

    force: Floats
    base_radius: float
    overlap: float
    first_of_mate: int


@dataclass(frozen=True)
class SectorMesh:
    """A sector's mesh and load in the gear's frame, in mm and N. All numbers count from 0.

    `wedges` lists nodes in the order of C3D15. Each surface is rows of (wedge, face). The load is
    the `forces` on the `loaded` nodes; or else the mesh holds the mate too, and has a `drive`.
    """

    nodes: Floats
    wedges: NDArray[Any]
    surfaces: dict[str, NDArray[Any]]
    loaded: NDArray[Any] = field(default_factory=lambda: np.zeros(0, int))
    forces: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    drive: Drive | None = None

    @property
    def load(self) -> Floats:
        """The sum of the forces on the gear's flanks."""
        return self.drive.force if self.drive else np.asarray(self.forces.sum(axis=0))

    def facets(self, surface: str) -> NDArray[Any]:
        """The nodes of each face of a surface; shape (faces, 6 or 8)."""
        wedges, faces = self.surfaces[surface].T
        return np.take_along_axis(self.wedges[wedges], np.array([FACES[f] for f in faces]), axis=1)

    @property
    def node_sets(self) -> dict[str, NDArray[Any]]:
        """The nodes of each surface, of the supports and of the load line, by name."""
        sets = {name: np.unique(self.facets(name)) for name in self.surfaces}
        for of in ("", MATE) if self.drive else ("",):
            sets[f"{of}SUPPORTS"] = np.union1d(sets[f"{of}BORE"], sets[f"{of}CUT_FACES"])
        return sets if self.drive else sets | {"LOAD_LINE": self.loaded}


def require_few_elements(count: int) -> None:
    """Raise `InputError` for a mesh of more than `MOST_ELEMENTS`."""
    if count > MOST_ELEMENTS:
        raise InputError(
            f"the mesh would have {count:,} elements, and the limit is {MOST_ELEMENTS:,}; lower "
            "--refine or --teeth"
        )


def sector_mesh(sector: Sector, refine: float) -> SectorMesh:
    """The mesh of a sector, with no load. `refine` divides every element size."""
    gear, section, heights = sector.gear, mesh_section(sector, refine), _heights(sector, refine)
    layers, count = len(heights) // 2, len(section.triangles)
    require_few_elements(layers * count)

    # Between two layers lies the whole section; halfway up a layer, only its corners.
    exists = np.ones((len(heights), len(section.nodes)), bool)
    exists[1::2, section.triangles[:, 3:].ravel()] = False
    number = np.cumsum(exists).reshape(exists.shape) - 1
    twist = float(gear.twist / gear.face_width)
    turns = np.exp(1j * twist * heights)
    across = np.outer(turns, section.nodes)
    along = np.broadcast_to(heights[:, None], exists.shape)
    nodes = np.column_stack([across.real[exists], across.imag[exists], along[exists]])
    corners, middles = section.triangles[:, :3], section.triangles[:, 3:]
    below, halfway, above = number[:-1:2], number[1::2], number[2::2]
    ends = [level[:, picked] for picked in (corners, middles) for level in (below, above)]
    rows = [*ends, halfway[:, corners]]

    first, surfaces = count * np.arange(layers)[:, None], {}
    for name, edges in section.middles.items():
        triangle, side = np.nonzero(np.isin(middles, edges))
        surfaces[name] = np.column_stack([(first + triangle).ravel(), np.tile(side + 2, layers)])
    for name, face, start in (("START_FACE", 0, 0), ("END_FACE", 1, count * (layers - 1))):
        surfaces[name] = np.column_stack([start + np.arange(count), np.full(count, face)])
    return SectorMesh(nodes, np.concatenate(rows, axis=2).reshape(-1, 15), surfaces)


def _heights(sector: Sector, refine: float) -> Floats:
    """The ends and middles of all layers. Layers meet where the mate's face ends."""
    gear, (low, high) = sector.gear, sector.contact
    width = float(gear.face_width)
    size = LAYER * float(gear.module) * math.cos(gear.beta)
    most = CONTACT_LAYERS if sector.in_contact else LAYERS[1]
    size = float(np.clip(size, (high - low) / most, (high - low) / LAYERS[0]))
    if gear.twist:
        size = min(size, MOST_TWIST * width / abs(float(gear.twist)))
    stops = [0.0, low, high, width] if low > 0.02 * gear.module else [0.0, width]
    spans = [
        np.linspace(start, end, 2 * math.ceil((end - start) * refine / size - 1e-9) + 1)[1:]
        for start, end in pairwise(stops)
    ]
    return np.concatenate([[0.0], *spans])
