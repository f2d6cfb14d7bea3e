"""The assembly as binary glTF, which by its standard is in meters."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import trimesh
from trimesh.visual.material import PBRMaterial

from gearcad.writers.colors import part_color
from gearengine.assembly.model import Assembly

METERS_PER_MM = 0.001
DISPLAY_GAMMA = 2.2


def write_glb(assembly: Assembly, meshes: Mapping[str, trimesh.Trimesh], path: Path) -> None:
    scene = trimesh.Scene()
    for part in assembly.parts:
        pose = assembly.pose(part.name, assembly.positions[0])
        transform = trimesh.transformations.rotation_matrix(math.radians(pose.angle), (0, 0, 1))
        transform[:3, 3] = np.array([pose.x, pose.y, pose.z]) * METERS_PER_MM
        linear = [*np.power(part_color(assembly, part), DISPLAY_GAMMA), 1.0]
        material = PBRMaterial(baseColorFactor=linear, metallicFactor=0.3, roughnessFactor=0.5)
        source = meshes[part.name]
        mesh = trimesh.Trimesh(source.vertices * METERS_PER_MM, source.faces, process=False)
        mesh.visual = trimesh.visual.TextureVisuals(material=material)
        scene.add_geometry(mesh, node_name=part.name, geom_name=part.name, transform=transform)
    path.write_bytes(scene.export(file_type="glb", include_normals=False))
