"""The service's benchmarks, in an order that lets each use what the last one stored."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.service import checking, reading, regrading, reporting
from benchmarks.service.classroom import SLUGS
from benchmarks.service.installation import baseline, service
from benchmarks.service.memory import MemoryWatch
from benchmarks.service.rush import rush
from tests.service.servers import run_postgres


class Scale(NamedTuple):
    rush: int
    regrade: int
    stored: int
    seconds: int


FULL = Scale(rush=5000, regrade=10_000, stored=200_000, seconds=15)
QUICK = Scale(rush=500, regrade=1500, stored=20_000, seconds=3)
STEADY = 40  # submissions a second, too few to share any work


def rush_rows(scale: Scale) -> Iterator[str]:
    with run_postgres(fsync=True) as postgres:
        for workers, name in ((1, "one worker"), (2, "two workers")):
            with baseline(postgres, workers) as installation:
                bare = rush(installation, scale.rush)
            yield from bare.rows(f"baseline’s rush, {name}")
            with service(postgres, workers) as installation:
                yield from rush(installation, scale.rush).rows(f"rush, {name}", bare)
        with service(postgres, workers=1) as installation:
            yield from reporting.rows(installation, scale.rush)
        with service(postgres, workers=1) as installation:
            yield from rush(installation, STEADY * scale.seconds, STEADY).rows("a steady flow")
    with service(None) as installation, MemoryWatch(installation) as memory:
        memory.mark("the start")
        yield from rush(installation, scale.rush).rows("rush, embedded")
        memory.mark("the rush")
    yield from memory.rows()


def term_rows(scale: Scale) -> Iterator[str]:
    """One installation through all that a term asks of it."""
    with (
        run_postgres(fsync=True) as postgres,
        service(postgres, workers=1) as installation,
        MemoryWatch(installation) as memory,
    ):
        rush(installation, scale.rush // 5)
        memory.mark("a rush")
        yield from checking.rows(installation, scale.seconds)
        memory.mark("checks")
        reading.fill(installation, SLUGS[:1], scale.regrade)
        yield from regrading.rows(installation, scale.seconds)
        memory.mark("the regrade")
        reading.fill(installation, SLUGS, scale.stored // len(SLUGS))
        yield from reading.rows(installation)
        memory.mark("exports")
        reading.fill(installation, SLUGS[:1], scale.stored, attempts=reading.ATTEMPTS * len(SLUGS))
        yield from reading.rows(installation, f", {scale.stored:,} of them in one exercise")
    yield from memory.rows()
