"""Root stresses by CalculiX beside ISO 6336's. Run by hand: python tests/benchmarks/fea.py"""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import gearcad
from gearcad.fea.analysis import write_decks

GOAL = "within 15 %"
STANDARD = {"teeth": [21, 51], "module": 4, "face_width": 24}
SHIFTED = {"teeth": [14, 37], "module": 6, "face_width": 36, "shift": [0.4, 0], "root_radius": 0.3}
STEEP = {"teeth": [25, 90], "module": 2, "face_width": 12, "pressure_angle": 25, "bore": [0, 50]}
RUNS = [
    (STANDARD, {}),
    (STANDARD, {"gear": "wheel"}),
    (SHIFTED, {}),
    (STEEP, {"gear": "wheel"}),
    (STANDARD | {"teeth": [12, 30]}, {}),
    (STANDARD | {"helix_angle": 10}, {}),
    (STANDARD | {"helix_angle": 25}, {}),
    (STANDARD | {"teeth": [35, 51], "addendum": 1.3}, {}),
    (STANDARD, {"teeth": 5}),
    *((STANDARD, {"refine": refine}) for refine in (0.5, 1.5)),
]

if __name__ == "__main__":
    print(f"Goal: {GOAL}")
    for pair, options in RUNS:
        design = gearcad.solve({"pair": pair, "load": {"torque": 400, "speed": 1000}})
        with TemporaryDirectory() as folder:
            Path(folder, "design.json").write_text(design.to_json(), encoding="utf-8")
            start = sum(os.times()[:4])
            result = write_decks(Path(folder), solve=True, **options).analysis
        solution = result.solution
        print(
            f"{pair} {options}: {result.nodes} nodes, {solution.root_stress:.1f} MPa, ISO "
            f"{result.sigma_F0:.1f} MPa, {solution.difference:+.1f} %, "
            f"{sum(os.times()[:4]) - start:.1f} CPU s",
            flush=True,
        )
