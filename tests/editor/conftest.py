from pathlib import Path
from typing import NamedTuple

import pytest

from editors import running_editor


class Editor(NamedTuple):
    address: str
    folder: Path


@pytest.fixture(scope="session")
def editor(tmp_path_factory):
    """One editor for all tests, started with no design in an empty folder."""
    folder = tmp_path_factory.mktemp("editor")
    with running_editor(folder) as address:
        yield Editor(address, folder)
