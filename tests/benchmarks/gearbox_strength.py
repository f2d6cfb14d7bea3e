"""Torsion and the goal "mass". Run by hand: python tests/benchmarks/gearbox_strength.py [PART]

PART is torsion, lathe, light or thesis; the default is all four.
"""

import resource
import sys
import time
import tomllib
from dataclasses import replace
from itertools import product
from pathlib import Path

import gearcad
from gearengine.dynamics.lumping import BoundaryConditions
from gearengine.machine.mass import pitch_cylinder_mass
from gearengine.synthesis.gearbox.box.design import BoxRequest, design_box
from gearengine.synthesis.gearbox.box.duty import rated_duty
from gearengine.synthesis.gearbox.box.strength import LewisHertzModel
from gearengine.synthesis.gearbox.torsion.margins import analyze_torsion
from gearengine.synthesis.gearbox.torsion.stiffening import mounting_choices
from gearengine.synthesis.gearbox.train import Stage, Train
from gearengine.synthesis.pair.spec import PairSpec, make_pair

TEMPLATES = Path(__file__).parents[2] / "templates"
THESIS = (
    ((27, 37), (25, 39), (23, 41)),
    ((42, 32), (21, 53)),
    ((18, 18),),
    ((28, 27), (23, 32), (18, 37)),
)
THESIS_POWER, THESIS_DENSITY = 15.0023, 7750


def template(name):
    return tomllib.loads((TEMPLATES / f"{name}.toml").read_text(encoding="utf-8"))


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
        design_box(train, BoxRequest(mountings=mountings))
        for mountings in product(*mounting_choices(train))
    ]
    built = time.process_time()
    speeds = [speed for box in boxes for speed in analyze_torsion(box, BoundaryConditions()).speeds]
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


def bare_gears(stages):
    """kg by the thesis's own rules: module 3.05, each width just strong enough, no shafts."""
    duty = rated_duty(Train(1400.0, tuple(map(Stage, stages))), THESIS_POWER)
    gears = []
    for pairs, loads in zip(stages, duty.pairs, strict=True):
        for teeth, load in zip(pairs, loads, strict=True):
            pair = make_pair(PairSpec(teeth, 3.05, (1.0, 1.0)))
            width = LewisHertzModel().least_width(pair, load)
            gears += [replace(gear, face_width=width) for gear in pair.gears]
    return pitch_cylinder_mass(gears, THESIS_DENSITY * 1e-9)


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
        bare = bare_gears([stage["pairs"] for stage in box["stages"]])
        gears = box["gear_mass"] * THESIS_DENSITY / 7850
        print(
            f"  {name}: bare {bare:.2f} kg; built, gears {gears:.2f} and all {box['mass']:.2f} kg"
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (torsion, lathe, light, thesis)}
    for name in sys.argv[1:] or parts:
        parts[name]()
