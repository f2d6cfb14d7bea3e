"""The stiffness of a box's meshes in loaded contact, for its torsional model."""

from functools import lru_cache

from gearengine.rating.conditions import FlankTilt
from gearengine.rating.contact.figures import contact_at, require_analyzable
from gearengine.rating.contact.placing import elastic_pair
from gearengine.rating.contact.slices import ElasticPair, Slices
from gearengine.rating.materials import Material
from gearengine.synthesis.gearbox.box.model import Box


def mesh_stiffnesses(box: Box, materials: tuple[Material, Material]) -> tuple[float, ...]:
    """Each mesh's tangent stiffness under its greatest torque, on aligned shafts, N/(mm·µm)."""
    assert box.duty
    found = []
    for index, loads in enumerate(loads for stage in box.duty.by_pair for loads in stage):
        elastic = elastic_pair(box.machine, index, materials)
        torque = max(float(load.torque / elastic.pair.ratio) for load in loads)
        found.append(_tangent_stiffness(elastic, torque, box.machine.meshes[index].gears))
    return tuple(found)


@lru_cache(maxsize=256)
def _tangent_stiffness(elastic: ElasticPair, torque: float, names: tuple[str, str]) -> float:
    require_analyzable(elastic, torque, names)
    return contact_at(Slices(elastic), torque, FlankTilt(1)).tangent_stiffness
