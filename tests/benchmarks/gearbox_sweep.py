"""Build seeded gearbox specifications: each must pass every mesh check, or name its limit.

Usage: gearbox_sweep.py [FIRST_SEED [COUNT]] [--solve]. With --solve nothing is modelled, and the
assemblies get the tests' inspection by cylinders instead. It also times `size_box`.
"""

import random
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1]))

import gearcad
from boxes import LATHE, collisions, loose_parts, random_design, train_of
from designs import machine_of
from gearcad.building import CheckError
from gearengine.errors import InfeasibleError
from gearengine.machine.model import CollisionError
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.sizing import size_box


def outcome(design, *, solve_only):
    try:
        result = gearcad.solve(design)
        machine = machine_of(result)
        if faults := [*collisions(machine), *loose_parts(machine)]:
            return "FAILED", str(faults)
        if not solve_only:
            with TemporaryDirectory() as folder:
                result = gearcad.build(dict(result), Path(folder, "box"))
    except (CheckError, CollisionError) as error:
        return "FAILED", str(error)
    except InfeasibleError as error:
        return "refused", str(error)
    box = result["gearbox"]
    return "passed", f"{box['teeth']}; {box['mass']:.1f} kg; {len(result.get('checks', ()))} checks"


def main():
    numbers = [int(word) for word in sys.argv[1:] if word.isdigit()]
    first, count = [*numbers, *(0, 20)[len(numbers) :]]
    seconds = []
    for power in (7.3, 7.4, 7.5, 7.6, 7.7):
        start = time.process_time()
        size_box(train_of(*LATHE), BoxRequest(power))
        seconds.append(time.process_time() - start)
    print(f"size_box on the teeth of lathe-18: median {sorted(seconds)[2]:.2f} CPU s; goal 1")
    tally = Counter()
    for seed in range(first, first + count):
        start, design = time.process_time(), random_design(random.Random(seed))
        verdict, details = outcome(design, solve_only="--solve" in sys.argv)
        tally[verdict] += 1
        print(f"{seed:4} {verdict:8}{time.process_time() - start:6.1f} s  {details}", flush=True)
    print(f"{dict(tally)}; goal: none FAILED")
    return int("FAILED" in tally)


if __name__ == "__main__":
    sys.exit(main())
