"""A pool of worker processes, each a new Python, which end when their parent does.

The CAD kernel holds Python's lock, so threads gain nothing. The standard library's process pool
fails every waiting task when one process dies, cannot stop a single task, and cannot be started
from within a dask worker.
"""

import gc
import itertools
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import IO, Any, NamedTuple, TypeVar

from gearcad.deferred import defer_libraries
from gearcad.guard import KILL, if_killed
from gearcad.replies import CrashError, receive_reply, send_reply

T = TypeVar("T")

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
LONGEST_LOG_LINE = 300

GRACE = 2.0
"""Seconds in which a cancelled task may stop by itself, which spares its worker."""

_replies: IO[bytes]
"""In a worker of a pool, the pipe to its parent."""


class Watch:
    """Hands what a pool's task `tell`s to a listener, in the pool's thread, and can cancel it."""

    def __init__(self, listener: Callable[[Any], object] = lambda message: None) -> None:
        self.listener = listener
        self.cancelled = False
        self._worker: _Worker | None = None
        self._lock = threading.Lock()

    def cancel(self) -> None:
        """Stop the task when it next tells something, or else kill its worker after `GRACE`."""
        self.cancelled = True
        _after(GRACE, self._kill)

    def _follow(self, worker: "_Worker | None") -> None:
        with self._lock:
            self._worker = worker

    def _kill(self) -> None:
        with self._lock:
            if self._worker:
                self._worker.kill()


class _Told(NamedTuple):
    message: object


def tell(message: object) -> None:
    """Send a message from a pool's task to its `Watch`. Raises `CancelledError` if that cancels."""
    send_reply(lambda: _Told(message), _replies)
    if pickle.load(sys.stdin.buffer):
        raise CancelledError


def usable_cores() -> int:
    """How many cores this process may use."""
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return len(usable) or os.cpu_count() or 1


class WorkerPool:
    """Up to `size` long-lived Python processes, of which a crash or a hang costs one task only."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._threads = ThreadPoolExecutor(size)
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    def submit(
        self, task: Callable[[], T], timeout: float, watch: Watch | None = None
    ) -> "Future[T]":
        """Queue a task, to be `run` as soon as fewer than `size` others are."""
        return self._threads.submit(self.run, task, timeout, watch)

    def close_idle(self) -> None:
        """End the workers that have no task."""
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        """End all workers, busy or not, and drop the tasks that wait."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
        self._threads.shutdown(cancel_futures=True)
        self.close_idle()

    def run(self, task: Callable[[], T], timeout: float, watch: Watch | None = None) -> T:
        """Run a task that can be pickled in an idle or a new worker, and return its result.

        Raises what the task raises, `CrashError`, `TimeoutError` after `timeout` seconds, or
        `CancelledError` if its `watch` has stopped it.
        """
        watch = watch or Watch()
        with self._lock:
            if self._closed:
                raise CrashError("stopped")
            while self._idle and not self._idle[-1].alive:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
        try:
            watch._follow(worker)
            return worker.run(task, timeout, watch)
        finally:
            watch._follow(None)
            with self._lock:
                self._busy.remove(worker)
                if worker.alive:
                    self._idle.append(worker)
                else:
                    worker.close()


class _Worker:
    """A new Python that is sent task after task, so that it loads the CAD kernel only once."""

    def __init__(self) -> None:
        self._killed = False
        with ExitStack() as stack:
            scratch = stack.enter_context(
                tempfile.TemporaryDirectory(prefix="gearcad-", ignore_cleanup_errors=True)
            )
            self._log = stack.enter_context(tempfile.TemporaryFile())
            # In a session of its own, Ctrl-C reaches only the parent, which then stops it.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import run_worker; run_worker()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=os.environ | ONE_THREAD | {"TMPDIR": scratch},
                start_new_session=True,
            )
            stack.enter_context(suppress(OSError))  # from closing the pipe to a dead process
            stack.enter_context(self._process)
            stack.callback(self.kill)
            stack.enter_context(if_killed(KILL, self._process.pid, scratch))
            self.close = stack.pop_all().close

    @property
    def alive(self) -> bool:
        return not self._killed and self._process.poll() is None

    def kill(self) -> None:
        self._killed = True
        self._process.kill()

    def run(self, task: Callable[[], T], timeout: float, watch: Watch) -> T:
        if watch.cancelled:
            raise CancelledError
        self._log.seek(0)
        self._log.truncate()
        alarm = _after(timeout, self.kill)
        try:
            reply = self._ask(task, watch)
            while isinstance(reply, _Told):
                try:
                    watch.listener(reply.message)
                except BaseException:
                    self.kill()  # it waits for an answer, and would take the next task for one
                    raise
                reply = self._ask(watch.cancelled, watch)
            return reply
        finally:
            alarm.cancel()

    def _ask(self, request: object, watch: Watch) -> Any:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies  # noqa: PT018
        with suppress(OSError):  # the missing reply tells of a dead process
            requests.write(pickle.dumps(request))
            requests.flush()
        return receive_reply(replies, lambda: self._cause_of_death(watch))

    def _cause_of_death(self, watch: Watch) -> Exception:
        status = self._process.wait()
        if self._killed:
            return CancelledError() if watch.cancelled else TimeoutError()
        cause = (signal.strsignal(-status) if status < 0 else None) or f"status {status}"
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        return CrashError(
            f"{cause}; it last said: {lines[-1][:LONGEST_LOG_LINE]}" if lines else cause
        )


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer


def run_worker() -> None:
    """Run the tasks that come pickled on standard input, and reply on standard output."""
    global _replies
    _replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # The kernel prints to standard output, and would garble the replies.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    defer_libraries()
    gc.set_threshold(50_000)  # most garbage can wait until a task has ended
    with suppress(EOFError, BrokenPipeError):
        for done in itertools.count():
            send_reply(pickle.load(sys.stdin.buffer), _replies)
            gc.collect()
            if not done:
                gc.freeze()  # the libraries just loaded need never be searched for garbage
