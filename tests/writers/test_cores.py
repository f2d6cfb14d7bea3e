"""Parts are modelled on other cores, and their files do not show it."""

from dataclasses import replace

import gearcad
from designs import design_of
from gearcad.checks.stl import read_stl
from gearcad.exporting import export
from gearcad.forks import Forks
from gearcad.modelling import start_parts
from gearengine.machine.frame import Frame
from gearengine.machine.model import Placement
from gearengine.machine.prisms import Prism, PrismaticPart, rectangle
from gearengine.progress import quiet

SHIM = (
    Prism.around("plate", Frame(), rectangle((-9, 9), (-7, 7), 2), 0, 1),
    Prism.cylinder("hole", Frame(), 6, 0, 1).cut(),
)


def test_one_core_and_two_give_the_same_files_and_checks(tmp_path):
    design = design_of(gearcad.solve({"gear": {"teeth": 17, "module": 2, "face_width": 10}}))
    bare = design.machine
    shim = PrismaticPart("shim", "shim", SHIM, designation="shim 18 x 14 x 1")
    placed = Placement("shim", member=0, z=20, frame=Frame())
    machine = replace(bare, parts=(shim, *bare.parts), placements=(placed, *bare.placements))
    builds = []
    for jobs in (1, 2):
        (folder := tmp_path / str(jobs)).mkdir()
        with Forks(jobs) as kernel:
            parts = start_parts(machine, 0.01, folder, kernel)
            checks = export(replace(design, machine=machine), 0.01, folder, kernel, parts, quiet)
        assert [check for check in checks if not check.passed] == []
        builds.append(
            (checks, {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*.*")})
        )
    assert {"shim.step", "shim.stl"} <= {path.name for path in builds[1][1]}
    assert builds[0] == builds[1]
    # An STL file would keep the round-off around a zero, which is not the same in each run.
    sizes = abs(read_stl(folder / "parts/shim.stl").vertices)
    assert not sizes[sizes < 1e-12].any()
