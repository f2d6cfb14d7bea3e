"""A process that does job after job, so that it loads the CAD kernel only once.

Jobs come pickled on standard input, and outcomes go back on standard output. It ends when its
input does, so also when its parent is killed.
"""

import gc
import os
import pickle
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from gearcad.batch.jobs import do


def serve(scratch: Path) -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # The kernel prints to standard output, and would garble the replies.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    tempfile.tempdir = str(scratch)
    try:
        with suppress(EOFError, BrokenPipeError):
            while True:
                job = pickle.load(sys.stdin.buffer)
                with tempfile.TemporaryDirectory() as temporary:
                    outcome = do(job, Path(temporary, "build"))
                pickle.dump(outcome, replies)
                replies.flush()
                if not gc.get_freeze_count():
                    gc.collect()
                    gc.freeze()  # the libraries just loaded need never be searched for garbage
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
