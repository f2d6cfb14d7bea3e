import shutil
from copy import deepcopy
from functools import cache

import pytest

import housed_box
from reports import COLLIDING, PAIR, STAGED, built, rewritten, staged


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """A result by name, with its report in `folder`."""

    @cache
    def make(name):
        folder = tmp_path_factory.mktemp(name)
        if name in STAGED:
            return staged(STAGED[name], folder)
        return built({"pair": PAIR, "colliding": COLLIDING}[name], folder)

    return make


@pytest.fixture
def changed(report, tmp_path):
    """The report of a result with some keys replaced, or with its design replaced."""

    def make(name, design=None, /, **keys):
        result = deepcopy(report(name))
        result.update(keys)
        result.folder = shutil.copytree(result.folder, tmp_path / "changed", dirs_exist_ok=True)
        return rewritten(result, design)

    return make


@pytest.fixture(scope="session")
def housed(tmp_path_factory):
    """The result of a housed gearbox, with a report that shows only its parts made of prisms."""
    design, result = housed_box.solved()
    result = deepcopy(result)
    result.update(tolerance=housed_box.TOLERANCE, checks=[], files=[])
    result.folder = tmp_path_factory.mktemp("housed")
    (result.folder / "parts").mkdir()
    for name, mesh in housed_box.meshes().items():
        mesh.export(result.folder / "parts" / f"{name}.stl")
    return rewritten(result, design)
