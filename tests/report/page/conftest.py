import shutil
from copy import deepcopy
from functools import cache

import pytest

from designs import design_of
from gearcad.report.page import write_report
from reports import COLLIDING, PAIR, STAGED, built, staged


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
    """The report of a result with some keys replaced."""

    def make(name, /, **keys):
        result = deepcopy(report(name))
        result.update(keys)
        result.folder = shutil.copytree(result.folder, tmp_path / "changed", dirs_exist_ok=True)
        write_report(result.folder, design_of(result), result)
        return result

    return make
