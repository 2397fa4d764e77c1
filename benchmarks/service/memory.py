"""Each process's resident memory over a run."""

import threading
from collections.abc import Iterator
from typing import Self

from benchmarks.service.installation import Installation
from benchmarks.timing import outcome

TARGET_MEGABYTES = 300


class MemoryWatch:
    def __init__(self, installation: Installation) -> None:
        self._installation = installation
        self._peaks: dict[str, float] = {}
        self._marks: dict[str, dict[str, float]] = {}
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()

    def mark(self, moment: str) -> None:
        self._marks[moment] = self._installation.megabytes()

    def rows(self) -> Iterator[str]:
        yield f"memory in MB, after {' / '.join(self._marks)}:"
        for role, sampled in self._peaks.items():
            sizes = [mark.get(role, 0) for mark in self._marks.values()]
            course, peak = " / ".join(f"{size:.0f}" for size in sizes), max(sampled, *sizes)
            met = outcome(peak < TARGET_MEGABYTES)
            yield f"    {role}: {course}, peak {peak:.0f}, target {TARGET_MEGABYTES} {met}"

    def _watch(self) -> None:
        while not self._stopping.wait(0.5):
            for role, size in self._installation.megabytes().items():
                self._peaks[role] = max(size, self._peaks.get(role, 0))
