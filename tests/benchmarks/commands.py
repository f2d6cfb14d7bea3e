"""Whole commands, as a user waits for them: wall time and peak memory. Needs Unix.

python tests/benchmarks/commands.py
"""

import os
import subprocess
import sys
import time
from tempfile import TemporaryDirectory


def run(arguments, folder, runs):
    """The shortest time in seconds, and the largest process in MB."""
    times, peaks = [], []
    for _ in range(runs):
        start = time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen([sys.executable, *arguments], cwd=folder, **quiet)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, arguments
        times.append(time.perf_counter() - start)
        peaks.append(usage.ru_maxrss / 1024)
    return min(times), max(peaks)


def main():
    with TemporaryDirectory() as folder:
        bare, _ = run(["-c", "import cadquery"], folder, 3)
        print(f"import cadquery       {bare:6.2f} s")
        for command, runs, goal in (
            ("solve hcr-pair", 5, "1.5 s"),
            ("build hcr-pair", 3, "2.5 times the import"),
            ("build lathe-18", 1, "45 s, 2000 MB"),
        ):
            seconds, peak = run(["-m", "gearcad", *command.split()], folder, runs)
            figures = f"{seconds:6.2f} s  {seconds / bare:5.2f} imports  {peak:5.0f} MB"
            print(f"{command:21} {figures}  (goal: {goal})")


if __name__ == "__main__":
    main()
