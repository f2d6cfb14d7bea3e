"""A machine's mesh as an elastic pair, with its faces where the machine has them."""

from gearengine.machine.model import Machine
from gearengine.machine.parts import Toothed
from gearengine.rating.contact.slices import ElasticPair, Spans
from gearengine.rating.materials import Material


def elastic_pair(machine: Machine, index: int, materials: tuple[Material, Material]) -> ElasticPair:
    """The mesh of that index, as it stands when engaged. Heights are along its driver's axis."""
    mesh = machine.meshes[index]
    position = next(one for one in machine.positions if index in one.engaged)
    poses = [machine.pose(machine.placements_of(name)[0].name, position) for name in mesh.gears]
    first, second = (
        _spans(machine, name, poses[0].locate(pose)[2])
        for name, pose in zip(mesh.gears, poses, strict=True)
    )
    return ElasticPair(machine.pair(mesh), materials, (first, second))


def _spans(machine: Machine, name: str, height: float) -> Spans:
    gear, (part, start) = machine.gears[name], machine.seat(name)
    first, last = next(
        s.chamfers for s in part.sections if isinstance(s, Toothed) and s.gear == name
    )
    start, end = start + height, start + height + float(gear.face_width)
    return tuple(
        (start + max(h.start, first), min(start + h.start + h.length, end - last))
        for h in gear.helices
    )
