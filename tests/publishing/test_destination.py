"""The output folder keeps one whole build, and the user's own files."""

import errno
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import pytest

from gearcad import InputError
from gearcad.publishing.checksums import checksum, write_manifest
from gearcad.publishing.destination import Destination, kept_notes
from gearcad.publishing.disk import publish_new, scratch_folder
from gearcad.publishing.exchange import WORK, recover
from gearcad.storage.folder import build_destination, failure_folder, publish_build

OLD = ("assembly.step", "parts/pinion.step", "parts/wheel.step")
NEW = ("assembly.step", "parts/gear.step", "drawings/gear.dxf")

# Forks once per step, so that the interpreter starts only once. No guard, as in a power cut.
KILLER = """
import itertools, json, os, shutil, signal, sys
from pathlib import Path
from gearcad.publishing.exchange import recover
from gearcad.storage.folder import build_destination

sys.executable = ""

def killed(work, step):
    if pid := os.fork():
        return os.waitpid(pid, 0)[1] != 0
    count = itertools.count()
    changes = ("os.rename", "os.remove", "os.rmdir", "os.mkdir", "shutil.copyfile")
    sys.addaudithook(
        lambda event, _: event in changes and next(count) == step
        and os.kill(os.getpid(), signal.SIGKILL)
    )
    work()
    os._exit(0)

source, earlier, cases = map(Path, sys.argv[1:])
files = json.loads((source / "design.json").read_text())["files"]
for step in itertools.count():
    folder = shutil.copytree(earlier, cases / str(step))
    if not killed(lambda: build_destination(folder).publish(source, files), step):
        break
    again = shutil.copytree(folder, cases / f"{step}-killed-again")
    killed(lambda: recover(again), 1 + step % 9)
"""


def written(root, label, names):
    files = [*names, "design.json"]
    for name in names:
        (root / label / name).parent.mkdir(parents=True, exist_ok=True)
        (root / label / name).write_text(f"{label} {name}")
    result = {"format": 1, "kind": "gear", "name": "a", "gears": [], "files": files}
    result["checksums"] = {name: checksum(root / label / name) for name in names}
    write_manifest(root / label / "design.json", result)
    return root / label, files


def publish(source, names, folder):
    return publish_build(source, names, build_destination(folder))


def content(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_text() if path.is_file() else None
        for path in folder.rglob("*")
    }


@pytest.fixture
def folder(tmp_path):
    publish(*written(tmp_path, "old", OLD), tmp_path / "out")
    (tmp_path / "out/parts/mine.step").write_text("the user's")
    return tmp_path / "out"


@pytest.fixture
def new(tmp_path):
    return written(tmp_path, "new", NEW)


def after(new):
    return content(new[0]) | {"parts/mine.step": "the user's"}


def test_stale_parts_go_and_the_users_files_stay(folder, new):
    publish(*new, folder)
    assert content(folder) == after(new)


@pytest.mark.parametrize("name", ["parts/gear.step", "drawings"])
def test_a_users_file_in_the_way_stops_the_build(folder, new, name):
    (folder / name).write_text("the user's")
    before = content(folder)
    with pytest.raises(InputError, match=f"{name} is not from a gearcad build"):
        publish(*new, folder)
    assert content(folder) == before


def test_another_programs_design_json_is_kept(tmp_path, new):
    (tmp_path / "design.json").write_text('{"files": ["new/assembly.step"]}')
    with pytest.raises(InputError, match="not from a gearcad build"):
        publish(*new, tmp_path)


def test_nothing_outside_the_folder_is_touched(tmp_path, folder, new):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere/kept").write_text("kept")
    with suppress(OSError):  # Windows allows links only to some users
        (folder / "link").symlink_to(tmp_path / "elsewhere")
    result = json.loads((folder / "design.json").read_text())
    result["files"] += ["../elsewhere/kept", str(tmp_path / "elsewhere/kept"), "link/kept", "", 3]
    (folder / "design.json").write_text(json.dumps(result))
    publish(*new, folder)
    assert content(tmp_path / "elsewhere") == {"kept": "kept"}


def test_a_full_disk_leaves_the_earlier_build(tmp_path, folder, new, monkeypatch):
    def copy_half(source, target):
        Path(target).write_text("half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = content(folder)
    monkeypatch.setattr(shutil, "copyfile", copy_half)
    for target in (folder, tmp_path / "fresh/below"):
        with pytest.raises(InputError, match="No space left"):
            publish(*new, target)
    assert content(folder) == before
    assert not (tmp_path / "fresh").exists()


@pytest.mark.parametrize("step", range(9))
def test_ctrl_c_at_any_rename_leaves_the_earlier_build(folder, new, monkeypatch, step):
    count, rename = itertools.count(), Path.replace

    def interrupted(source, target):
        rename(source, target)
        if next(count) == step:
            raise KeyboardInterrupt

    before = content(folder)
    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        publish(*new, folder)
    assert content(folder) == before


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs fork and kill -9")
def test_the_next_build_mends_a_kill_at_any_step(tmp_path, folder, new):
    (folder / "assembly.step").write_text("edited")
    done = after(new) | {"assembly.edited.step": "edited"}
    subprocess.run([sys.executable, "-c", KILLER, new[0], folder, tmp_path / "cases"], check=True)
    whole, mixed = (content(folder), done), 0
    for case in (tmp_path / "cases").iterdir():
        visible = {name: text for name, text in content(case).items() if text and name[0] != "."}
        if visible not in [{name: text for name, text in one.items() if text} for one in whole]:
            mixed += 1
            assert "design.json" not in visible
        recover(case)
        assert content(case) in whole
        publish(*new, case)
        assert content(case) == done
    assert mixed


def test_a_file_that_is_edited_after_a_power_cut_outlives_the_undoing(folder, new, monkeypatch):
    rename = Path.replace

    def cut(source, target):
        if target == folder / "design.json":
            monkeypatch.undo()
            shutil.copytree(folder, folder.with_name("cut"))
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", cut)
    before = content(folder)
    publish(*new, folder)
    folder = folder.with_name("cut")
    (folder / "assembly.step").write_text("hours of work")
    with pytest.raises(InputError, match=r"assembly\.step is not from a gearcad"):
        recover(folder)
    (folder / "assembly.step").rename(folder / "mine.step")
    recover(folder)
    assert content(folder) == before | {"mine.step": "hours of work"}


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs kill -9")
@pytest.mark.parametrize("step", [2, 7])
def test_a_kill_of_the_process_group_amid_the_renames_is_undone_unasked(folder, new, step):
    program = f"""
import itertools, os, pathlib, signal, sys
from gearcad.storage.folder import build_destination
count = itertools.count()
sys.addaudithook(
    lambda event, _: event == "os.rename" and next(count) == {step} and os.killpg(0, signal.SIGKILL)
)
build_destination(pathlib.Path(sys.argv[2])).publish(pathlib.Path(sys.argv[1]), {new[1]!r})
"""
    before = content(folder)
    ended = subprocess.run([sys.executable, "-c", program, new[0], folder], start_new_session=True)
    assert ended.returncode == -signal.SIGKILL
    for _ in range(600):
        if not (folder / WORK).exists():
            break
        time.sleep(0.1)
    assert content(folder) == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot lock a folder")
def test_builds_into_one_folder_take_turns(tmp_path, folder, new):
    other = written(tmp_path, "other", OLD)
    threads = [threading.Thread(target=publish, args=(*one, folder)) for one in (new, other) * 4]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert content(folder) in (after(new), after(other))


def test_a_failure_goes_beside_a_good_build_until_the_design_passes(tmp_path, folder, new):
    beside = failure_folder(folder)
    assert beside == tmp_path / "out-failed"
    publish(*written(tmp_path, "bad", ["assembly.glb"]), beside)
    publish(*new, folder)
    assert not beside.exists()


def test_a_good_build_named_like_a_failure_is_kept(tmp_path, folder, new):
    publish(*new, tmp_path / "out-failed")
    assert failure_folder(folder) == tmp_path / "out-failed-failed"
    publish(*new, folder)
    assert content(tmp_path / "out-failed") == content(new[0])


def test_edited_files_are_kept_whether_or_not_the_new_build_has_them(folder, new):
    for attempt in ("", "-2"):
        (folder / "assembly.step").write_text(f"saved again{attempt}")
        (folder / "parts/wheel.step").write_text("a keyway more")
        kept = publish(*new, folder)
        assert kept[folder / "assembly.step"] == folder / f"assembly.edited{attempt}.step"
    assert content(folder) == after(new) | {
        "assembly.edited.step": "saved again",
        "assembly.edited-2.step": "saved again-2",
        "parts/wheel.edited.step": "a keyway more",
        "parts/wheel.step": "a keyway more",
    }
    assert publish(*new, folder) == {}


@pytest.mark.parametrize("edit", ['"name": "b"', '"note": 1, "name": "a"', '"name":"a"'])
def test_an_edited_manifest_is_kept(folder, new, edit):
    text = (folder / "design.json").read_text().replace('"name": "a"', edit)
    (folder / "design.json").write_text(text)
    publish(*new, folder)
    assert content(folder) == after(new) | {"design.edited.json": text}


def test_a_manifest_that_is_no_longer_json_loses_nothing(tmp_path, folder, new):
    with (folder / "design.json").open("a") as stream:
        stream.write("// a remark")
    before = set(content(folder).values())
    assert failure_folder(folder) == tmp_path / "out-failed"
    publish(*new, folder)
    assert content(new[0]).items() <= content(folder).items()
    assert before <= set(content(folder).values())


def test_files_with_no_checksum_are_kept_unless_the_new_ones_are_the_same(folder, new):
    result = json.loads((folder / "design.json").read_text())
    del result["checksums"], result["own_checksum"]
    (folder / "design.json").write_text(json.dumps(result))
    shutil.copy(new[0] / "assembly.step", folder)
    before = content(folder)
    (note,) = kept_notes(publish(*new, folder))
    assert note.startswith("3 file(s)")
    assert f"{folder / 'earlier'};" in note
    assert content(folder / "earlier") == {
        name: before[name] for name in ("design.json", "parts", *OLD[1:])
    }
    shutil.rmtree(folder / "earlier")
    assert content(folder) == after(new)


def test_an_edited_record_of_a_failure_stays(tmp_path, folder, new):
    publish(*written(tmp_path, "bad", ["report.html"]), tmp_path / "out-failed")
    (tmp_path / "out-failed/report.html").write_text("with remarks")
    publish(*new, folder)
    assert (tmp_path / "out-failed/report.html").read_text() == "with remarks"


def test_plots_of_another_format_stay_and_are_still_known(tmp_path):
    destination = Destination(tmp_path / "out", ".gearcad-plots.json", "map")
    for run, names in enumerate(["a.svg b.svg", "a.png", "a.svg", "a.png"]):
        with scratch_folder() as scratch:
            for name in names.split():
                (scratch / name).write_text(str(run))
            assert destination.publish_all(scratch) == {}
    assert {path.name: path.read_text() for path in destination.folder.glob("?.*")} == {
        "a.svg": "2",
        "a.png": "3",
    }


def test_a_file_that_is_open_on_windows_is_named_early_and_late(folder, new, monkeypatch):
    locked, before = folder / "parts/wheel.step", content(folder)

    def refusing(rename):
        def refuse(source, target):
            if source == locked:
                raise PermissionError(errno.EACCES, "it is being used by another process")
            return rename(source, target)

        return refuse

    for method in ("rename", "replace"):
        monkeypatch.setattr(Path, method, refusing(getattr(Path, method)))
    for attempt in (build_destination(folder).require_writable, lambda: publish(*new, folder)):
        with pytest.raises(InputError, match="open in another program") as refusal:
            attempt()
        assert str(locked) in str(refusal.value)
        assert isinstance(refusal.value, OSError)
    assert content(folder) == before


def test_files_are_renamed_only_out_of_a_folder_with_the_usual_rights(folder, new, monkeypatch):
    """On Windows a file keeps the rights of the private temporary folder that it was made in."""
    rename, modes = Path.replace, set()

    def recording(source, target):
        modes.update(parent.stat().st_mode for parent in source.parents if folder in parent.parents)
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", recording)
    publish(*new, folder)
    assert modes == {folder.stat().st_mode}


def test_a_temporary_disk_that_is_full_or_fills_up_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(InputError, match="TMPDIR") as late, scratch_folder():
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    full = shutil.disk_usage(tmp_path)._replace(free=0)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    with pytest.raises(InputError, match="TMPDIR") as early, scratch_folder():
        pytest.fail("the work has started")
    assert str(tmp_path) in str(early.value)
    assert str(tmp_path) in str(late.value)
    assert not any(tmp_path.iterdir())


def test_a_new_file_is_whole_or_absent(tmp_path):
    with pytest.raises(UnicodeError):
        publish_new(tmp_path / "mine.toml", "half \ud800")
    publish_new(tmp_path / "mine.toml", "whole")
    with pytest.raises(InputError, match="will not be overwritten"):
        publish_new(tmp_path / "mine.toml", "other")
    assert content(tmp_path) == {"mine.toml": "whole"}


def test_the_way_of_windows_replaces_a_read_only_file(folder, new, monkeypatch):
    unlink = os.unlink

    def unlink_if_writable(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & 0o200:
            raise PermissionError(errno.EACCES, "Access is denied")
        unlink(path, dir_fd=dir_fd)

    (folder / "assembly.step").chmod(0o444)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(os, "unlink", unlink_if_writable)
        windows.setitem(sys.modules, "fcntl", None)
        publish(*new, folder)
    assert content(folder) == after(new)
