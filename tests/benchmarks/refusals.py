"""How long an impossible duty takes to be refused, in imports of CadQuery.

Usage: refusals.py [WORD ...]. With words, only the cases whose names hold one are run, and their
messages are printed. Times are processor time, and include the start of the command.

A duty that is nearly possible is left out, as it is searched until optimize.time_limit. One is
drill-6 with 50 kW and LONG_LIFE; with 40 kW, one set of teeth in fifteen does.
"""

import gc
import math
import os
import subprocess
import sys
import time
import tomllib

from housing_sweep import duty

import gearcad
from gearcad.spec.templates import template_text
from reducers import LAYOUTS

GOAL = 3


def changed(template, **tables):
    """A template with these keys added to its tables."""
    file = tomllib.loads(template_text(template))
    return file | {name: file.get(name, {}) | keys for name, keys in tables.items()}


def sized(kind, ratio, power, **tables):
    """A design of some kind that is sized for a power in kW."""
    goal = {"goal": "size", "ratio": ratio}
    return {kind: {}, "load": {"power": power, "speed": 1450}, "optimize": goal} | tables


def unit(layout, ratio, power, reducer=(), **tables):
    """A reducer for a power in kW."""
    asked = {"layout": layout, "ratio": ratio, **dict(reducer)}
    return {"reducer": asked, "load": {"power": power, "speed": 1450}} | tables


LONG_LIFE = {"bearing_life": 1e6, "bearings": "ball"}
END_LOAD = {"loads": [{"at": "output", "radial": 1e6}]}
PULL_ON_BALLS = {"bearings": "ball", "loads": [{"at": "input", "radial": 20_000}]}
SCATTERED = {"target": 0.999999, "scatter": {"wear_strength": 0.3}}
INERTIAS = {"motor_inertia": 0.03, "spindle_inertia": 0.1}
CASES = {
    "lathe, torque": changed("lathe-18", load={"power": 900}),
    "lathe, pitting": changed("lathe-18", load={"power": 30}, gearbox={"module": 1.5}),
    "lathe, center distance": changed("lathe-18", gearbox={"module": 2, "center_distance": 40}),
    "lathe, speed error": changed("lathe-18", limits={"speed_error": 0.01}),
    "lathe, torsional margin": changed("lathe-18", torsion=INERTIAS | {"margin": 9e4}),
    "lathe, end load": changed("lathe-18", shafts=END_LOAD),
    "lightest lathe, reliability": changed("lathe-18-light", reliability=SCATTERED),
    "lightest lathe, torsional margin": changed("lathe-18-light", torsion={"margin": 9e3}),
    "lightest lathe, life": changed("lathe-18-light", load={"power": 150}, shafts=LONG_LIFE),
    "drill, life": changed("drill-6", load={"power": 100}, shafts=LONG_LIFE),
    "drill, life of the inner shaft": changed("drill-6", load={"power": 60}, shafts=LONG_LIFE),
    "drill, teeth": changed("drill-6", limits={"teeth": [18, 24]}),
    "mill, ratio": changed("mill-12", limits={"ratio": [0.8, 1.25]}),
    "lathe, teeth": changed("lathe-18", limits={"teeth": [18, 30]}),
    "lathe, ratio": changed("lathe-18", limits={"ratio": [0.7, 1.4]}),
    "lightest lathe, speed error": changed("lathe-18-light", limits={"speed_error": 0.01}),
    "reducer on rollers, seed 41": duty(41),
    "reducer on rollers, seed 69": duty(69),
    "pair, center distance": sized("pair", 3.55, 300, pair={"center_distance": 80}),
    "pair, shaft torque": sized("pair", 3.55, 12_000, shafts={}),
    "pair, life": sized("pair", 3.55, 900, shafts=LONG_LIFE),
    "pair, end load": sized("pair", 3.55, 30, shafts=END_LOAD),
    "pair, pull on the input": sized("pair", 3, 3, shafts=PULL_ON_BALLS),
    "pair on rollers, seed 40": duty(40),
    "pair, load factor": changed("load-factor", limits={"contact_ratio": 2.9}),
    "bevel, power": sized("bevel", 2, 9e4),
    "bevel, shaft torque": sized("bevel", 2, 20_000, shafts={}),
    "worm, power": sized("worm", 30, 9e3),
    "worm, end load": sized("worm", 30, 2, shafts=END_LOAD),
    "worm on rollers, seed 39": duty(39),
    "planetary, power": changed("planetary", load={"power": 9e3}),
    "planetary, ratio": changed("planetary", planetary={"ratio": 11.9, "planets": 7}),
    **{f"{layout} unit, torque": unit(layout, 150, 500) for layout in LAYOUTS},
    **{f"{layout} unit, life": unit(layout, 20, 300, shafts=LONG_LIFE) for layout in LAYOUTS},
    **{f"{layout} unit, end load": unit(layout, 20, 4, shafts=END_LOAD) for layout in LAYOUTS},
    **{
        f"{layout} unit, envelope": unit(layout, 20, 4, reducer={"envelope": [90, 60, 90]})
        for layout in LAYOUTS
    },
    "planetary unit, ratio": unit("planetary", 2, 4),
}


def process_seconds(code):
    """The processor time of a new Python that runs this code."""
    _, _, usage = os.wait4(subprocess.Popen([sys.executable, "-c", code]).pid, 0)
    return usage.ru_utime + usage.ru_stime


def main(words):
    gc.set_threshold(50_000)  # as the command does
    bare = process_seconds("import cadquery")
    start_up = process_seconds("import gearcad.cli, gearcad.spec.gearbox")
    print(f"An import takes {bare:.1f} s, and the command's start {start_up:.1f} s")
    slowest = 0.0
    for name, design in CASES.items():
        if words and not any(word in name for word in words):
            continue
        start = time.process_time()
        try:
            gearcad.solve(design)
            imports = math.inf
            print(f"NOT REFUSED    {name}")
        except gearcad.InfeasibleError as refusal:
            seconds, before = start_up + time.process_time() - start, bare
            if seconds > bare:  # machines drift, so a slow case lies between two imports
                bare = process_seconds("import cadquery")
            imports = 2 * seconds / (before + bare)
            print(f"{imports:5.2f} imports  {name}", f"\n{refusal}" if words else "", flush=True)
        slowest = max(slowest, imports)
    print(f"The slowest takes {slowest:.2f} imports (goal: {GOAL})")
    return int(slowest > GOAL)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
