"""Rate a million random pairs in full. Run by hand: python tests/benchmarks/rating.py"""

import resource
import time

import numpy as np

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair, center_distance_for
from gearengine.machine.loads import Load
from gearengine.rating.conditions import Conditions
from gearengine.rating.rate import rate

BLOCK = 20_000
COUNT = 1_000_000
SINGLES = 200
LOAD = Load(torque=400, speed=1440)


def candidates(count=None):
    random = np.random.default_rng(1)
    module, width = random.uniform(2, 8, count), random.uniform(20, 100, count)
    helix = random.uniform(0, 30, count)
    pinion, wheel = (
        Gear(
            teeth=random.integers(*teeth, count),
            module=module,
            face_width=width,
            helix_angle=hand * helix,
            shift=random.uniform(0, 0.5, count),
        )
        for teeth, hand in (((17, 40), 1), ((40, 150), -1))
    )
    return Pair(pinion, wheel, center_distance_for(pinion, wheel, pinion.shift + wheel.shift))


def main():
    blocks, conditions = [candidates(BLOCK) for _ in range(COUNT // BLOCK)], Conditions()
    start = time.process_time()
    for pairs in blocks:
        rating = rate(pairs, LOAD, conditions)
        assert np.isfinite([*rating.pitting_safety, *rating.root_safety, rating.efficiency]).all()
    together = time.process_time() - start
    singles = [candidates() for _ in range(SINGLES)]
    start = time.process_time()
    for pair in singles:
        rate(pair, LOAD, conditions)
    alone = (time.process_time() - start) / SINGLES
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{COUNT:,} pairs: {together:.2f} CPU s (goal 5), peak {peak:.0f} MB (goal 1000)")
    print(f"one at a time: {alone * 1000:.2f} ms each, {alone * COUNT / together:.0f} times slower")


if __name__ == "__main__":
    main()
