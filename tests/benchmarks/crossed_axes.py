"""Bevel, worm and crossed helical gears: their speed as ratios in one run, and a seeded sweep.

python tests/benchmarks/crossed_axes.py speed
python tests/benchmarks/crossed_axes.py solve|build [DESIGNS_OF_EACH_FAMILY [FIRST_SEED]]
"""

import json
import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import bevel_cases
import crossed_cases
import worm_cases

import gearcad
from designs import machine_of
from gearcad.solids.parts import make_body

FAMILIES = {"bevel": bevel_cases, "worm": worm_cases, "crossed helical": crossed_cases}

HELICAL = {"gear": {"teeth": 40, "module": 3, "face_width": 40, "helix_angle": 20}}
TIMED = {
    "bevel": ({"teeth": [20, 40], "module": 3, "face_width": 20, "spiral_angle": 35}, 10),
    "worm": ({"starts": 2, "teeth": 30, "module": 3, "worm_diameter": 44}, 20),
    "pair": ({"teeth": [20, 40], "module": 3, "face_width": 20, "shaft_angle": 90}, 10),
}
"""A table of each kind, and the most time for its two solids, in helical gears."""

BODY_KEYS = ("bore", "keyway", "hub_diameter", "hub_length", "set_screw", "mounting_distance")


def solids_time(design):
    """The least of five runs, whose modules differ a little so that no cache serves them."""
    times = []
    for step in range(5):
        resized = {kind: table | {"module": 3 + step / 1000} for kind, table in design.items()}
        machine, start = machine_of(gearcad.solve(resized)), time.process_time()
        for part in machine.parts:
            make_body(machine, part)
        times.append(time.process_time() - start)
    return min(times)


def command_time(*arguments):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def speed(folder):
    for kind, (table, most) in TIMED.items():
        pair, helical = solids_time({kind: table}), solids_time(HELICAL)
        print(f"{kind}: solids {pair:.3f} s, or {pair / helical:.1f} helical gears (goal {most})")
        (file := folder / f"{kind}.json").write_text(json.dumps({kind: table}))
        building = "-m", "gearcad", "build", file, "--out", folder / kind
        runs = [(command_time(*building), command_time("-c", "import cadquery")) for _ in range(3)]
        build, imported = np.min(runs, axis=0)
        print(f"{kind}: whole build {build:.1f} s, or {build / imported:.1f} imports (goal 3)")


def case_of(family, seed):
    """Every third one is on shafts."""
    design = FAMILIES[family].cases(np.random.default_rng(seed))
    if seed % 3 == 0:
        table = next(iter(design.values()))
        for key in BODY_KEYS:
            table.pop(key, None)
        design["shafts"] = {}
    return design


def sweep(folder, count=20, first=0):
    """Each design must be refused as it is solved; or else, given a folder, pass all its checks."""
    for family in FAMILIES:
        ends = Counter()
        for seed in range(first, first + count):
            try:
                result = gearcad.solve(design := case_of(family, seed))
                if folder:
                    gearcad.build(result, folder / "sweep")
                ends["built" if folder else "solved"] += 1
            except (gearcad.InputError, gearcad.InfeasibleError) as refusal:
                ends[f"refused: {refusal.code}"] += 1
            except Exception as fault:
                ends["FAILED"] += 1
                print(f"{family} {seed}: {design}\n{fault!r}", flush=True)
        print(family, dict(ends), flush=True)


if __name__ == "__main__":
    task, *numbers = sys.argv[1:] or ["speed"]
    with TemporaryDirectory() as name:
        if task == "speed":
            speed(Path(name))
        else:
            sweep(Path(name) if task == "build" else None, *map(int, numbers))
