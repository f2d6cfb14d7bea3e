"""The wheel, unpacked far from the checkout."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_wheel_builds_a_template_on_its_own(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    owned = {path.name for path in (tmp_path / "site").iterdir() if "dist-info" not in path.name}
    assert owned == {"gearcad", "gearengine", "gearcad_templates"}

    # Without site's processing, the editable install's link to the checkout is not followed.
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    run = subprocess.run(
        [sys.executable, "-S", "-m", "gearcad", "build", "spur-gear"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    built = tmp_path / "exports" / "spur-gear"
    for name in (
        "design.json",
        "report.html",
        "assembly.step",
        "parts/gear.step",
        "parts/gear.stl",
    ):
        assert (built / name).stat().st_size > 1000
