"""A machine's parts as inertias and springs, for each shift position.

Lengths are in mm, and polar moments in mm⁴. Keyways and chamfers are left out.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Floats
from gearengine.dynamics.drivetrain import Drivetrain, Link
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import radius_integral
from gearengine.machine.mass import DENSITY
from gearengine.machine.model import Machine, Placement
from gearengine.machine.parts import Bore, Part, Round, Splines, Toothed
from gearengine.rating.materials import STEEL_MODULUS

SHEAR_MODULUS = STEEL_MODULUS / (2 * (1 + 0.3))
"""MPa."""

INERTIA_PER_MOMENT = DENSITY * 1e-6
"""kg·m² from a polar moment times a length, mm⁵."""

INPUT, OUTPUT = "input", "output"

SAMPLES = 60
"""Along a flank or a fillet."""


@dataclass(frozen=True)
class BoundaryConditions:
    """How the drivetrain ends, and how its meshes yield. Values in twos are (input, output).

    `inertias` are in kg·m². `mesh_stiffness` is in N/(mm·µm) of face, for all meshes or for each;
    None makes them rigid.
    """

    held: tuple[bool, bool] = (True, True)
    inertias: tuple[float, float] = (0.0, 0.0)
    mesh_stiffness: float | tuple[float, ...] | None = None


@dataclass(frozen=True)
class LumpedModel:
    """One drivetrain for each position. All have the same nodes, shaft by shaft along +Z.

    `shafts` has each node's axis, and `shaft_inertias` (positions, nodes) what that shaft itself
    adds to the node. A train's links are its lengths of shaft, then its meshes.
    """

    names: tuple[str, ...]
    shafts: tuple[int, ...]
    trains: tuple[Drivetrain, ...]
    shaft_inertias: Floats


class _Node(NamedTuple):
    name: str
    z: float
    inertia: float
    gears: tuple[str, ...] = ()


def lump(machine: Machine, boundary: BoundaryConditions) -> LumpedModel:
    """The lumped model. A gear or a cluster is one rigid node, at the middle of its hub."""
    parts = {part.name: part for part in machine.parts if isinstance(part, Part)}
    nodes: list[_Node] = []
    axes: list[int] = []
    springs: list[tuple[int, list[float]]] = []
    of_shafts, small_parts = [], []
    for axis in range(len(machine.members)):
        placed = [
            (p, parts[p.part]) for p in machine.placements if p.member == axis and p.part in parts
        ]
        shaft = next(entry for entry in placed if entry[1].role == "shaft")
        line = sorted(_nodes(machine, placed, shaft, boundary), key=lambda node: node.z)
        z = np.array([[n.z + at.slides.get(n.name, 0.0) for n in line] for at in machine.positions])
        breaks, compliance, inertia = _compliance_and_inertia(machine, *shaft)
        stiffness = 1 / np.diff(np.interp(z, breaks, compliance))
        springs += enumerate(stiffness.T.tolist(), len(nodes))
        shares = np.interp((z[:, 1:] + z[:, :-1]) / 2, breaks, inertia)
        of_shafts.append(np.diff(shares, prepend=0.0, append=inertia[-1]))
        small_parts.append(_small_part_inertias(machine, placed, z))
        nodes += line
        axes += [axis] * len(line)
    names = tuple(node.name for node in nodes)
    inertias = np.hstack(of_shafts) + np.hstack(small_parts) + [node.inertia for node in nodes]
    ends = zip((INPUT, OUTPUT), boundary.held, strict=True)
    held = [names.index(end) for end, is_held in ends if is_held]
    meshes = list(_meshes(machine, nodes, boundary.mesh_stiffness))
    trains = tuple(
        Drivetrain(
            inertias[number].tolist(),
            [Link(node, node + 1, values[number]) for node, values in springs]
            + [meshes[mesh] for mesh in position.engaged],
            held,
        )
        for number, position in enumerate(machine.positions)
    )
    return LumpedModel(names, tuple(axes), trains, np.hstack(of_shafts))


def _nodes(
    machine: Machine,
    placed: list[tuple[Placement, Part]],
    shaft: tuple[Placement, Part],
    boundary: BoundaryConditions,
) -> Iterator[_Node]:
    """The gears and clusters on a shaft, those cut on it, and its coupling if it has one."""
    taken = []
    for placement, part in placed:
        spans = [(s, placement.z + a, placement.z + b) for s, a, b in machine.spans(part)]
        toothed = [(s.gear, a, b) for s, a, b in spans if isinstance(s, Toothed)]
        if part.role == "shaft":
            yield from (_Node(gear, (a + b) / 2, 0.0, (gear,)) for gear, a, b in toothed)
        elif toothed:
            taken.append((placement.z, spans[-1][2]))
            gears = tuple(gear for gear, _, _ in toothed)
            yield _Node(placement.name, sum(taken[-1]) / 2, _inertia(machine, part), gears)
    placement, part = shaft
    seats = [(placement.z + s.start, placement.z + s.start + s.length) for s in part.keyseats]
    bare = [(a + b) / 2 for a, b in seats if all(b <= low or a >= high for low, high in taken)]
    if placement.member == machine.input:
        yield _Node(INPUT, min(bare, default=placement.z), boundary.inertias[0])
    if placement.member == machine.output:
        end = placement.z + max(end for _, _, end in machine.spans(part))
        yield _Node(OUTPUT, max(bare, default=end), boundary.inertias[1])


def _compliance_and_inertia(machine: Machine, placement: Placement, shaft: Part) -> Floats:
    """Rows of the ends of a shaft's sections, and of its compliance and inertia up to each."""
    steps = [(placement.z, 0.0, 0.0)]
    for section, start, end in machine.spans(shaft):
        length = end - start
        rigidity = SHEAR_MODULUS * elastic_moment(machine, section, shaft.bore) / 1000
        inertia = INERTIA_PER_MOMENT * inertial_moment(machine, section, shaft.bore) * length
        steps.append((length, length / rigidity, inertia))
    return np.cumsum(steps, axis=0).T


def _inertia(machine: Machine, part: Part) -> float:
    return INERTIA_PER_MOMENT * sum(
        inertial_moment(machine, section, part.bore) * (end - start)
        for section, start, end in machine.spans(part)
    )


def _small_part_inertias(
    machine: Machine, placed: list[tuple[Placement, Part]], z: Floats
) -> Floats:
    """The inertia of spacers and circlips, each at the nearest of the nodes at `z`."""
    inertias = np.zeros_like(z)
    for placement, part in placed:
        if part.role in ("spacer", "circlip"):
            middle = placement.z + max(end for _, _, end in machine.spans(part)) / 2
            nearest = np.abs(z - middle).argmin(axis=1)
            inertias[np.arange(len(z)), nearest] += _inertia(machine, part)
    return inertias


def _meshes(
    machine: Machine, nodes: list[_Node], stiffnesses: float | tuple[float, ...] | None
) -> Iterator[Link]:
    """An elastic mesh is a spring along the line of action."""
    node_of = {gear: number for number, node in enumerate(nodes) for gear in node.gears}
    for index, mesh in enumerate(machine.meshes):
        stiffness = stiffnesses[index] if isinstance(stiffnesses, tuple) else stiffnesses
        driver, driven = (machine.gears[name] for name in mesh.gears)
        width = float(machine.pair(mesh).face_width)
        spring = stiffness and stiffness * width * float(driver.base_diameter / 2) ** 2
        first, second = (node_of[name] for name in mesh.gears)
        yield Link(first, second, spring, float(driver.teeth / driven.teeth))


def inertial_moment(machine: Machine, section: Toothed | Round, bore: Bore | None) -> float:
    """The polar moment of all the metal in a section, as a mean over its length."""
    if isinstance(section, Round):
        whole = _splined(section.splines) if section.splines else _circle(section.diameter)
        return whole - _hole(bore)
    gear = machine.gears[section.gear]
    whole = _toothed(gear)
    if web := section.web:
        recess = _circle(web.outer_diameter) - _circle(web.inner_diameter)
        whole -= recess * (1 - web.thickness / float(gear.face_width))
    return whole - _hole(bore)


def elastic_moment(machine: Machine, section: Toothed | Round, bore: Bore | None) -> float:
    """The polar moment of the round core that carries the torque, under any teeth or splines."""
    if isinstance(section, Toothed):
        core = float(machine.gears[section.gear].root_diameter)
    else:
        core = section.splines.minor_diameter if section.splines else section.diameter
    return _circle(core) - _hole(bore)


def _circle(diameter: float) -> float:
    return math.pi * diameter**4 / 32


def _hole(bore: Bore | None) -> float:
    if bore is None:
        return 0.0
    return _splined(bore.splines) if bore.splines else _circle(bore.diameter)


def _splined(splines: Splines) -> float:
    inner, outer = splines.minor_diameter, splines.major_diameter
    share = splines.count * splines.width / (math.pi * (inner + outer) / 2)
    return _circle(inner) + share * (_circle(outer) - _circle(inner))


@lru_cache(maxsize=256)
def _toothed(gear: Gear) -> float:
    return radius_integral(gear, 4, SAMPLES) / 4
