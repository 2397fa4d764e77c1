"""Put on the PYTHONPATH of the processes under test, so that chosen answers crash or stall the grader."""

import os
import signal
import sys
import time
from pathlib import Path


def install():
    from grader.kinds import grading

    assess = grading.assess

    def sabotaged(exercise, answer):
        if answer == "!die":
            os.kill(os.getpid(), signal.SIGKILL)
        if answer == "!raise":
            raise RuntimeError("a bug in the grader")
        if answer == "!hog":
            bytearray(4 << 30)
        if isinstance(answer, str) and answer.startswith("!hold "):
            order, answer = answer.split("\n", 1)
            gate = Path(order.removeprefix("!hold "))
            (gate / f"{os.getpid()}.held").touch()
            while not (gate / "open").exists():
                time.sleep(0.02)
        return assess(exercise, answer)

    grading.assess = sabotaged


if not any("resource_tracker" in argument for argument in sys.orig_argv):
    install()
