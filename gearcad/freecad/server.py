"""The process that the workbench keeps running. It ends when its standard input does.

A request is a line of JSON with an `action` and its `arguments`. It is answered by any number of
lines with a `step`, and then by one with the `result` or an `error`.
"""

import json
import os
import sys
from importlib.metadata import version

from gearengine.errors import GearError


def serve(workbench_version: str) -> None:
    """Answer requests, if the workbench was installed by this version of gearcad."""
    if workbench_version != version("gearcad"):
        sys.exit(
            f"the workbench is of version {workbench_version}, but gearcad is {version('gearcad')}"
        )
    # The CAD kernel prints to standard output, which would spoil the replies.
    replies = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)

    def send(**reply: object) -> None:
        print(json.dumps(reply), file=replies, flush=True)

    send(step="Loading the CAD kernel")
    from gearcad.freecad.actions import ACTIONS

    for line in sys.stdin.buffer:
        try:
            request = json.loads(line)
            action = ACTIONS[request["action"]]
            send(result=action(lambda step: send(step=step), **request["arguments"]))
        except (GearError, OSError) as error:
            send(error=str(error))
        except Exception as error:
            send(error=f"gearcad itself failed ({type(error).__name__}: {error}); please report it")


if __name__ == "__main__":
    serve(sys.argv[1])
