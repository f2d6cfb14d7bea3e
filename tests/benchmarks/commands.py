"""Whole commands, as a user waits for them: wall time and peak memory. Needs Unix.

python tests/benchmarks/commands.py
"""

import os
import subprocess
import sys
import time
from statistics import median
from tempfile import TemporaryDirectory


def run(arguments, folder):
    """Seconds, and the largest process in MB."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *arguments], cwd=folder, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main():
    """Medians. Each run follows an import of CadQuery, since a machine's speed drifts."""
    with TemporaryDirectory() as folder:
        for command, runs, goal in (
            ("solve hcr-pair", 5, "1.5 s"),
            ("build hcr-pair", 7, "2.5 times the import"),
            ("build lathe-18", 3, "45 s, 2000 MB"),
        ):
            rows = []
            for _ in range(runs):
                bare, _ = run(["-c", "import cadquery"], folder)
                seconds, peak = run(["-m", "gearcad", *command.split()], folder)
                rows.append((seconds, seconds / bare, peak))
            seconds, ratio, peak = map(median, zip(*rows, strict=True))
            print(f"{command}: {seconds:.1f} s, {ratio:.2f} imports, {peak:.0f} MB (goal: {goal})")


if __name__ == "__main__":
    main()
