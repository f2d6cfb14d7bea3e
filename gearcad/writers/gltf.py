"""The assembly as binary glTF, which by its standard is in meters."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import trimesh
from trimesh.visual.material import PBRMaterial

from gearcad.writers.colors import part_color
from gearcad.writers.tree import assembly_tree
from gearengine.assembly.model import Assembly

METERS_PER_MM = 0.001
DISPLAY_GAMMA = 2.2


def write_glb(
    assembly: Assembly, meshes: Mapping[str, trimesh.Trimesh], name: str, path: Path
) -> None:
    """One mesh for each part, and a node for each use of it."""
    root = assembly_tree(assembly, name)
    scene = trimesh.Scene(base_frame=root.name)
    for part in assembly.parts:
        linear = [*np.power(part_color(assembly, part), DISPLAY_GAMMA), 1.0]
        material = PBRMaterial(baseColorFactor=linear, metallicFactor=0.3, roughnessFactor=0.5)
        source = meshes[part.name]
        mesh = trimesh.Trimesh(source.vertices * METERS_PER_MM, source.faces, process=False)
        mesh.visual = trimesh.visual.TextureVisuals(material=material)
        scene.geometry[part.name] = mesh
    for parent in (root, *root.children):
        for node in parent.children:
            geometry = {"geometry": node.part} if node.part else {}
            scene.graph.update(
                node.name, parent.name, matrix=node.matrix(METERS_PER_MM), **geometry
            )
    path.write_bytes(scene.export(file_type="glb", include_normals=False))
