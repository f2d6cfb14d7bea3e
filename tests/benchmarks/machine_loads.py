"""The coupled loads of lathe-18 against CalculiX, and the time that solving them costs.

Run by hand in a git checkout: python tests/benchmarks/machine_loads.py [COMMIT]
The times are compared with those of COMMIT, by default the release that rated each element alone.
"""

import os
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1]))

import gearcad
from beams import RIGID_IN_SHEAR, STEEL_IN_SHEAR, coupled_loads
from designs import bare

ROOT = Path(__file__).parents[2]
TIMED = """
import sys, time, gearcad
gearcad.solve("reducer")
start = time.process_time()
gearcad.solve(sys.argv[1])
print(time.process_time() - start)
"""


def against_calculix(folder):
    result = gearcad.solve(bare("lathe-18"))
    for name, shear in (("without shear", RIGID_IN_SHEAR), ("with shear", STEEL_IN_SHEAR)):
        tilts, loads = coupled_loads(result, folder, shear)
        errors = []
        for mesh, own in zip(result["meshes"], tilts, strict=True):
            rating = mesh["rating"]
            rated = max(tilt for speed, tilt in own if abs(speed / rating["speed"] - 1) < 1e-6)
            errors.append(abs(rating["shaft_tilt"] - rated))
        shares = [
            abs(bearing["radial_load"] - load) / max(own)
            for shaft, own in zip(result["shafts"], loads, strict=True)
            for bearing, load in zip(shaft["bearings"], own, strict=True)
        ]
        print(f"{name}: tilts within {max(errors):.4f} mrad, bearings within {max(shares):.2%}")
    print(f"the largest tilt is {max(tilt for own in tilts for _, tilt in own):.2f} mrad")


def seconds(tree, template):
    paths = {"PYTHONPATH": os.pathsep.join((str(tree), str(tree / "engine")))}
    command = [sys.executable, "-c", TIMED, template]
    return float(subprocess.check_output(command, cwd=tree, env=os.environ | paths))


def against_commit(folder, commit):
    subprocess.run(["git", "archive", "-o", folder / "old.tar", commit], cwd=ROOT, check=True)
    with tarfile.open(folder / "old.tar") as archive:
        archive.extractall(folder / "old", filter="data")
    for template, runs in (("lathe-18", 7), ("lathe-18-light", 3)):
        both = [[seconds(tree, template) for tree in (folder / "old", ROOT)] for _ in range(runs)]
        old, new = map(min, zip(*both, strict=True))
        print(f"{template}: {new:.2f} CPU s, {new / old:.2f} times {commit}'s (goal 2)")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        against_calculix(Path(scratch))
        against_commit(Path(scratch), sys.argv[1] if sys.argv[1:] else "3e97029")
