"""Whole commands, as a user waits for them: time in imports of CadQuery, and memory. Needs Linux.

python tests/benchmarks/commands.py [pair] [lathe] [teeth]

Memory is the peak of all of a command's processes together, with shared pages counted once.
"""

import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import NamedTuple

import psutil

LATHE = Path(__file__).parents[2] / "templates" / "lathe-18.toml"


class Usage(NamedTuple):
    wall: float
    processor: float
    megabytes: float
    bare_import: float = 0.0
    bare_processor: float = 0.0
    spread: tuple = (0.0, 0.0)

    @property
    def imports(self):
        return self.wall / self.bare_import

    def __str__(self):
        least, most = self.spread
        spread = f" ({least:.2f} to {most:.2f})" if least < most else ""
        return (
            f"{self.imports:.2f} imports{spread} of {self.bare_import:.1f} s, "
            f"{self.wall:.1f} s wall, {self.megabytes:.0f} MB; processor {self.processor:.1f} s, "
            f"or {self.processor / self.bare_processor:.1f} imports"
        )


def run(arguments, folder):
    """What Python takes, given these arguments."""
    sizes = [0]

    def watch():
        while process.returncode is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                sizes.append(sum(member.memory_full_info().pss for member in family))
            time.sleep(1)  # each look takes a few hundredths of a second

    start, before = time.perf_counter(), psutil.Process().cpu_times()
    piped = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen([sys.executable, *arguments], cwd=folder, **piped) as process:
        Thread(target=watch, daemon=True).start()
        _, said = process.communicate()
    wall, after = time.perf_counter() - start, psutil.Process().cpu_times()
    assert process.returncode == 0, said
    processor = after.children_user + after.children_system
    processor -= before.children_user + before.children_system
    return Usage(wall, processor, max(sizes) / 1e6)


def measure(command, folder, runs=1, *, is_rebuild=False, program=("-m", "gearcad")):
    """The median run of a command of gearcad. Each is between two imports, as machines drift."""

    def bare_import():
        return run(["-c", "import cadquery"], folder)

    rows, after = [], bare_import()
    for _ in range(runs):
        if not is_rebuild:
            shutil.rmtree(Path(folder, "exports"), ignore_errors=True)
        before, usage, after = after, run([*program, *command.split()], folder), bare_import()
        wall, processor = (before.wall + after.wall) / 2, (before.processor + after.processor) / 2
        rows.append(usage._replace(bare_import=wall, bare_processor=processor))
    rows.sort(key=lambda row: row.imports)
    return rows[runs // 2]._replace(spread=(rows[0].imports, rows[-1].imports))


def pair(folder):
    print(f"solve hcr-pair: {measure('solve hcr-pair', folder)}")
    print(f"build hcr-pair: {measure('build hcr-pair', folder, 5)} (goal: 1.5 imports)")


def bare_lathe(folder):
    """The file of `lathe-18` without its last table, [housing]."""
    shafts_alone, table, _ = LATHE.read_text(encoding="utf-8").partition("\n[housing]")
    assert table
    (path := Path(folder, "bare.toml")).write_text(shafts_alone, encoding="utf-8")
    return path


def lathe(folder):
    """Builds of `lathe-18`, without its housing and with it."""
    for design, goal in (
        (bare_lathe(folder).name, "5 imports"),
        ("lathe-18", "7 imports, 2000 MB"),
    ):
        print(f"{design}: {measure(f'build {design}', folder, 5)} (goal: {goal})", flush=True)
        print(f"  again: {measure(f'build {design}', folder, 3, is_rebuild=True)}", flush=True)


def teeth(folder):
    gear = "gear --module 1 --face-width 10 --bore 20 --teeth {0} --name z{0}"
    for count in (150, 200):
        few, many = (measure(gear.format(number), folder) for number in (count, 10 * count))
        print(f"{count} teeth: {few}\n{10 * count} teeth: {many}")
        print(f"ten times {count} teeth: {many.wall / few.wall:.1f} times as long (goal: 6)")


if __name__ == "__main__":
    BENCHMARKS = {"pair": pair, "lathe": lathe, "teeth": teeth}
    with TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or BENCHMARKS:
            BENCHMARKS[chosen](scratch)
