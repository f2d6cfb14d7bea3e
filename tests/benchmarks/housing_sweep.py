"""Build seeded duties in their housings: each must pass every check, or name its limit.

Usage: housing_sweep.py [FIRST_SEED [COUNT]] [--solve]. With --solve nothing is modelled.
"""

import math
import random
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import gearcad
from gearcad.building import CheckError
from gearengine.errors import InfeasibleError


def duty(seed):
    """In turn a pair, a reducer, a box of 2 to 9 speeds, and a bevel pair or a worm drive."""
    rng, kind = random.Random(seed), seed % 4

    def spread(low, high):
        return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")

    speed = rng.choice([720, 960, 1450, 1450, 2900])
    material = rng.choice(["cast-iron"] * 3 + ["steel", "aluminum", "aluminum"])
    power = spread(0.25, (200, 55, 22, 11)[kind])
    if power < 0.6 and rng.random() < 0.5:
        material = "printed"
    design = {"load": {"power": power}, "housing": {"material": material}, "shafts": {}}
    if rng.random() < 0.25:
        design["shafts"]["bearings"] = rng.choice(["tapered", "cylindrical"])
    if kind == 0:
        design["load"]["speed"] = speed
        goal = {"goal": "size", "ratio": spread(1.3, 6)}
        return design | {"pair": {"helix_angle": rng.choice([0, 12, 20])}, "optimize": goal}
    if kind == 3:
        design["load"]["speed"] = speed
        if seed % 8 == 3:
            goal = {"goal": "size", "ratio": spread(1, 4)}
            return design | {"bevel": {"spiral_angle": rng.choice([0, 35])}, "optimize": goal}
        return design | {"worm": {}, "optimize": {"goal": "size", "ratio": round(spread(8, 50))}}
    box = {"input_speed": speed, "arrangement": rng.choice(["plane", "plane", "folded"])}
    if kind == 1:
        box |= {"speeds": [round(speed / spread(6, 45), 1)], "helix_angle": rng.choice([0, 15])}
        return design | {"gearbox": box, "limits": {"ratio": [0.18, 1.0], "speed_error": 2}}
    count, step = rng.choice([2, 3, 4, 4, 6, 6, 8, 9]), rng.choice([1.26, 1.26, 1.41])
    slowest = round(speed * rng.uniform(0.5, 1.0) / step ** (count - 1))
    return design | {"gearbox": box | {"speeds": count, "min_speed": slowest, "step": step}}


def outcome(design, *, solve_only):
    try:
        result = gearcad.solve(design)
        if not solve_only:
            with TemporaryDirectory() as folder:
                result = gearcad.build(dict(result), Path(folder, "unit"))
    except CheckError as error:
        return "FAILED", str(error)
    except InfeasibleError as error:
        return "refused", str(error)
    housing = result["housing"]
    heat = housing["oil"]["heat"]["temperature"]
    return "passed", f"{housing['style']}, {housing['mass']:.1f} kg, oil at {heat:.0f} °C"


def main():
    numbers = [int(word) for word in sys.argv[1:] if word.isdigit()]
    first, count = [*numbers, *(0, 30)[len(numbers) :]]
    tally = Counter()
    for seed in range(first, first + count):
        start, design = time.process_time(), duty(seed)
        verdict, details = outcome(design, solve_only="--solve" in sys.argv)
        tally[verdict] += 1
        what = f"{design['load']['power']:g} kW, {design['housing']['material']}"
        print(f"{seed:4} {verdict:8}{time.process_time() - start:6.1f} s  {what}: {details}")
    print(f"{dict(tally)}; goal: none FAILED, and nine in ten passed")
    return int("FAILED" in tally or tally["passed"] < 0.9 * count)


if __name__ == "__main__":
    sys.exit(main())
