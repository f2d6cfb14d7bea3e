"""Run a build's tasks on other cores, in forks that end when their parent does."""

import gc
import os
import pickle
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from queue import SimpleQueue
from typing import Any, Self, TypeAlias, TypeVar

from threadpoolctl import threadpool_limits

from gearcad.guard import KILL, if_killed
from gearcad.replies import CrashError, receive_reply, send_reply

T = TypeVar("T")

Pending: TypeAlias = Callable[[], T]
"""Waits for a task and returns its result. Raises what the task raises, or `CrashError`."""

THREAD_NAME = "gearcad-fork"
"""Of the threads that wait for the forks' replies."""


def has_other_threads() -> bool:
    """Whether a second thread may be at work. A fork would wait for ever for a lock that it holds.

    Daemons do not count: they serve a progress bar or a notebook, and run no builds.
    """
    others = (one for one in threading.enumerate() if one is not threading.current_thread())
    return any(not (one.daemon or one.name.startswith(THREAD_NAME)) for one in others)


class Forks:
    """`size` forks of this process, which run tasks in the order in which they are submitted.

    They start at once, and share what this process has imported and what `prepare` adds in the
    first of them. Forks are safe only on Linux. Elsewhere, or if `size` is 1, this process runs
    each task when its result is first asked for.
    """

    def __init__(self, size: int, prepare: Callable[[], object] = lambda: None) -> None:
        self.size = size if sys.platform == "linux" else 1
        self._prepare = prepare
        self._idle: SimpleQueue[socket.socket] = SimpleQueue()
        self._threads = ThreadPoolExecutor(self.size, THREAD_NAME)
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        if self.size > 1:
            with ExitStack() as stack:
                # With every core busy, the threads of NumPy's matrix library would only spin.
                stack.enter_context(threadpool_limits(1))
                stack.callback(self._threads.shutdown, wait=False, cancel_futures=True)
                for channel in stack.enter_context(_forked(self.size, self._prepare)):
                    self._idle.put(channel)
                self._stack = stack.pop_all()
        return self

    def __exit__(self, *error: Any) -> None:
        self._stack.__exit__(*error)

    def submit(self, task: Callable[[], T], after: Iterable[Pending[object]] = ()) -> Pending[T]:
        """Queue a task that can be pickled, to be run `after` some that were submitted earlier."""
        if self.size == 1:
            return cache(partial(_run_after, list(after), task))
        # Later, this thread might fill a cached property of the task while another pickles it.
        ask = partial(self._ask, pickle.dumps(task))
        return self._threads.submit(_run_after, list(after), ask).result

    def _ask(self, request: bytes) -> Any:
        crash = CrashError("a worker process died, perhaps for lack of memory")
        channel = self._idle.get()
        try:
            with suppress(OSError):  # the missing reply tells of a dead process
                channel.sendall(request, socket.MSG_NOSIGNAL)
            with channel.makefile("rb") as replies:
                return receive_reply(replies, lambda: crash)
        finally:
            self._idle.put(channel)


def _run_after(earlier: Iterable[Pending[object]], task: Callable[[], T]) -> T:
    for finish in earlier:
        finish()
    return task()


@contextmanager
def _forked(count: int, prepare: Callable[[], object]) -> Iterator[Sequence[socket.socket]]:
    """Start a fork, which prepares and then forks the others. Yields a channel to each.

    They are a process group, so Ctrl-C reaches only the parent, and one signal ends them all.
    """
    with ExitStack() as stack:
        ours, theirs = zip(*(socket.socketpair() for _ in range(count)), strict=True)
        for channel in (*ours, *theirs):
            stack.enter_context(channel).settimeout(None)
        if not (pid := os.fork()):
            try:
                os.setpgid(0, 0)
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
                for channel in ours:
                    channel.close()
                gc.freeze()  # a search for garbage would copy every page that is shared
                with suppress(Exception):  # a task will meet the same error, and report it
                    prepare()
                _serve(theirs)
            finally:
                os._exit(0)
        try:
            os.setpgid(pid, pid)  # here too, as either may come first
            for channel in theirs:
                channel.close()
            with if_killed(KILL, -pid):
                yield ours
        except BaseException:
            with suppress(OSError):
                os.killpg(pid, signal.SIGKILL)
            raise
        finally:
            for channel in ours:
                channel.shutdown(socket.SHUT_RDWR)
            with suppress(OSError):
                os.waitpid(pid, 0)


def _serve(channels: Sequence[socket.socket]) -> None:
    """Run the tasks that come through the first channel, and fork for the others."""
    own, *others = channels
    gc.freeze()
    if others and not os.fork():
        own.close()
        return _serve(others)
    for channel in others:
        channel.close()
    with suppress(EOFError, OSError), own.makefile("rb") as requests, own.makefile("wb") as replies:
        while True:
            send_reply(pickle.load(requests), replies)
    if others:
        os.wait()
    return None
