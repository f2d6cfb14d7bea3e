"""Watch processes that are not the test's own children."""

import time

import psutil


def have_ended(processes, seconds=30):
    """Whether all end in time. A zombie has ended: in a container, nothing may ever reap it."""

    def runs(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + seconds
    while (left := list(filter(runs, processes))) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in left:
        process.kill()
    return not left
