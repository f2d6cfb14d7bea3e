"""Gears made as other programs make them, from the textbook formulas and nothing of gearcad.

Flanks are polylines, roots are radial lines with sharp corners, and helical teeth are twisted
extrusions or lofts.
"""

from dataclasses import dataclass, replace

import manifold3d
import numpy as np
import trimesh
from scipy.spatial.transform import Rotation


@dataclass(frozen=True)
class Foreign:
    """Values are in the normal section. With `arc`, a flank is no involute but a circular arc of
    that many reference diameters, centered on the base circle. `splits` puts more corners on
    each chord of a flank, as newer versions of OpenSCAD do when they twist an outline.
    """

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
    arc: float = 0.0
    splits: int = 1

    def twisted(self, helix_angle, *, normal_angle=False):
        """This spur gear's outline on a helix, so that its values become transverse ones."""
        cosine = np.cos(np.radians(helix_angle))
        angle = np.degrees(np.arctan(np.tan(np.radians(self.pressure_angle)) * cosine))
        return replace(
            self,
            module=self.module * cosine,
            pressure_angle=self.pressure_angle if normal_angle else angle,
            helix_angle=helix_angle,
            shift=self.shift / cosine,
            addendum=self.addendum / cosine,
            dedendum=self.dedendum / cosine,
            thinning=self.thinning * cosine,
        )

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
        angles = self.half_angle(radii)
        if self.arc:
            r, arc = np.r_[radii, self.radius], 2 * self.radius * self.arc
            from_center = np.arccos((r**2 + self.base**2 - arc**2) / (2 * r * self.base))
            angles = self.half_angle(self.radius) + from_center[:-1] - from_center[-1]
        steps = np.arange((self.points - 1) * self.splits + 1) / self.splits
        return np.interp(steps, np.arange(self.points), radii * np.exp(1j * angles))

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


def generated_gear(random):
    """A gear with the habits of one of the common generators, and that generator's kind."""

    def pick(*values):
        return values[random.integers(len(values))]

    module = pick(
        pick(0.5, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5),
        pick(0.9, 1.2, 1.3, 1.8, 2.2, 3.3, 1.35),
        25.4 / pick(6, 8, 10, 12, 16, 20, 24, 32, 48),
        pick(2, 3, 4, 5, 7.5, 9, 10, 5.08, 6.35) / np.pi,
        pick(150, 200, 268, 300, 400, 700) / 180,
        random.uniform(0.7, 4),
    )
    teeth = int(pick(random.integers(8, 20), random.integers(12, 45), random.integers(30, 110)))
    gear = Foreign(
        teeth=teeth,
        module=module,
        face_width=round(module * random.uniform(3, 10), 1),
        pressure_angle=pick(20, 20, 20, 28, 14.5, 17.5, 22.5, 25, 30, 24, 27),
        thinning=pick(0, 0, 0.05, 0.1, 0.2) * min(module, 1.5),
        points=pick(3, 4, 5, 6, 6, 11, 17),
        layers=pick(1, 2, 5, 12),
    )
    helix, shift = pick(1, -1) * pick(10, 15, 20, 30, 45, random.uniform(5, 40)), pick(0.2, 0.5)
    least_shift = max(1 - teeth * np.sin(gear.alpha) ** 2 / 2, 0)
    offset, twist = pick(0.05, 0.1, 0.15), pick(0, helix)
    kinds = {
        "clearance in mm": replace(gear, dedendum=1 + pick(0, 0.2, 0.4) / module).twisted(twist),
        "clearance off the tips": replace(gear, addendum=1 - offset / module, dedendum=1),
        "transverse": replace(gear, shift=pick(0, 0, shift), splits=pick(1, 3)).twisted(helix),
        "transverse module only": replace(
            gear, addendum=1.1 if module < 1 else 1, dedendum=7 / 6, thinning=0.025 * np.pi * module
        ).twisted(twist, normal_angle=True),
        "normal": replace(gear, helix_angle=twist, shift=pick(0, least_shift, shift, -0.25)),
        "shortened tips": replace(gear, shift=random.uniform(0.1, 0.6), addendum=0.96 - offset / 3),
        "stub": replace(gear, addendum=0.8, dedendum=1),
        "offset outline": replace(
            gear,
            addendum=1 - offset / module,
            dedendum=1.25 + offset / module,
            thinning=2 * offset / np.cos(gear.alpha),
        ),
        "arcs": replace(gear, arc=pick(1 / 5, 1 / 8), pressure_angle=pick(20, 20, 14.5)),
    }
    kind = pick(*kinds)
    gear = kinds[kind]
    with np.errstate(invalid="ignore"):
        angles = np.angle(gear.flank()) * teeth / np.pi
    whole = angles[-1] > 0.03 and angles.max() < 0.98  # neither tips nor gaps come to a point
    return (gear, kind) if whole else generated_gear(random)


def is_read_rightly(found, gear):
    wanted = {
        "teeth": (gear.teeth, 0),
        "module": (gear.module, 1e-3 * gear.module),
        "pressure_angle": (gear.pressure_angle, 0.1),
        "helix_angle": (gear.helix_angle, 0.1),
        "shift": (gear.shift, 0.02),
        "tip_diameter": (2 * gear.tip, 0.01),
        "face_width": (gear.face_width, 0.02),
    }
    return all(
        abs(getattr(found, key) - value) <= allowed for key, (value, allowed) in wanted.items()
    )
