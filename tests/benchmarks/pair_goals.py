"""Time the goals of a pair. Run by hand: python tests/benchmarks/pair_goals.py"""

import os
import subprocess
import sys
import tempfile
import time
import tomllib

import gearcad
from gearcad.spec.templates import template_text

GOALS = {
    "hcr-pair": 1,
    "balanced-sliding": 1,
    "balanced-bending": 1,
    "load-factor": 1,
    "size-pair": 5,
}
REPEATS = 3
SEEDS = 100


def search_seconds(design):
    start = time.process_time()
    gearcad.solve(design)
    return time.process_time() - start


def command(*arguments):
    """CPU seconds and peak MB of a whole `gearcad` process."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, "-m", "gearcad", *arguments], **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    for name, goal in GOALS.items():
        search = min(search_seconds(name) for _ in range(REPEATS))
        whole, peak = min(command("solve", name) for _ in range(REPEATS))
        print(
            f"{name}: {search:.2f} CPU s (goal {goal}); whole command {whole:.2f} s, {peak:.0f} MB"
        )
    print("the whole command has 1.5 s for hcr-pair")

    design, misses = tomllib.loads(template_text("hcr-pair")), []
    for seed in range(SEEDS):
        design["optimize"]["seed"] = seed
        result = gearcad.solve(design)
        assert not result["warnings"]
        misses.append(abs(result["meshes"][0]["contact_ratio"] - 2))
    reached = sum(miss <= 1e-9 for miss in misses)
    print(f"{reached} of {SEEDS} seeds reach a contact ratio of 2; worst miss {max(misses):.1e}")

    with tempfile.TemporaryDirectory() as folder:
        for points in (101, 1001):
            seconds, peak = command("map", "helical-pair", "--out", folder, "--points", str(points))
            print(
                f"map of {points**2:,} rated pairs: {seconds:.1f} CPU s, {peak:.0f} MB (goal 1000)"
            )


if __name__ == "__main__":
    main()
