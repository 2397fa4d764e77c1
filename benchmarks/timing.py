"""Timing, and the lines of a benchmark's report."""

import time
from collections.abc import Callable
from typing import NamedTuple


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The least processor time of several runs, which other load on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def outcome(met: bool) -> str:
    return "met" if met else "MISSED"


class Row(NamedTuple):
    name: str
    ours: float  # seconds
    peer: float | None = None
    wanted: float | None = 1  # how many times as fast as the peer

    def __str__(self) -> str:
        line = f"{self.name:<64}{1000 * self.ours:>10.3f} ms"
        if self.peer is None:
            return line
        ratio = self.peer / self.ours
        line += f"   peer {1000 * self.peer:>9.3f} ms   {ratio:>5.1f}x"
        return (
            line
            if self.wanted is None
            else f"{line}   target {self.wanted:g}x {outcome(ratio >= self.wanted)}"
        )
