"""How long a new submission waits for its result, with and without a regrade going on."""

import asyncio
import time
from collections.abc import Iterator
from itertools import islice

from benchmarks.service import classroom
from benchmarks.service.installation import COURSE, Installation
from benchmarks.service.load import paced, spread

RATE = 10


def rows(installation: Installation, seconds: int) -> Iterator[str]:
    regraded, *others = classroom.SLUGS
    answers = classroom.answers(tuple(others))

    def latencies() -> list[float]:
        chosen = islice(answers, RATE * seconds)
        posts = [installation.submission(answer, "newcomer", "Prefer: wait=60\r\n") for answer in chosen]
        return asyncio.run(paced(installation.port, posts, 201, RATE))

    yield f"submission to result, {RATE} a second, alone: {spread(latencies())}"
    start = time.perf_counter()
    size = (
        installation.admin.post(f"{COURSE}/exercises/{regraded}/regrade").raise_for_status().json()["queued"]
    )
    during = latencies()
    left = installation.count("queued", "running")
    yield f"    during a regrade of {size:,} ({left:,} left at the end): {spread(during)}"
    installation.drain()
    yield f"    the regrade took {time.perf_counter() - start:.1f} s"
