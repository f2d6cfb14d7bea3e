"""Gears made as other programs make them, from the textbook formulas and nothing of gearcad.

Flanks are polylines, roots are radial lines with sharp corners, and helical teeth are twisted
extrusions or lofts.
"""

from dataclasses import dataclass

import manifold3d
import numpy as np
import trimesh
from scipy.spatial.transform import Rotation


@dataclass(frozen=True)
class Foreign:
    teeth: int
    module: float
    face_width: float
    pressure_angle: float = 20.0
    helix_angle: float = 0.0
    shift: float = 0.0
    addendum: float = 1.0
    dedendum: float = 1.25
    thinning: float = 0.0
    points: int = 12
    layers: int = 12

    @property
    def radius(self):
        return self.teeth * self.module / np.cos(np.radians(self.helix_angle)) / 2

    @property
    def alpha(self):
        normal, helix = np.radians([self.pressure_angle, self.helix_angle])
        return np.arctan(np.tan(normal) / np.cos(helix))

    @property
    def base(self):
        return self.radius * np.cos(self.alpha)

    @property
    def tip(self):
        return self.radius + self.module * (self.addendum + self.shift)

    @property
    def root(self):
        return self.radius - self.module * (self.dedendum - self.shift)

    @property
    def twist(self):
        """Degrees over the face."""
        return np.degrees(self.face_width * np.tan(np.radians(self.helix_angle)) / self.radius)

    @property
    def tip_thickness(self):
        slope = np.tan(np.radians(self.helix_angle)) * self.tip / self.radius
        return 2 * self.tip * self.half_angle(self.tip) / np.hypot(1, slope)

    def half_angle(self, radius):
        gain = 2 * self.shift * np.tan(np.radians(self.pressure_angle))
        here = np.arccos(np.minimum(self.base / radius, 1))
        at_reference = (np.pi / 2 + gain - self.thinning / self.module) / self.teeth
        return at_reference + np.tan(self.alpha) - self.alpha - np.tan(here) + here

    def flank(self):
        radii = np.linspace(max(self.base, self.root), self.tip, self.points)
        return radii * np.exp(1j * self.half_angle(radii))

    def outline(self, side=None):
        side = self.flank() if side is None else side
        if abs(side[0]) > self.root * (1 + 1e-9):
            side = np.r_[self.root * side[0] / abs(side[0]), side]
        tooth = np.r_[np.conj(side), side[::-1]]
        return np.outer(np.exp(2j * np.pi * np.arange(self.teeth) / self.teeth), tooth).ravel()

    def solid(self, outline=None):
        outline = self.outline() if outline is None else outline
        return extruded(outline, self.face_width, self.layers if self.twist else 0, self.twist)

    def loft(self, sections=5):
        """A CadQuery solid with spline flanks."""
        import cadquery as cq

        def wire(share):
            edges, side = [], self.flank()
            turns = np.radians(self.twist * share) + 2 * np.pi * np.arange(self.teeth) / self.teeth
            for turn in np.exp(1j * turns):
                for curve in (np.conj(side), side[::-1]):
                    z = share * self.face_width
                    edges.append([cq.Vector(p.real, p.imag, z) for p in turn * curve])
            joined = []
            for curve, following in zip(edges, edges[1:] + edges[:1], strict=True):
                joined += [cq.Edge.makeSpline(curve), cq.Edge.makeLine(curve[-1], following[0])]
            return cq.Wire.assembleEdges(joined)

        assert self.root >= self.base, "the loft has no radial lines"
        return cq.Solid.makeLoft([wire(share) for share in np.linspace(0, 1, sections)])


def extruded(outline, height, layers=0, twist=0.0, top=1.0):
    section = manifold3d.CrossSection([np.column_stack([outline.real, outline.imag])])
    return section.extrude(height, layers, twist, (top, top))


def rod(diameter, start, end, sides=48, top=None):
    radii = diameter / 2, (diameter if top is None else top) / 2
    return manifold3d.Manifold.cylinder(end - start, *radii, sides).translate((0, 0, start))


def block(low, high):
    return manifold3d.Manifold.cube(np.subtract(high, low)).translate(low)


def mesh_of(solid):
    mesh = solid.to_mesh64()
    return trimesh.Trimesh(np.array(mesh.vert_properties), np.array(mesh.tri_verts), process=False)


def motion(seed):
    """Any turn, and a move of up to 200 mm each way."""
    random, matrix = np.random.default_rng(seed), np.eye(4)
    matrix[:3, :3] = Rotation.from_quat(random.normal(size=4)).as_matrix()
    matrix[:3, 3] = random.uniform(-200, 200, 3)
    return matrix


def save(solid, path, seed=None, scale=1.0, file_type=None):
    mesh = mesh_of(solid)
    if seed is not None:
        mesh.apply_transform(motion(seed))
    mesh.apply_scale(scale).export(path, file_type=file_type)
    return path
