"""Requests that arrive together share one visit to the database, which costs more than each row does."""

import asyncio
import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from fastapi.concurrency import run_in_threadpool

Asked = TypeVar("Asked")
Given = TypeVar("Given")

MOST = 50  # in one batch
# A batch that takes longer may be waiting for a lock, and the next goes ahead beside it.
_PATIENCE_SECONDS = 0.1
# So many requests within so long are a rush.
_RUSH_SIZE, _RUSH_SECONDS = 16, 0.25


class Batcher(Generic[Asked, Given]):
    """Runs `work` in a thread on all that was asked since it last started. A lone request waits for nothing.

    `work` gives a value or an error for each item, in order. If it raises, every item gets that error.
    """

    def __init__(self, work: Callable[[Sequence[Asked]], Sequence[Given | Exception]]) -> None:
        self._work = work
        self._waiting: list[tuple[Asked, asyncio.Future[Given | Exception]]] = []
        self._driver: asyncio.Task[None] | None = None
        self._running: set[asyncio.Task[None]] = set()
        self._arrivals = deque([-math.inf] * _RUSH_SIZE, maxlen=_RUSH_SIZE)

    async def __call__(self, item: Asked) -> Given:
        reply: asyncio.Future[Given | Exception] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, reply))
        self._arrivals.append(time.monotonic())
        if self._driver is None or self._driver.done():
            self._driver = asyncio.create_task(self._drive())
        if isinstance(given := await reply, Exception):
            raise given
        return given

    def is_rush(self) -> bool:
        """For any thread."""
        return time.monotonic() - self._arrivals[0] < _RUSH_SECONDS

    async def _drive(self) -> None:
        while batch := self._waiting[:MOST]:
            del self._waiting[:MOST]
            task = asyncio.create_task(self._run(batch))
            self._running.add(task)
            task.add_done_callback(self._running.discard)
            await asyncio.wait([task], timeout=_PATIENCE_SECONDS)

    async def _run(self, batch: list[tuple[Asked, asyncio.Future[Given | Exception]]]) -> None:
        try:
            given = await run_in_threadpool(self._work, [item for item, _ in batch])
        except Exception as error:
            given = [error] * len(batch)
        for (_, reply), each in zip(batch, given, strict=True):
            if not reply.cancelled():
                reply.set_result(each)
