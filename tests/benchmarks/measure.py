"""Measure large gears and random ones. Run by hand: python tests/benchmarks/measure.py"""

import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import trimesh

sys.path.insert(0, str(Path(__file__).parents[1]))
sys.path.insert(0, str(Path(__file__).parents[1] / "measure"))

from test_identify import identify_worn_gears

from foreign_gears import Foreign, generated_gear, is_read_rightly, mesh_of, motion, save
from gearcad import InputError
from gearcad.measure.api import measure_file

GOAL = 5
HELICAL = Foreign(60, 3, 40, helix_angle=20, points=24, layers=86)
SPUR = Foreign(200, 1, 12, points=315)
LARGE = {
    "helical, binary STL": (HELICAL, "gear.stl", None),
    "spur, binary STL": (SPUR, "gear.stl", None),
    "helical, ASCII STL": (HELICAL, "gear.stl", "stl_ascii"),
    "spur, ASCII STL": (SPUR, "gear.stl", "stl_ascii"),
    "helical, 3MF": (HELICAL, "gear.3mf", None),
    "spur, 3MF": (SPUR, "gear.3mf", None),
}
SWEEP, GENERATED, WORN = 40, 1000, 500


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def prism(gear):
    """With fans for end faces: manifold3d would drop the points that lie nearly in line."""
    outline = gear.outline()
    plan, count = np.r_[outline, outline, 0, 0], len(outline)
    heights = gear.face_width * np.r_[np.zeros(count), np.ones(count), 0, 1]
    a, b = np.arange(count), np.roll(np.arange(count), -1)
    bottom = np.full(count, 2 * count)
    rows = (
        (a, b, b + count),
        (a, b + count, a + count),
        (bottom, b, a),
        (bottom + 1, a + count, b + count),
    )
    faces = np.concatenate([np.column_stack(row) for row in rows])
    return trimesh.Trimesh(np.column_stack([plan.real, plan.imag, heights]), faces, process=False)


def speed(folder):
    for name, (gear, file, file_type) in LARGE.items():
        mesh, path = mesh_of(gear.solid()) if gear.twist else prism(gear), folder / file
        mesh.apply_transform(motion(1)).export(path, file_type=file_type)
        start, clock = children_seconds(), time.perf_counter()
        command = [sys.executable, "-m", "gearcad", "measure", str(path), "--json"]
        subprocess.run(command, capture_output=True, check=True)
        cpu, wall = children_seconds() - start, time.perf_counter() - clock
        print(f"{name}, {len(mesh.faces):,} triangles: {wall:.1f} s (goal {GOAL}), CPU {cpu:.1f} s")


def accuracy(folder):
    random, errors = np.random.default_rng(1), []
    for seed in range(SWEEP):
        module = random.choice([0.5, 1, 1.5, 2, 3, 8, 25.4 / 8, 25.4 / 12, 25.4 / 32])
        gear = Foreign(
            teeth=int(random.integers(14, 120)),
            module=module,
            face_width=module * random.uniform(3, 15),
            pressure_angle=random.choice([14.5, 20, 20, 25]),
            helix_angle=random.choice([0, random.uniform(-35, 35)]),
            shift=random.choice([0, random.uniform(-0.4, 0.5)]),
            points=int(random.integers(4, 16)),
            layers=int(random.integers(3, 16)),
        )
        try:
            found = measure_file(save(gear.solid(), folder / "gear.stl", seed))
        except InputError as error:
            print(f"refused: {gear}: {error}")
            continue
        sizes = found.teeth, found.module, found.pressure_angle
        if not np.allclose(sizes, (gear.teeth, module, gear.pressure_angle), rtol=1e-9):
            print(f"misread: {gear} as {sizes}")
            continue
        wanted = {
            "helix_angle": gear.helix_angle,
            "shift": gear.shift,
            "tip_diameter": 2 * gear.tip,
            "root_diameter": 2 * gear.root,
            "tip_thickness": gear.tip_thickness,
            "face_width": gear.face_width,
        }
        errors.append({key: abs(getattr(found, key) - value) for key, value in wanted.items()})
    print(f"{len(errors)} of {SWEEP} random gears: teeth, module and pressure angle exact")
    for key in errors[0]:
        print(f"  largest error of {key}: {max(row[key] for row in errors):.1g}")


def generators(folder):
    random, tally = np.random.default_rng(1), Counter()
    for seed in range(GENERATED):
        gear, kind = generated_gear(random)
        try:
            found = measure_file(save(gear.solid(), folder / "gear.stl", seed))
        except InputError:
            tally["refused"] += 1
            continue
        warned = any("not tell" in text or "rough" in text for text in found.warnings)
        right = is_read_rightly(found, gear)
        tally[f"{'right' if right else 'wrong'}, {'with a' if warned else 'no'} warning"] += 1
        if not (right or warned):
            print(f"misread: {kind}: {gear}")
    print(f"{GENERATED} gears with the habits of common generators: {dict(tally)}")


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        speed(Path(temporary))
        accuracy(Path(temporary))
        generators(Path(temporary))
    print(
        f"{WORN} worn gears; size first, listed, right, surely wrong:", *identify_worn_gears(WORN)
    )
