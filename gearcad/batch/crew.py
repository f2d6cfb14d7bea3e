"""Long-lived worker processes, of which a crash or a hang costs one job only.

The standard library's process pool fails every waiting job when one process dies, cannot stop a
single job, and cannot be started from within a dask worker.
"""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from gearcad.batch.jobs import Job, Outcome

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
LONGEST_LAST_WORDS = 300


class Worker:
    def __init__(self) -> None:
        self.scratch = Path(tempfile.mkdtemp(prefix="gearcad-worker-"))
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.overdue = False
        # In a session of its own, Ctrl-C reaches only the parent, which then stops it.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "gearcad.batch.worker", str(self.scratch)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            env=os.environ | ONE_THREAD,
            start_new_session=True,
        )

    @property
    def alive(self) -> bool:
        return not self.overdue and self.process.poll() is None

    def do(self, job: Job, timeout: float) -> Outcome:
        jobs, replies = self.process.stdin, self.process.stdout
        assert jobs and replies  # noqa: PT018
        self.log.seek(0)
        self.log.truncate()
        alarm = threading.Timer(timeout, self._give_up)
        alarm.daemon = True
        alarm.start()
        try:
            pickle.dump(job, jobs)
            jobs.flush()
            return pickle.load(replies)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.process.wait()
            if self.overdue:
                return Outcome(f"stopped after {timeout:g} s; --timeout allows more")
            return Outcome(f"the process crashed on this row ({self._cause_of_death()})")
        finally:
            alarm.cancel()

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self.process.stdin, self.process.stdout, self.log):
            with suppress(OSError):
                stream.close()  # type: ignore[union-attr]
        shutil.rmtree(self.scratch, ignore_errors=True)

    def _give_up(self) -> None:
        self.overdue = True
        self.process.kill()

    def _cause_of_death(self) -> str:
        status = self.process.returncode
        cause = (signal.strsignal(-status) if status < 0 else None) or f"status {status}"
        self.log.seek(0)
        lines = self.log.read().decode(errors="replace").strip().splitlines()
        return f"{cause}; it last said: {lines[-1][:LONGEST_LAST_WORDS]}" if lines else cause


class Crew:
    """Has as many workers as threads call `do` at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._stopped = False

    def do(self, job: Job, timeout: float) -> Outcome:
        with self._lock:
            if self._stopped:
                return Outcome("stopped")
            while self._idle and not self._idle[-1].alive:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
        try:
            return worker.do(job, timeout)
        finally:
            with self._lock:
                self._busy.remove(worker)
                if self._stopped or not worker.alive:
                    worker.close()
                else:
                    self._idle.append(worker)

    def dismiss_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def stop(self) -> None:
        """End all workers, busy or not, and take no more jobs."""
        with self._lock:
            self._stopped = True
            for worker in self._busy:
                worker.process.kill()
        self.dismiss_idle()
