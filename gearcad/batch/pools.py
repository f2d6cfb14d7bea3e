"""Where jobs run: on this machine's cores, or on a dask.distributed cluster."""

import logging
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from gearcad.batch.crew import Crew
from gearcad.batch.jobs import Job, Outcome
from gearengine.errors import InputError

CONNECT_SECONDS = 10
SECONDS_WITHOUT_WORKERS = 300
"""Long enough for a queue system to start the first worker, or to replace the last."""

_CREW_OF_THIS_NODE = Crew()


@dataclass(frozen=True)
class Pool:
    """`places` tells how many jobs can run at once just now."""

    submit: Callable[[Job], "Future[Outcome]"]
    places: Callable[[], int]


def cores() -> int:
    """Those that this process may use."""
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return len(usable) or os.cpu_count() or 1


@contextmanager
def local_pool(size: int, timeout: float) -> Iterator[Pool]:
    crew = Crew()
    with ThreadPoolExecutor(size) as threads:
        try:
            yield Pool(lambda job: threads.submit(crew.do, job, timeout), lambda: size)
        finally:
            crew.stop()


@contextmanager
def cluster_pool(address: str, timeout: float, notify: Callable[[str], None]) -> Iterator[Pool]:
    """Each dask thread hands its jobs to a worker process, so a crash spares the dask worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs dask.distributed, of the extra `cluster`: pip install distributed"
        ) from None
    # What goes wrong is told once, in our own words, and not also as logged tracebacks.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"--scheduler {address}: no dask scheduler answers ({error})") from None
    asked, staffed, threads = float("-inf"), time.monotonic(), -1

    def places() -> int:
        nonlocal asked, staffed, threads
        if time.monotonic() - asked < 1:
            return threads
        try:
            if client.status != "running":
                raise ConnectionError(client.status)
            before, threads = threads, sum(client.nthreads().values())
        except (OSError, AttributeError, RuntimeError):
            raise InputError(f"lost the scheduler at {address}; run again to resume") from None
        asked = time.monotonic()
        if threads:
            staffed = asked
        elif asked - staffed > SECONDS_WITHOUT_WORKERS:
            raise InputError(f"the scheduler at {address} has no workers; run again to resume")
        elif before:
            notify(f"waiting for workers to join {address}")
        return threads

    executor = client.get_executor(pure=False)

    def submit(job: Job) -> "Future[Outcome]":
        try:
            return executor.submit(_do_on_node, job, timeout)
        except Exception:  # dask raises a bare Exception once it has no connection.
            raise InputError(f"lost the scheduler at {address}; run again to resume") from None

    try:
        yield Pool(submit, places)
    finally:
        if client.status == "running":
            with suppress(Exception):
                client.run(_dismiss_on_node, on_error="ignore", callback_timeout=CONNECT_SECONDS)
        with suppress(Exception):
            client.close()


def _do_on_node(job: Job, timeout: float) -> Outcome:
    return _CREW_OF_THIS_NODE.do(job, timeout)


def _dismiss_on_node() -> None:
    _CREW_OF_THIS_NODE.dismiss_idle()
