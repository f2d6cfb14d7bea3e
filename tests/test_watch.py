"""Following a worker's task, and cancelling it."""

import os
from concurrent.futures import CancelledError
from functools import partial

import pytest

from gearcad import workers
from gearcad.workers import Watch, WorkerPool


@pytest.fixture(scope="module")
def pool():
    pool = WorkerPool(1)
    yield pool
    pool.close()


def task(code):
    return partial(exec, f"import time; from gearcad.workers import tell\n{code}")


def test_messages_arrive_in_order_before_the_result(pool):
    heard = []
    assert pool.run(task("tell('one'); tell((2, 3))"), 60, Watch(heard.append)) is None
    assert heard == ["one", (2, 3)]


def test_a_task_that_tells_is_cancelled_and_keeps_its_worker(pool):
    before, watch = pool.run(os.getpid, 60), Watch(lambda message: watch.cancel())
    with pytest.raises(CancelledError):
        pool.run(task("while True: tell('step')"), 60, watch)
    assert pool.run(os.getpid, 60) == before


def test_a_silent_task_is_cancelled_with_its_worker(pool, monkeypatch):
    monkeypatch.setattr(workers, "GRACE", 0.05)
    before, watch = pool.run(os.getpid, 60), Watch(lambda message: watch.cancel())
    deaf = "try: tell('step')\nexcept Exception: time.sleep(600)"
    with pytest.raises(CancelledError):
        pool.run(task(deaf), 60, watch)
    assert pool.run(os.getpid, 60) != before
