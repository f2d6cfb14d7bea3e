"""Where the time of a build of `lathe-18` goes, and how long it would take without its checks.

python tests/benchmarks/build_steps.py [profile] [unchecked]

`profile` builds in this process, after all imports. `unchecked` times the command as commands.py
does, with the checks taken out; the product has no such option.
"""

import gc
import sys
import time
from collections import Counter
from importlib import import_module
from tempfile import TemporaryDirectory

STEPS = {
    "Solving": ["building.solve_source"],
    "Solids": ["solids.parts.make_body"],
    "Meshing": ["solids.triangles.triangulate"],
    "Writing STEP": ["writers.step.write_part", "writers.step.write_assembly"],
    "Drawings and outlines": ["exporting._write_drawings"],
    "Checks: STEP files": ["checks.step_reading.read_part", "checks.step_reading.prove_assembly"],
    "Checks: meshes": ["checks.run.check_meshes"],
}
REST = "Other files, the report and the rest"


def profile(folder):
    from commands import bare_lathe

    import gearcad

    seconds, running = Counter(), [REST]
    since = time.process_time()

    def switch():
        nonlocal since
        seconds[running[-1]] += (now := time.process_time()) - since
        since = now

    def timed(step, function):
        def call(*arguments, **options):
            switch()
            running.append(step)
            try:
                return function(*arguments, **options)
            finally:
                switch()
                running.pop()

        return call

    for step, paths in (STEPS | {REST: ["modelling._write_part"]}).items():
        for module, _, name in (f"gearcad.{path}".rpartition(".") for path in paths):
            setattr(own := import_module(module), name, timed(step, getattr(own, name)))
    gc.set_threshold(50_000)  # as the command does
    gearcad.build("hcr-pair", f"{folder}/first")
    for number, design in enumerate((bare_lathe(folder), "lathe-18")):
        switch()
        seconds.clear()
        gearcad.build(design, f"{folder}/{number}")
        switch()
        print(f"{design}: {seconds.total():.1f} s")
        for step in (*STEPS, REST):
            print(f"  {seconds[step]:5.1f} s {seconds[step] / seconds.total():4.0%}  {step}")


def unchecked(folder):
    from commands import measure

    usage = measure("build lathe-18", folder, 3, program=[__file__, "--command"])
    print(f"lathe-18 without its checks: {usage}")


def write_assembly(machine, claims, parts, name, path):
    import_module("gearcad.writers.step").write_assembly(machine, parts, name, path)
    return {}


def nothing(*arguments):
    """Stands for reading a STEP file back."""


def only_wait(folder, claims, steps, progress, wait_for):
    for name in claims.parts:
        wait_for(name)
    steps()
    return []


def command_without_checks():
    from gearcad import cli, deferred, modelling

    deferred.defer_libraries()
    modelling.write_assembly = write_assembly
    modelling.read_part = modelling.read_assembly = nothing
    import_module("gearcad.exporting").run_checks = only_wait
    del sys.argv[1]
    cli.main()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--command"]:
        command_without_checks()
    with TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or ("unchecked", "profile"):
            {"profile": profile, "unchecked": unchecked}[chosen](scratch)
