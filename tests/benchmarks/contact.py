"""Loaded contact beside published finite elements and CalculiX, and its speed. Needs Unix.

python tests/benchmarks/contact.py [published] [calculix] [quiet]
"""

import os
import subprocess
import sys
import time
import tomllib
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

import gearcad
from gearcad.fea.analysis import write_decks
from gearcad.solving import solve_source
from gearcad.spec.source import read_design
from gearcad.spec.templates import template_text
from gearengine.rating.conditions import Conditions
from gearengine.synthesis.contact import ContactRequest, with_contact

sys.path.insert(0, str(Path(__file__).parents[1]))
from contact_cases import KORTA, korta_pair

SPUR = {"teeth": [21, 51], "module": 4, "face_width": 24}
PAIRS = {"spur": SPUR, "helical": SPUR | {"helix_angle": 20}}
POSITIONS = {"spur": (0, 0.5), "helical": [n / 6 for n in range(-2, 4)]}
LOAD = {"torque": 400, "speed": 1000}


def processor_seconds():
    """Of this process and the children that have ended."""
    return sum(os.times()[:4])


def published():
    print("Peak-to-peak error against Korta and Mundo (goal: within 10 %)")
    torques = KORTA["inputs"]["torque_Nm"]
    for relief, errors in KORTA["expected"].items():
        result = gearcad.solve({"pair": korta_pair(relief), "contact": {"torques": torques}})
        for found, error in zip(result["meshes"][0]["contact"], map(float, errors), strict=True):
            own = found["transmission_error"]
            print(f"  {relief}, {found['torque']:g} N·m: {own:.3f} µm, {own / error - 1:+.1%}")


def seconds_by_slices(design):
    """For one torque, through a whole pitch, with all its figures."""
    runs = []
    for _ in range(15):
        start = time.process_time()
        with_contact(design, ContactRequest((LOAD["torque"],), Conditions()), {})
        runs.append(time.process_time() - start)
    return median(runs)


def calculix():
    print("Mesh stiffness against CalculiX (goals: within 10 %, and 1000 times as fast)")
    for name, pair in PAIRS.items():
        design, result = solve_source(read_design({"pair": pair, "load": LOAD}))
        rows = []
        for position in POSITIONS[name]:
            with TemporaryDirectory() as folder:
                Path(folder, "design.json").write_text(result.to_json(), encoding="utf-8")
                start = os.times()
                found = write_decks(Path(folder), contact=True, position=position, solve=True)[0]
                in_ccx = sum(os.times()[2:4]) - sum(start[2:4])
            own, other = found.by_slices.mesh_stiffness, found.by_elements.mesh_stiffness
            in_slices = seconds_by_slices(design)
            print(
                f"  {name} at {position:.2f}: {own:.2f} against {other:.2f} N/(mm·µm), "
                f"{own / other - 1:+.1%}; {found.nodes} nodes, {in_ccx:.0f} s against "
                f"{1000 * in_slices:.1f} ms, {in_ccx / in_slices:.0f} times; root stress "
                f"{found.solution.root_stress:.1f} MPa, {found.solution.difference:+.1f} %",
                flush=True,
            )
            rows.append([(own, other), (found.by_slices.approach, found.by_elements.approach)])
        stiffness, error = np.mean(rows, axis=0)[0].round(2), np.ptp(rows, axis=0)[1].round(2)
        print(f"  {name}, by slices and by CalculiX: mean stiffness {stiffness}, error {error} µm")


def seconds_of(code):
    start = processor_seconds()
    subprocess.run([sys.executable, "-c", code], check=True)
    return processor_seconds() - start


def quiet():
    print('goal = "quiet", in a new process (goal: 3 imports of CadQuery)')
    for name in ("quiet-pair", "helical-pair", "drill-6"):
        file = tomllib.loads(template_text(name)) | {"optimize": {"goal": "quiet"}}
        bare, own = map(seconds_of, ("import cadquery", f"import gearcad; gearcad.solve({file})"))
        print(f"  {name}: {own:.1f} s, {own / bare:.2f} imports", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("published", "calculix", "quiet"):
        {"published": published, "calculix": calculix, "quiet": quiet}[part]()
