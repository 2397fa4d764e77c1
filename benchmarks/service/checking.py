"""`check` at a steady rate, alone and beside a student whose answers run into the limits."""

import asyncio
import json
from collections.abc import Iterator
from itertools import count, cycle, islice, takewhile

from benchmarks.service import classroom
from benchmarks.service.installation import COURSE, Installation
from benchmarks.service.load import Post, flood, paced, percentile, spread
from benchmarks.timing import outcome

RATE = 50
TARGET_MS = 50
_STUDENTS = 50
_HEAVY_CONNECTIONS = 4


def _check(answer: classroom.Answer, key: str) -> Post:
    return Post(f"{COURSE}/exercises/{answer.slug}/check", key, {"answer": answer.text})


async def _beside_heavy(port: int, posts: list[Post], key: str) -> tuple[list[float], int]:
    measuring = asyncio.create_task(paced(port, posts, 200, RATE))
    # Each has over a million states once deterministic.
    regexes = (f"(a|b)*a(a|b){{{20 + number}}}" for number in count())
    heavy = (_check(classroom.Answer("heavy", regex), key) for regex in regexes)
    replies: list[bytes] = []
    await flood(
        port, takewhile(lambda _: not measuring.done(), heavy), 200, _HEAVY_CONNECTIONS, replies.append
    )
    if {json.loads(reply)["verdict"] for reply in replies} != {"too_large"}:
        raise AssertionError("the heavy answers must run into a limit")
    return await measuring, len(replies)


def rows(installation: Installation, seconds: int) -> Iterator[str]:
    installation.put("heavy", b"{kind: regex, reference: {regex: (a|b)*abb}}")
    heavy_key, *keys = (installation.key("student", f"student-{number}") for number in range(_STUDENTS + 1))
    posts, port = map(_check, classroom.answers(), cycle(keys)), installation.port
    asyncio.run(flood(port, islice(posts, 100), 200))
    alone = asyncio.run(paced(port, list(islice(posts, RATE * seconds)), 200, RATE))
    beside, heavy = asyncio.run(_beside_heavy(port, list(islice(posts, RATE * seconds)), heavy_key))
    for name, latencies in (("alone", alone), (f"beside {heavy} answers past the limits", beside)):
        met = outcome(1000 * percentile(latencies, 0.95) < TARGET_MS)
        yield f"check, {RATE} a second, {name}: {spread(latencies)}, target {TARGET_MS} ms {met}"
