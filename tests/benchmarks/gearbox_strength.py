"""Torsion and the goal "mass". Run by hand: python tests/benchmarks/gearbox_strength.py [PART]

PART is torsion, lathe, light or thesis; the default is all four.
"""

import resource
import sys
import time
import tomllib
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import gearcad
from boxes import THESIS, thesis_gears
from gearengine.machine.mass import pitch_cylinder_mass
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.sizing import size_box
from gearengine.synthesis.gearbox.rating.rated_box import RatedGearbox
from gearengine.synthesis.gearbox.stiffening import mounting_choices
from gearengine.synthesis.gearbox.train import Stage, Train

TEMPLATES = Path(__file__).parents[2] / "templates"
THESIS_POWER, THESIS_DENSITY = 15.0023, 7750


def template(name):
    tables = tomllib.loads((TEMPLATES / f"{name}.toml").read_text(encoding="utf-8"))
    return {key: table for key, table in tables.items() if key != "housing"}


def solved(design, goal):
    start = time.process_time()
    result = gearcad.solve(design | {"optimize": {"goal": goal, "time_limit": 3600}})
    seconds, box = time.process_time() - start, result["gearbox"]
    modules = [stage["module"] for stage in box["stages"]]
    print(f"  {goal}: {box['teeth']}, modules {modules}, {len(result['warnings'])} warnings")
    print(f"    {box['mass']:.2f} kg, gears {box['gear_mass']:.2f} kg, {seconds:.1f} CPU s")
    return box


def torsion():
    """The 18/18 stage has a larger module than 3.05, or the 53-tooth wheel would meet a shaft."""
    train = Train(1400.0, tuple(map(Stage, THESIS, (3.05, 3.05, 6.0, 3.05))))
    start = time.process_time()
    boxes = [
        size_box(train, BoxRequest(mountings=mountings))
        for mountings in product(*mounting_choices(train))
    ]
    built = time.process_time()
    speeds = [speed for box in boxes for speed in RatedGearbox(box).torsion]
    seconds = time.process_time() - built
    first = [speed.vibration.frequencies[0] for speed in speeds]
    print(f"{len(speeds)} torsional models, lumped and solved: {seconds:.2f} CPU s (goal 0.5)")
    print(f"  first frequencies {min(first):.0f} to {max(first):.0f} Hz")
    print(f"  designing their {len(boxes)} boxes beforehand: {built - start:.1f} CPU s")


def lathe(name="lathe-18"):
    print(f"{name} (goal for mass: 20 s)")
    solved(template(name), "mass")
    solved(template(name), "tooth-sum")
    print(f"  peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB (goal 1000)")


def light():
    lathe("lathe-18-light")


def thesis():
    print("the thesis's model, power and speed error; gears at its density")
    design = template("lathe-18") | {"load": {"power": THESIS_POWER}}
    design |= {"strength": {"model": "thesis"}, "shafts": {"webs": False}}
    design["limits"]["speed_error"] = 3.0467
    own = {"input_speed": 1400, "stages": THESIS}
    boxes = {
        "thesis": gearcad.solve(
            {k: design[k] for k in ("load", "strength", "shafts")} | {"gearbox": own}
        )["gearbox"],
        "mass": solved(design, "mass"),
    }
    for name, box in boxes.items():
        stages = [[tuple(pair) for pair in stage["pairs"]] for stage in box["stages"]]
        bare = pitch_cylinder_mass(thesis_gears(stages), THESIS_DENSITY * 1e-9)
        gears = box["gear_mass"] * THESIS_DENSITY / 7850
        print(
            f"  {name}: bare {bare:.2f} kg; built, gears {gears:.2f} and all {box['mass']:.2f} kg"
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (torsion, lathe, light, thesis)}
    for name in sys.argv[1:] or parts:
        parts[name]()
