"""Requests that share a visit to the database."""

import asyncio
import threading
from types import SimpleNamespace

from api import batching
from api.batching import MOST, Batcher
from tests.service.servers import PATIENCE


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, PATIENCE))


async def ask(batcher, items):
    return await asyncio.gather(*map(batcher, items), return_exceptions=True)


def test_each_gets_its_own_value_or_error_from_batches_of_bounded_size():
    sizes = []

    def work(items):
        sizes.append(len(items))
        return [KeyError(item) if item == 1 else -item for item in items]

    first, second, *rest = run(ask(Batcher(work), range(MOST + 3)))
    assert (first, type(second), rest) == (0, KeyError, [-item for item in range(2, MOST + 3)])
    assert sorted(sizes) == [3, MOST]


def test_a_batch_that_fails_tells_all_of_its_own_and_no_later_one():
    batcher = Batcher(lambda items: [1 // item for item in items])

    async def both():
        return await ask(batcher, [1, 0]), await ask(batcher, [1])

    failed, later = run(both())
    assert ([type(each) for each in failed], later) == (2 * [ZeroDivisionError], [1])


def test_a_stuck_batch_holds_up_no_other_and_survives_a_caller_who_left():
    started, freed = threading.Event(), threading.Event()

    def work(items):
        if "stuck" in items:
            started.set()
            freed.wait(PATIENCE)
        return items

    async def scene():
        batcher = Batcher(work)
        leaving, staying = (asyncio.create_task(batcher("stuck")) for _ in range(2))
        await asyncio.to_thread(started.wait)
        leaving.cancel()
        overtaking = await batcher("free"), staying.done()
        freed.set()
        return *overtaking, await staying

    assert run(scene()) == ("free", False, "stuck")


def test_a_rush_is_many_requests_in_a_short_while(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(batching, "time", clock)
    batcher, seen = Batcher(list), []
    for count in (3, 30):
        run(ask(batcher, range(count)))
        seen.append(batcher.is_rush())
    clock.monotonic = lambda: 1
    assert [*seen, batcher.is_rush()] == [False, True, False]
