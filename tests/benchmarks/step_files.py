"""STEP files: what other programs find in them, and builds of each family at ten times the size.

python tests/benchmarks/step_files.py [readers] [sizes]

`readers` needs gmsh, and FreeCAD's freecadcmd on the PATH.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1]))

import gmsh
import trimesh
from commands import measure

import gearcad
from designs import machine_of
from gearcad.kernel import step_settings
from gearcad.solids.flats import with_divided_flats
from gearcad.solids.parts import make_body
from gearcad.writers.step import write_part

PARTS = {
    "spur": ("hcr-pair", "pinion"),
    "spur, 210 teeth": ({"gear": {"teeth": 210, "module": 1, "face_width": 8, "bore": 20}}, "gear"),
    "spur with a set screw": ("printed-pair", "pinion"),
    "helical": ("helical-pair", "pinion"),
    "herringbone": ("herringbone-pair", "pinion"),
    "internal": ("internal-pair", "wheel"),
    "bevel": ("bevel-pair", "pinion"),
    "worm": ("worm-drive", "worm"),
    "worm wheel": ("worm-drive", "wheel"),
    "rack": ("rack-and-pinion", "rack"),
    "shaft": ("helical-reducer", "shaft-2"),
    "splined shaft": ("drill-6", "shaft-2"),
    "housing": ("helical-reducer", "housing-base"),
}

MACRO = """
import glob, json, Part
shapes = {name: Part.read(name) for name in glob.glob("*.step")}
found = {n: (s.isValid() and len(s.Solids) == 1, len(s.Faces), s.Volume) for n, s in shapes.items()}
with open("found.json", "w") as file:
    json.dump(found, file)
"""

FAMILIES = {
    "spur": ("[gear]\nteeth = {}\nmodule = 2\nface_width = 20\nbore = 20", 60),
    "helical": ("[gear]\nteeth = {}\nmodule = 2\nface_width = 20\nhelix_angle = 20\nbore = 20", 60),
    "internal": ("[pair]\nteeth = [22, {}]\ninternal = true\nmodule = 2\nface_width = 20", 67),
    "rack": ("[rack]\nteeth = {}\nmodule = 2\nface_width = 24\nheight = 24", 30),
    "bevel": ("[bevel]\nteeth = [{1}, {0}]\nmodule = 2.5\nface_width = 12\nspiral_angle = 35", 28),
    "worm": ("[worm]\nstarts = 2\nteeth = {}\nmodule = 2.5\nworm_diameter = 26.5", 29),
}
"""A design file, and the usual number of teeth. A bevel pinion has half as many as its wheel."""


def timed(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def in_gmsh(path):
    """Whether it is one solid whose faces give a closed mesh; its faces; and its volume."""
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(str(path))
    solids, faces = gmsh.model.getEntities(3), gmsh.model.getEntities(2)
    gmsh.model.mesh.generate(2)
    corners = gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3).astype(int)
    is_closed = trimesh.graph.is_watertight(trimesh.geometry.faces_to_edges(corners))[0]
    volume = gmsh.model.occ.getMass(*solids[0])
    gmsh.finalize()
    return bool(is_closed) and len(solids) == 1, len(faces), volume


def in_freecad(folder):
    """For each file, whether it is one valid solid; its faces; and its volume."""
    Path(folder, "macro.py").write_text(MACRO, encoding="utf-8")
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    environment = os.environ | {"FREECAD_USER_HOME": folder}
    subprocess.run(["freecadcmd", "macro.py"], cwd=folder, env=environment, check=True, **quiet)
    return json.loads(Path(folder, "found.json").read_text(encoding="utf-8"))


def readers(folder):
    """Each solid is written by gearcad and by the kernel. Both files must open alike."""
    written = {}
    for title, (design, name) in PARTS.items():
        machine = machine_of(gearcad.solve(design))
        solid = make_body(machine, machine.part(name)).solid
        ours, kernels = (Path(folder, f"{len(written)}{writer}.step") for writer in "ab")
        divided = with_divided_flats(solid)
        with step_settings():
            times = timed(write_part, solid, name, ours), timed(divided.exportStep, str(kernels))
        written[title] = ours, kernels, len(divided.Faces()), times[0] / times[1]
    freecad, faults = in_freecad(folder), []
    print("Against the kernel's writer (goal: the spur gear within 470 kB)")
    for title, (ours, kernels, faces, share) in written.items():
        sizes = (path.stat().st_size / 1000 for path in (ours, kernels))
        line = "  {:22} {:5.0f} kB for {:5.0f}, {:.2f} of the time".format(title, *sizes, share)
        for program, read in (("FreeCAD", lambda path: freecad[path.name]), ("gmsh", in_gmsh)):
            (valid, count, volume), (_, _, expected) = read(ours), read(kernels)
            line += f"; {program}: valid {valid}, volume off by {abs(volume / expected - 1):.0e}"
            if not valid or count != faces or abs(volume / expected - 1) > 1e-6:
                faults.append(f"{title} in {program}: {count} of {faces} faces")
        print(line, flush=True)
    assert not faults, faults


def sizes(folder):
    for family, (design, usual) in FAMILIES.items():
        found = []
        for teeth in (usual, 10 * usual):
            name = f"{family}-{teeth}.toml"
            Path(folder, name).write_text(design.format(teeth, teeth // 2), encoding="utf-8")
            found.append(measure(f"build {name}", folder))
            print(f"{family}, {teeth} teeth: {found[-1]}", flush=True)
        few, many = found
        print(
            f"  {many.wall / few.wall:.1f} times as long, "
            f"{many.megabytes / few.megabytes:.1f} times the memory"
        )


if __name__ == "__main__":
    BENCHMARKS = {"readers": readers, "sizes": sizes}
    with TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or BENCHMARKS:
            BENCHMARKS[chosen](scratch)
