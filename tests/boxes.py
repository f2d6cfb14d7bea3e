"""Trains for the gearbox tests, and a brute-force inspection that sees only the assembly."""

import math
from itertools import combinations, product

import numpy as np

from gearengine.assembly.parts import Key, Toothed
from gearengine.gearbox.train import SharedGear, Stage, Train

LATHE = (
    ((23, 37), (25, 35)),
    ((21, 44), (25, 40), (29, 36)),
    ((18, 50), (30, 38), (43, 25)),
)
THESIS = (
    ((27, 37), (25, 39), (23, 41)),
    ((42, 32), (21, 53)),
    ((18, 18),),
    ((28, 27), (23, 32), (18, 37)),
)
TOUCH = 1e-6


def train_of(*stages, module=None, center_distance=None, shared=()):
    return Train(
        1400.0,
        tuple(Stage(tuple(pairs), module, center_distance) for pairs in stages),
        tuple(SharedGear(*indices) for indices in shared),
    )


def random_train(rng):
    """Up to 6 stages and 48 speeds. Some sums are unequal, and some stages share 1 or 2 gears."""
    stages, shared, speeds = [], [], 1
    for number in range(rng.randint(1, 6)):
        count = rng.choice([n for n in (1, 2, 2, 3, 3, 4) if speeds * n <= 48])
        speeds *= count
        total = rng.randint(50, 90)
        drivers = rng.sample(range(max(12, total // 4), total * 3 // 5), count)
        if stages and rng.random() < 0.4:
            taken = {next_pair for stage, _, next_pair in shared if stage == number - 2}
            free = [
                (pair, driven)
                for pair, (_, driven) in enumerate(stages[-1])
                if driven <= total - 18 and (pair not in taken or len(stages[-1]) == 1)
            ]
            chosen = rng.sample(free, min(len(free), count, rng.randint(1, 2)))
            for slot, (pair, teeth) in zip(rng.sample(range(count), count), chosen, strict=False):
                drivers[slot] = teeth
                shared.append((number - 1, pair, slot))
        stages.append([(z, total - z - (rng.random() < 0.15)) for z in drivers])
    return train_of(*stages, shared=shared)


def cylinders(assembly, part):
    """(bottom, top, radius, gear name or None) of what a part fills as it turns, unshifted."""
    z = assembly.placement(part.name).z
    if isinstance(part, Key):
        return [(z, z + part.length, math.hypot(part.floor + part.height, part.width / 2), None)]
    return [
        (z + start, z + end, assembly.gears[section.gear].tip_diameter / 2, section.gear)
        if isinstance(section, Toothed)
        else (z + start, z + end, section.diameter / 2, None)
        for section, start, end in assembly.spans(part)
    ]


def travel(assembly, part):
    """Every slide of a part between its outermost positions, at most 0.5 mm apart."""
    slides = [position.slides.get(part.name, 0.0) for position in assembly.positions]
    return np.linspace(min(slides), max(slides), 1 + math.ceil(2 * np.ptp(slides)))


def collisions(assembly):
    """The pairs of parts that meet anywhere, each cluster moving through its travel on its own."""
    mates = {frozenset(mesh.gears) for mesh in assembly.meshes}
    shapes = [
        (
            part,
            assembly.placement(part.name).axis,
            cylinders(assembly, part),
            travel(assembly, part),
        )
        for part in assembly.parts
    ]
    found = set()
    for (a, a_axis, a_shape, a_slides), (b, b_axis, b_shape, b_slides) in combinations(shapes, 2):
        roles = {a.role, b.role}
        if a_axis == b_axis and ("shaft" in roles or ("key" in roles and len(roles) == 2)):
            continue
        here, there = assembly.axes[a_axis], assembly.axes[b_axis]
        distance = math.hypot(here.x - there.x, here.y - there.y)
        for (a_low, a_high, a_radius, a_gear), (b_low, b_high, b_radius, b_gear) in product(
            a_shape, b_shape
        ):
            if a_radius + b_radius < distance - TOUCH or {a_gear, b_gear} in mates:
                continue
            rise = a_slides[:, None] - b_slides
            if np.any(np.minimum(a_high + rise, b_high) - np.maximum(a_low + rise, b_low) > -TOUCH):
                found.add((a.name, b.name))
    return found


def shared_face(assembly, mesh, slides):
    """The axial length over which a mesh's gears overlap; negative for a gap. Takes arrays."""
    spans = []
    for name in mesh.gears:
        part, start = assembly.seat(name)
        low = assembly.placement(part.name).z + start + slides.get(part.name, 0.0)
        spans.append((low, low + assembly.gears[name].face_width))
    return np.minimum(spans[0][1], spans[1][1]) - np.maximum(spans[0][0], spans[1][0])
