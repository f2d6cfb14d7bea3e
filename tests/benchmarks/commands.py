"""Whole commands, as a user waits for them: time and peak memory. Needs Unix.

python tests/benchmarks/commands.py [imports] [housing]
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

LATHE = Path(__file__).parents[2] / "templates" / "lathe-18.toml"


def run(arguments, folder):
    """Seconds of wall time, those of processor time in all processes, and the largest one in MB."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *arguments], cwd=folder, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def imports(folder):
    """Medians. Each run follows an import of CadQuery, since a machine's speed drifts."""
    for command, runs, goal in (
        ("solve hcr-pair", 5, "1.5 s"),
        ("build hcr-pair", 7, "2.5 times the import"),
        ("build lathe-18", 3, "7 times the import, 2000 MB"),
    ):
        rows = []
        for _ in range(runs):
            bare, _, _ = run(["-c", "import cadquery"], folder)
            seconds, _, peak = run(["-m", "gearcad", *command.split()], folder)
            rows.append((seconds, seconds / bare, peak))
        seconds, ratio, peak = map(median, zip(*rows, strict=True))
        print(f"{command}: {seconds:.1f} s, {ratio:.2f} imports, {peak:.0f} MB (goal: {goal})")


def housing(folder, runs=3):
    """Builds of `lathe-18`, in turn without its last table, [housing], and with it."""
    shafts_alone, table, _ = LATHE.read_text(encoding="utf-8").partition("\n[housing]")
    assert table
    Path(folder, "bare.toml").write_text(shafts_alone, encoding="utf-8")
    ratios = []
    for _ in range(runs):
        bare, housed = (run(["-m", "gearcad", "build", n], folder) for n in ("bare.toml", LATHE))
        for name, figures in (("bare", bare), ("housed", housed)):
            print("{}: {:.1f} s wall, {:.1f} s processor, {:.0f} MB".format(name, *figures))
        ratios.append((housed[0] / bare[0], housed[1] / bare[1]))
    wall, processor = map(median, zip(*ratios, strict=True))
    print(f"housed / bare: {wall:.2f} wall, {processor:.2f} processor (goal: 1.40, within 2000 MB)")


if __name__ == "__main__":
    BENCHMARKS = {"imports": imports, "housing": housing}
    with TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or BENCHMARKS:
            BENCHMARKS[chosen](scratch)
