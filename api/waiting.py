"""`Prefer: wait`: one query a round serves every waiting request, and none runs while nobody waits."""

import asyncio
from contextlib import suppress

from grader.store.database import UNAVAILABLE, Database
from grader.store.submissions import still_pending

MAX_WAIT_SECONDS = 60

# Most results come within milliseconds, so rounds start close together and then spread out.
_FIRST_PAUSE = 0.01
_LONGEST_PAUSE = 0.25
_BATCH = 5000


class WaitingRoom:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._loop = asyncio.get_running_loop()
        self._waiting: dict[asyncio.Event, str] = {}
        self._news = asyncio.Event()
        self._pause = _FIRST_PAUSE
        self._watcher: asyncio.Task[None] | None = None
        self._closed = False

    async def wait(self, submission_id: str, seconds: float) -> None:
        """Returns when the submission is graded or has failed, or when the time is up."""
        if self._closed:
            return
        done = asyncio.Event()
        self._waiting[done] = submission_id
        self._hurry()
        if self._watcher is None or self._watcher.done():
            self._watcher = asyncio.create_task(self._watch())
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(done.wait(), min(seconds, MAX_WAIT_SECONDS))
        finally:
            del self._waiting[done]

    def nudge(self) -> None:
        """From any thread: a job has just ended."""
        if self._waiting:
            self._loop.call_soon_threadsafe(self._hurry)

    def close(self) -> None:
        """Lets everyone go, so that waiting requests do not hold up a shutdown."""
        self._closed = True
        for done in self._waiting:
            done.set()

    def _hurry(self) -> None:
        self._pause = _FIRST_PAUSE
        self._news.set()

    async def _watch(self) -> None:
        while self._waiting:
            await asyncio.sleep(_FIRST_PAUSE)
            self._news.clear()
            asked = list(self._waiting.items())
            for start in range(0, len(asked), _BATCH):
                with suppress(*UNAVAILABLE):
                    await self._wake_finished(dict(asked[start : start + _BATCH]))
            with suppress(TimeoutError):
                await asyncio.wait_for(self._news.wait(), self._pause - _FIRST_PAUSE)
            self._pause = min(self._pause * 1.3, _LONGEST_PAUSE)

    async def _wake_finished(self, asked: dict[asyncio.Event, str]) -> None:
        pending = await asyncio.to_thread(still_pending, self._database, set(asked.values()))
        for done, submission_id in asked.items():
            if submission_id not in pending:
                done.set()
