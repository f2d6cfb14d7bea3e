"""Opening and saving design files."""

import json
import tomllib
from dataclasses import replace

import pytest

from gearcad.editor.files import LARGEST_DESIGN, DesignFiles, Document
from gearcad.publishing.disk import ChangedError
from gearengine.errors import InputError


def test_saving_keeps_the_line_ends_the_permissions_and_a_link(tmp_path):
    real, link = tmp_path / "real.toml", tmp_path / "link.toml"
    real.write_bytes("[gear]\r\nteeth = 20  # Zähne\r\n".encode("cp1252"))
    real.chmod(0o640)
    link.symlink_to(real)
    files = DesignFiles(str(link))
    document = files.first()
    for old, new in (("20", "21"), ("21", "22")):
        document = files.save(replace(document, text=document.text.replace(old, new)))
    assert real.read_bytes() == "[gear]\r\nteeth = 22  # Zähne\r\n".encode()
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)
    assert sorted(tmp_path.iterdir()) == [link, real]


def test_a_file_that_changed_on_disk_stays(tmp_path):
    (path := tmp_path / "mine.toml").write_text("[gear]\n")
    files = DesignFiles(str(path))
    document = files.first()
    path.write_text("[pair]\n")
    with pytest.raises(ChangedError):
        files.save(document)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("[pair]\n", [path])


def test_no_other_file_is_read_or_written(tmp_path):
    (folder := tmp_path / "own").mkdir()
    for name in ("mine.toml", "other.toml"):
        (folder / name).write_text("[gear]\n")
    files = DesignFiles(str(folder / "mine.toml"))
    with pytest.raises(InputError, match="was not opened"):
        files.read("other.toml")
    for document, cause in (
        (Document("other.toml", "new", files.first().checksum), "was not opened"),
        (Document("other.toml", "new"), "already exists"),
        (Document("../outside.toml", "new"), "name must be"),
        (Document("large", "#" * (LARGEST_DESIGN + 1)), "too large"),
    ):
        with pytest.raises(InputError, match=cause):
            files.save(document)
    assert [path.read_text() for path in tmp_path.rglob("*.toml")] == ["[gear]\n"] * 2


def test_a_template_and_a_saved_result_open_as_copies(tmp_path):
    assert DesignFiles("spur-gear").first().checksum is None
    tables = {"gear": {"teeth": 20, "module": 2, "face_width": 10}}
    saved = {"format": 1, "kind": "gear", "name": "idler", "input": tables}
    (path := tmp_path / "design.json").write_text(json.dumps(saved))
    copy = DesignFiles(str(path)).first()
    assert (copy.name, copy.checksum, tomllib.loads(copy.text)) == ("idler.toml", None, tables)
