"""Time and memory of `gearcad batch` on catalogs of 20 and 200 spur gears, with two workers.

Run by hand: python tests/benchmarks/batch.py [ROWS ...]. It needs psutil, which comes with the
`dev` extra. On a busy machine, judge by half the CPU time rather than by the wall time.
"""

import itertools
import random
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

GOAL_SECONDS = 150
MODULES = (1, 1.5, 2, 2.5, 3, 4, 5, 6)
TEETH = (12, 14, 15, 16, 17, 18, 19, 20, 21, 22, 24, 25, 28, 30, 32, 36, 40, 45, 48, 50, 60, 70, 80)
TEETH += (100, 120)


def catalog(rows):
    gears = list(itertools.product(TEETH, MODULES))
    random.Random(1).shuffle(gears)
    lines = [f"z{z}-m{m},{z},{m},{10 * m},{round(0.3 * z * m)}" for z, m in gears[:rows]]
    return "\n".join(["name,teeth,module,face_width,bore", *lines])


def measure(folder):
    """Wall seconds, CPU seconds, and the peak resident MB of all processes together."""
    command = [sys.executable, "-m", "gearcad", "batch", "table.csv", "--jobs", "2"]
    started, before, peak = time.perf_counter(), psutil.Process().cpu_times(), 0
    with psutil.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
    if process.returncode:
        summary = Path(folder, "exports/table/summary.csv").read_text(encoding="utf-8-sig")
        sys.exit(next(line for line in summary.splitlines() if ",failed," in line))
    after = psutil.Process().cpu_times()
    cpu = after.children_user + after.children_system
    cpu -= before.children_user + before.children_system
    return time.perf_counter() - started, cpu, peak / 1e6


def main():
    peaks = []
    for rows in map(int, sys.argv[1:] or (20, 200)):
        with TemporaryDirectory() as folder:
            Path(folder, "table.csv").write_text(catalog(rows))
            wall, cpu, peak = measure(folder)
            again = measure(folder)[1]
        peaks.append(peak)
        print(
            f"{rows} rows: {wall:.0f} s wall, {cpu:.0f} s CPU, {peak:.0f} MB; a second run takes "
            f"{again:.1f} s CPU (goal for 200: {GOAL_SECONDS} s wall on two cores)",
            flush=True,
        )
    print(f"peak memory, last over first: {peaks[-1] / peaks[0]:.2f} (goal: flat)")


if __name__ == "__main__":
    main()
