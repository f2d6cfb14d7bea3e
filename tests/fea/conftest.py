import os
import shutil

import pytest

import gearcad


def require(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


@pytest.fixture(autouse=True)
def gmsh():
    try:
        import gmsh
    except (ImportError, OSError) as error:
        require(False, f"needs the fea extra and gmsh's system libraries: {error}")
    return gmsh


@pytest.fixture
def ccx():
    require(shutil.which("ccx"), "needs CalculiX (ccx) on the PATH")


@pytest.fixture
def stored(tmp_path):
    """Makes a folder with a design's result, which is all that `fea` reads of a build."""

    def store(design):
        (tmp_path / "design.json").write_text(gearcad.solve(design).to_json(), encoding="utf-8")
        return tmp_path

    return store
