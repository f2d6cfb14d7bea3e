"""Read the STEP files back, and set their solids against the meshes."""

import math
from collections.abc import Mapping
from pathlib import Path

import cadquery as cq
import numpy as np
import trimesh
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from scipy.spatial import KDTree

from gearcad.checks import allowances
from gearcad.checks.body import Body
from gearcad.checks.record import Check, compare, verdict
from gearengine.arrays import Floats
from gearengine.assembly.model import Assembly

VOLUME_PRECISION = 1e-6
"""Relative; the kernel's default rule is too coarse for a face that winds."""


def check_part_step(path: Path, subject: str, body: Body, tolerance: float) -> list[Check]:
    solids = _read_solids(path)
    checks = [_count("solids in the STEP file", subject, 1, solids)]
    if solids is None or len(solids) != 1:
        return checks
    valid = bool(solids[0].isValid())
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solids[0].wrapped, properties, VOLUME_PRECISION)
    # The two can differ by a skin of one tolerance over the whole surface, and no more.
    skin = tolerance * float(body.mesh.area)
    gap = _farthest(_corners(solids[0]), body.mesh.vertices)
    return [
        *checks,
        verdict("valid STEP solid", subject, True, valid, valid),
        compare("mesh volume", subject, properties.Mass(), body.manifold.volume(), skin, "mm3"),
        compare("STEP corners off the mesh", subject, 0.0, gap, allowances.RADIUS * tolerance),
    ]


def check_assembly_step(
    path: Path, assembly: Assembly, bodies: Mapping[str, Body], tolerance: float
) -> list[Check]:
    """The file holds one solid per placement, each where the checks had that part."""
    solids = _read_solids(path)
    checks = [_count("solids in the STEP file", "assembly", len(assembly.placements), solids)]
    corners = [_corners(solid) for solid in solids or ()]
    for placed in (p for p in assembly.placements if corners and p.part in bodies):
        name, body = placed.name, bodies[placed.part]
        pose = assembly.pose(name, assembly.shown_position)
        placement = trimesh.transformations.rotation_matrix(math.radians(pose.angle), (0, 0, 1))
        placement[:3, 3] = pose.x, pose.y, pose.z
        tree = KDTree(trimesh.transform_points(body.mesh.vertices, placement))
        # A few corners pick out the solid; all of its corners then judge it.
        nearest = min(corners, key=lambda c: tree.query(c[:: 1 + len(c) // 16])[0].max())
        gap = float(tree.query(nearest)[0].max())
        checks.append(
            compare("distance from its place in assembly.step", name, 0.0, gap, tolerance)
        )
    return checks


def _read_solids(path: Path) -> list[cq.Solid] | None:
    try:
        return list(cq.importers.importStep(str(path)).solids().vals()) if path.is_file() else None
    except ValueError:
        return None


def _count(name: str, subject: str, expected: int, solids: list[cq.Solid] | None) -> Check:
    if solids is None:
        return verdict(name, subject, expected, "the file is missing or unreadable", False)
    return compare(name, subject, expected, len(solids), 0, unit="")


def _corners(solid: cq.Solid) -> Floats:
    return np.array([vertex.toTuple() for vertex in solid.Vertices()])


def _farthest(corners: Floats, vertices: Floats) -> float:
    """Any mesher keeps a solid's corners as vertices, so each must be found among them."""
    return float(KDTree(vertices).query(corners)[0].max())
