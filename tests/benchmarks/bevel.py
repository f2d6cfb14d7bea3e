"""Speed of bevel gears, as ratios in one run; and a seeded sweep of whole builds.

python tests/benchmarks/bevel.py [DESIGNS_TO_SWEEP]
"""

import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from bevel_cases import cases

import gearcad
from designs import machine_of
from gearcad.solids import bevel
from gearcad.solids.parts import make_body
from gearengine.errors import GearError

HELICAL = {"gear": {"teeth": 40, "module": 3, "face_width": 40, "helix_angle": 20}}
SPIRAL = "bevel = { teeth = [20, 40], module = 3, face_width = 20, spiral_angle = 35 }"


def solids_time(design):
    machine, times = machine_of(gearcad.solve(design)), []
    for _ in range(5):
        bevel._loft.cache_clear()
        start = time.process_time()
        for part in machine.parts:
            make_body(machine, part)
        times.append(time.process_time() - start)
    return min(times)


def command_time(*arguments):
    times = []
    for _ in range(2):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(times)


def speed(folder):
    (design := folder / "spiral.toml").write_text(SPIRAL)
    pair, helical = solids_time(design), solids_time(HELICAL)
    print(f"two solids: {pair:.3f} s, or {pair / helical:.1f} helical gears (at most 10)")
    build = command_time("-m", "gearcad", "build", design, "--out", folder / "spiral")
    imported = command_time("-c", "import cadquery")
    print(f"whole build: {build:.1f} s, or {build / imported:.1f} imports of CadQuery (at most 3)")


def sweep(folder, count):
    """Each design must be refused as it is solved, or else pass all checks of its build."""
    ends = Counter()
    for seed in range(count):
        try:
            result = gearcad.solve(cases(np.random.default_rng(seed)))
        except GearError as refusal:
            ends[f"refused: {refusal.code}"] += 1
            continue
        gearcad.build(result, folder / "sweep")
        ends["built"] += 1
    print(dict(ends))


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        speed(Path(name))
        sweep(Path(name), int(sys.argv[1]) if sys.argv[1:] else 30)
