"""How soon `grader check` answers."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import grader
from benchmarks.timing import Row

EXAMPLES = Path(__file__).parents[1] / "examples"


def wall_time(command: list[str], answer: str, environment: dict[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, input=answer.encode(), env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its byte code, whatever this shell says.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        times = {}
        for path in sorted(EXAMPLES.glob("*.yaml")):
            command = [sys.executable, "-m", "grader.cli", "check", str(path), "-"]
            answer = grader.solve(grader.load_exercise(path))
            times[path.stem] = min(wall_time(command, answer, environment) for _ in range(3))
    ordered = sorted(times, key=times.__getitem__)
    yield Row("grader check, median example (target: under 500 ms)", times[ordered[len(ordered) // 2]])
    yield Row(f"grader check, slowest example: {ordered[-1]}", times[ordered[-1]])
