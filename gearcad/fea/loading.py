"""One gear's sector under the forces of its mate, as loads on the nodes of its flanks."""

import math
from dataclasses import replace

import numpy as np

from gearcad.fea.case import AnalysisCase
from gearcad.fea.lines import ContactLines
from gearcad.fea.mesher import Sector
from gearcad.fea.model import SectorMesh, sector_mesh
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import flank_points

CORNERS = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
"""Where the corners of an 8-node face are in its own two coordinates."""


def loaded_sector(case: AnalysisCase, teeth: int, refine: float) -> SectorMesh:
    """The mesh of a sector of some teeth, with its loads. `refine` divides every element size."""
    gear, lines = case.gear, case.lines
    sector = Sector(case.name, gear, teeth, case.held_radius, case.contact)
    base = float(gear.base_diameter) / 2
    if lines:
        mesh = sector_mesh(replace(sector, loaded=lines.near), refine)
        shares, feet = _along_the_lines(mesh, gear, lines, sector.numbers), np.array(lines.foot)
    else:
        mesh = sector_mesh(replace(sector, load_roll=case.load_roll), refine)
        shares = _across_the_face(mesh, case)
        points = mesh.nodes[shares > 0, :2] @ [1, 1j]
        feet = np.angle(points) - np.arccos(base / np.abs(points))
    # The flank's normal touches the base circle at its foot, so that radius is the torque's arm.
    push = np.stack(np.broadcast_arrays(np.sin(feet), -np.cos(feet), math.tan(gear.beta_b)), -1)
    loaded = np.flatnonzero(shares)
    return replace(
        mesh, loaded=loaded, forces=1000 * case.torque / base * shares[loaded, None] * push
    )


def _across_the_face(mesh: SectorMesh, case: AnalysisCase) -> Floats:
    """Each node's share of an even line load: 1/6, 2/3 and 1/6 of each loaded quadratic edge."""
    point = flank_points(case.gear, case.load_roll)
    flank = mesh.node_sets["LOADED_FLANK"]
    section = _untwisted(mesh.nodes[flank], case.gear)
    nearest = section[np.argmin(np.abs(section - point))]
    line = flank[np.abs(section - nearest) < 1e-9 * case.gear.module]
    heights, (low, high) = mesh.nodes[line, 2], case.contact
    lengths = np.diff(heights[::2]) * ((heights[1::2] > low) & (heights[1::2] < high))
    shares = np.zeros(len(mesh.nodes))
    shares[line[1::2]] = 4 * lengths
    shares[line[::2]] = np.r_[lengths, 0] + np.r_[0, lengths]
    return np.asarray(shares / shares.sum())


def _along_the_lines(mesh: SectorMesh, gear: Gear, lines: ContactLines, numbers: range) -> Floats:
    """Each node's share of the slices' loads, by the shape functions of the faces below them."""
    facets = mesh.facets("LOADED_FLANK")
    corners = mesh.nodes[facets[:, [0, 2]]]
    points = _untwisted(corners, gear)
    teeth = np.rint(np.angle(points.mean(axis=1)) * gear.teeth / math.tau)
    # A face runs evenly in the square of the radius, which goes with arc length, and in z.
    ends = np.stack([np.abs(points) ** 2, corners[..., 2]])
    middles, halves = ends.mean(axis=2), np.diff(ends, axis=2)[..., 0] / 2
    places = np.column_stack([gear.diameter_at(lines.rolls) ** 2 / 4, lines.heights])
    shares = np.zeros(len(mesh.nodes))
    for tooth, place, share in zip(lines.teeth, places, lines.shares, strict=True):
        if tooth in numbers:
            local = (place[:, None] - middles) / halves
            facet = np.argmin(np.where(teeth == tooth, np.abs(local).max(axis=0), np.inf))
            shares[facets[facet]] += share * _shape_functions(*local[:, facet])
    # The faces miss the flank by a few µm. This slight shift of the shares keeps the torque exact.
    arms = mesh.nodes[:, :2] @ [math.cos(lines.foot), math.sin(lines.foot)] - gear.base_diameter / 2
    shift = np.abs(shares) * (arms - np.average(arms, weights=np.abs(shares)))
    return np.asarray(shares - shift * (shares @ arms) / (shift @ arms))


def _shape_functions(u: float, v: float) -> Floats:
    """Of an 8-node face: the corners, then the middles of the sides that follow them."""
    a, b = CORNERS[0] * u, CORNERS[1] * v
    sides = [(1 - u**2) * (1 - v), (1 - v**2) * (1 + u), (1 - u**2) * (1 + v), (1 - v**2) * (1 - u)]
    return np.r_[(1 + a) * (1 + b) * (a + b - 1) / 4, np.divide(sides, 2)]


def _untwisted(nodes: Floats, gear: Gear) -> Floats:
    """The nodes as x + iy, each turned back along the helix to z = 0."""
    turns = np.exp(-1j * nodes[..., 2] * gear.twist / gear.face_width)
    return np.asarray((nodes[..., 0] + 1j * nodes[..., 1]) * turns)
