"""Forks: their results, their errors, and their end."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

import gearcad
from gearcad import building, deferred
from gearcad.forks import Forks
from gearcad.replies import CrashError
from processes import have_ended

forks = pytest.mark.skipif(sys.platform != "linux", reason="forks are made on Linux only")

# The task holds Python's lock for ever, as a call into the CAD kernel may.
BUSY = """
import itertools, os
from gearcad.forks import Forks

def task():
    os.write(1, b"busy\\n")
    sum(itertools.repeat(0))

with Forks(2) as forks:
    for result in [forks.submit(task), forks.submit(task)]:
        result()
"""


@forks
def test_forks_share_what_was_prepared_and_return_results_and_errors():
    with Forks(2, partial(os.environ.update, PREPARED="yes")) as pool:
        pids = {pool.submit(os.getpid)() for _ in range(2)}
        assert [pool.submit(partial(os.getenv, "PREPARED"))() for _ in range(2)] == ["yes"] * 2
        with pytest.raises(ZeroDivisionError):
            pool.submit(partial(divmod, 1, 0))()
        with pytest.raises(CrashError):
            pool.submit(partial(os._exit, 1))()
    assert len(pids - {os.getpid()}) == 2
    assert "PREPARED" not in os.environ


@pytest.mark.parametrize("size", [1, 2])
def test_a_task_waits_for_those_that_it_comes_after_and_fails_with_them(size, tmp_path):
    file = tmp_path / "file"
    with Forks(size) as pool:
        slept = pool.submit(partial(time.sleep, 0.1))
        written = pool.submit(partial(file.write_text, "text"), [slept])
        assert pool.submit(file.read_text, [written])() == "text"
        with pytest.raises(ZeroDivisionError):
            pool.submit(file.unlink, [pool.submit(partial(divmod, 1, 0))])()
    assert file.exists()


@forks
def test_an_error_ends_forks_that_wait_for_other_forks():
    def fail():
        with Forks(2) as first, Forks(2) as second:
            second.submit(os.getpid, [first.submit(signal.pause)])
            second.submit(partial(divmod, 1, 0))()

    with pytest.raises(ZeroDivisionError):
        fail()


@forks
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_busy_forks_end_with_their_parent(stop):
    with subprocess.Popen([sys.executable, "-c", BUSY], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == parent.stdout.readline() == b"busy\n"
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.send_signal(getattr(signal, stop))
    assert len(children) >= 2
    assert have_ended(children)


def fail_in_the_kernel():
    from OCP.gp import gp_Dir

    gp_Dir(0, 0, 0)


def fail_locally():
    class LocalError(Exception):
        pass

    raise LocalError("no solid")


@forks
def test_an_error_that_cannot_be_pickled_still_tells_its_cause():
    for task, cause in ((fail_in_the_kernel, "zero norm"), (fail_locally, "LocalError: no solid")):
        with pytest.raises(Exception, match=cause), Forks(2) as pool:
            pool.submit(task)()


@forks
def test_an_error_tells_where_in_the_fork_it_was_raised():
    with pytest.raises(RuntimeError) as raised, Forks(2) as pool:
        pool.submit(fail_locally)()
    assert "in fail_locally" in raised.value.__notes__[0]


@forks
def test_a_task_gets_its_arguments_as_they_were_when_it_was_submitted():
    words = ["before"]
    with Forks(2) as pool:
        copied = pool.submit(partial(list, words), [pool.submit(partial(time.sleep, 0.05))])
        words.append("after")
        assert copied() == ["before"]


def bored_volume(cut):
    import cadquery as cq

    block, hole = cq.Solid.makeBox(4, 4, 4), cq.Solid.makeBox(2, 2, 9, (1, 1, -1))
    return cut(block, [hole]).Volume()


@forks
def test_a_boolean_in_a_fork_does_not_wait_for_threads_that_cadquery_started_before():
    from gearcad.solids.booleans import cut

    bored_volume(lambda block, tools: block.cut(*tools))
    with Forks(2, partial(signal.alarm, 30)) as pool:  # which ends the first fork if it hangs
        assert pool.submit(partial(bored_volume, cut))() == pytest.approx(48)


def test_a_library_that_a_fork_leaves_out_is_imported_if_it_is_used(monkeypatch):
    monkeypatch.setitem(sys.modules, "colorsys", deferred._Deferred("colorsys"))
    from colorsys import rgb_to_hsv

    assert rgb_to_hsv(1, 0, 0) == (0, 1, 1)


def test_a_build_beside_another_thread_does_not_fork(monkeypatch, tmp_path):
    monkeypatch.setattr(building.os, "fork", None, raising=False)
    with ThreadPoolExecutor(1) as threads, pytest.raises(gearcad.InputError, match="teeth"):
        threads.submit(gearcad.build, {"gear": {"teeth": 0}}, tmp_path, jobs=2).result()
