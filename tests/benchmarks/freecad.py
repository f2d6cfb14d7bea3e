"""The wait for a changed key in FreeCAD, without a window: wall time. The goal for a gear is 1 s.

python tests/benchmarks/freecad.py [path of freecadcmd]
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from gearcad.freecad.install import install_workbench

MACRO = """
import statistics, time
import FreeCAD, gearcad_workbench

def timed(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start

with open("times.txt", "w") as times:
    print("FreeCAD", ".".join(FreeCAD.Version()[:3]), file=times)
    print(f"The first gear: {timed(gearcad_workbench.insert, 'spur-gear'):.1f} s", file=times)
    for title, design, name, values in (
        ("Spur gear, 22 to 26 teeth", "spur-gear", "gear_teeth", range(22, 27)),
        ("Spur gear, 120 teeth", "spur-gear", "gear_teeth", range(118, 123)),
        ("helical-pair", "helical-pair", "pair_face_width", map(str, range(43, 48))),
        ("planetary", "planetary", "planetary_face_width", map(str, range(21, 26))),
        ("reducer", "reducer", "load_power", ("2.7", "2.8", "2.9")),
    ):
        feature, seconds = gearcad_workbench.insert(design, FreeCAD.newDocument()), []
        for value in values:
            setattr(feature, name, value)
            seconds.append(timed(feature.Document.recompute))
            assert feature.isValid(), feature.Error
        print(f"{title}: {statistics.median(seconds):.2f} s", file=times)
"""


def main(program="freecadcmd"):
    """Medians, and an import of CadQuery beside them, since a machine's speed drifts."""
    with TemporaryDirectory() as folder:
        install_workbench(Path(folder, "Mod", "gearcad"))
        Path(folder, "macro.py").write_text(MACRO, encoding="utf-8")
        subprocess.run(
            [program, "macro.py"],
            cwd=folder,
            env=os.environ | {"FREECAD_USER_HOME": folder},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            check=True,
        )
        print(Path(folder, "times.txt").read_text(encoding="utf-8"), end="")
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import cadquery"], check=True)
    print(f"An import of CadQuery: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
