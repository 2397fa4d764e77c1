"""`python -m benchmarks [NAME...] [--quick]`"""

import argparse
import os
import platform
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import psutil

from benchmarks import grading, growth, regexes, start_up
from benchmarks.service import suite

BENCHMARKS: dict[str, Callable[[suite.Scale], Iterable[object]]] = {
    "regexes": lambda _: regexes.rows(),
    "grading": lambda _: grading.rows(),
    "growth": lambda _: growth.rows(),
    "start_up": lambda _: start_up.rows(),
    "rush": suite.rush_rows,
    "term": suite.term_rows,
}


def machine() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    models = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return (
        f"{next(models, platform.machine())}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}, load {psutil.getloadavg()[0]:.1f}"
    )


def with_noise(rows: Iterable[object]) -> Iterator[str]:
    """Marks a figure that was taken while a virtual machine's host kept the cores from it."""
    start = time.monotonic()
    psutil.cpu_times_percent()
    for row in rows:
        stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
        is_noisy = stolen > 5 and time.monotonic() - start > 1
        yield f"{row}   NOISY: {stolen:.0f}% of the time was stolen" if is_noisy else str(row)
        start = time.monotonic()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="See docs/performance.md.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)} (all)")
    parser.add_argument("--quick", action="store_true", help="about a tenth of the service's load")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in BENCHMARKS]:
        parser.error(f"no benchmark is named {unknown[0]}; choose from {', '.join(BENCHMARKS)}")
    print(machine())
    for name in arguments.names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        for row in with_noise(BENCHMARKS[name](suite.QUICK if arguments.quick else suite.FULL)):
            print(f"  {row}", flush=True)


if __name__ == "__main__":
    main()
