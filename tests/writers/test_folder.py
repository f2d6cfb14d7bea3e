"""The output folder keeps one whole build, and the user's own files."""

import errno
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from gearcad import InputError
from gearcad.writers.folder import WORK, failure_folder, publish, require_usable

OLD = ("assembly.step", "parts/pinion.step", "parts/wheel.step")
NEW = ("assembly.step", "parts/gear.step", "drawings/gear.dxf")

# Forks once per step, so that the interpreter starts only once. No guard, as in a power cut.
KILLER = """
import itertools, json, os, shutil, signal, sys
from pathlib import Path
from gearcad.writers.folder import publish, require_usable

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

staged, earlier, cases = map(Path, sys.argv[1:])
files = json.loads((staged / "design.json").read_text())["files"]
for step in itertools.count():
    folder = shutil.copytree(earlier, cases / str(step))
    if not killed(lambda: publish(staged, files, folder), step):
        break
    again = shutil.copytree(folder, cases / f"{step}-killed-again")
    killed(lambda: require_usable(again), 1 + step % 9)
"""


def stage(root, label, names):
    files = [*names, "design.json"]
    for name in names:
        (root / label / name).parent.mkdir(parents=True, exist_ok=True)
        (root / label / name).write_text(f"{label} {name}")
    result = {"format": 1, "kind": "gear", "name": "a", "gears": [], "files": files}
    (root / label / "design.json").write_text(json.dumps(result))
    return root / label, files


def content(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_text() if path.is_file() else None
        for path in folder.rglob("*")
    }


@pytest.fixture
def folder(tmp_path):
    publish(*stage(tmp_path, "old", OLD), tmp_path / "out")
    (tmp_path / "out/parts/mine.step").write_text("the user's")
    return tmp_path / "out"


@pytest.fixture
def new(tmp_path):
    return stage(tmp_path, "new", NEW)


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
    subprocess.run([sys.executable, "-c", KILLER, new[0], folder, tmp_path / "cases"], check=True)
    whole, mixed = (content(folder), after(new)), 0
    for case in (tmp_path / "cases").iterdir():
        visible = {name: text for name, text in content(case).items() if text and name[0] != "."}
        if visible not in [{name: text for name, text in one.items() if text} for one in whole]:
            mixed += 1
            assert "design.json" not in visible
        require_usable(case)
        assert content(case) in whole
        publish(*new, case)
        assert content(case) == after(new)
    assert mixed


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs kill -9")
@pytest.mark.parametrize("step", [2, 7])
def test_a_kill_of_the_process_group_amid_the_renames_is_undone_unasked(folder, new, step):
    program = f"""
import itertools, os, pathlib, signal, sys
from gearcad.writers.folder import publish
count = itertools.count()
sys.addaudithook(
    lambda event, _: event == "os.rename" and next(count) == {step} and os.killpg(0, signal.SIGKILL)
)
publish(pathlib.Path(sys.argv[1]), {new[1]!r}, pathlib.Path(sys.argv[2]))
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
    other = stage(tmp_path, "other", OLD)
    threads = [threading.Thread(target=publish, args=(*one, folder)) for one in (new, other) * 4]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert content(folder) in (after(new), after(other))


def test_a_failure_goes_beside_a_good_build_until_the_design_passes(tmp_path, folder, new):
    beside = failure_folder(folder)
    assert beside == tmp_path / "out-failed"
    publish(*stage(tmp_path, "bad", ["assembly.glb"]), beside)
    publish(*new, folder)
    assert not beside.exists()


def test_a_good_build_named_like_a_failure_is_kept(tmp_path, folder, new):
    publish(*new, tmp_path / "out-failed")
    assert failure_folder(folder) == tmp_path / "out-failed-failed"
    publish(*new, folder)
    assert content(tmp_path / "out-failed") == content(new[0])
