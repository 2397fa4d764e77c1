"""Deadline night: distinct submissions as fast as they are taken, until the last one is graded."""

import asyncio
import time
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from benchmarks.service import classroom
from benchmarks.service.installation import Installation
from benchmarks.service.load import flood, paced
from benchmarks.timing import outcome

TARGET = 0.7
_WARM_UP = 200


class Rush(NamedTuple):
    """Rates a second, and each role's processor seconds for one submission."""

    accepted: float
    graded: float
    costs: dict[str, float]

    def rows(self, name: str, baseline: "Rush | None" = None) -> Iterator[str]:
        line = f"{name}: {self.graded:.0f} graded a second ({self.accepted:.0f} accepted)"
        if baseline:
            ratio = self.graded / baseline.graded
            line += f", {ratio:.0%} of the baseline, target {TARGET:.0%} {outcome(ratio >= TARGET)}"
        yield line
        costs = ", ".join(f"{role} {1000 * cost:.2f}" for role, cost in self.costs.items() if cost > 1e-5)
        yield f"    processor ms for each: {1000 * sum(self.costs.values()):.2f} ({costs})"


def rush(installation: Installation, size: int, rate: int | None = None) -> Rush:
    """With a rate, it is a steady flow instead."""
    answers = enumerate(islice(classroom.answers(), _WARM_UP + size))
    posts = [installation.submission(answer, f"student-{number % 499}") for number, answer in answers]
    asyncio.run(flood(installation.port, posts[:_WARM_UP], 202))
    installation.drain()
    before, start = installation.processor_seconds(), time.perf_counter()
    load = installation.port, posts[_WARM_UP:], 202
    asyncio.run(paced(*load, rate) if rate else flood(*load))
    accepted = time.perf_counter() - start
    installation.drain()
    graded = time.perf_counter() - start
    if installation.count("graded") != len(posts):
        raise AssertionError("every submission must be graded")
    after = installation.processor_seconds()
    costs = {role: (seconds - before.get(role, 0)) / size for role, seconds in after.items()}
    return Rush(size / accepted, size / graded, costs)
