"""Run jobs on other cores while this process goes on.

The kernel holds Python's lock, so threads gain nothing, and a fresh process would spend seconds
on imports. A fork has the solids and the imports already; it is safe only on Linux.
"""

import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")


@contextmanager
def beside(lanes: Sequence[Callable[[], T]], *, fork: bool) -> Iterator[Callable[[], list[T]]]:
    """Start each lane in a process of its own, and yield a function that waits for their results.

    Without `fork`, that function runs them itself. What a lane raises is raised there too.
    """
    if not fork or sys.platform != "linux":
        yield lambda: [lane() for lane in lanes]
        return
    context, running = multiprocessing.get_context("fork"), []
    try:
        for lane in lanes:
            receiver, sender = context.Pipe(duplex=False)
            process = context.Process(target=_run, args=(lane, receiver, sender))
            process.start()
            sender.close()
            running.append((process, receiver))
        yield lambda: [_result(receiver) for _, receiver in running]
    finally:
        for process, receiver in running:
            process.kill()
            process.join()
            receiver.close()


def _run(lane: Callable[[], Any], receiver: Any, sender: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the parent reports an interruption
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    receiver.close()  # so that this process ends, not waits, if the parent is gone
    try:
        sender.send((lane(), None))
    except Exception as error:
        sender.send((None, error))


def _result(receiver: Any) -> Any:
    try:
        value, error = receiver.recv()
    except EOFError:
        raise RuntimeError("the CAD kernel crashed while writing or reading a STEP file") from None
    if error:
        raise error
    return value
