"""Child processes for the heavy work that a request waits for: checking answers, compiling exercises."""

import asyncio
import queue
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, TypeVarTuple
from weakref import WeakValueDictionary

from grader.settings import Settings
from grader.store.access import Actor, Role
from worker.child import Child

Args = TypeVarTuple("Args")
T = TypeVar("T")


class Workbench:
    """No key can take every process: a student's gets one at a time, any other all but one."""

    def __init__(self, settings: Settings) -> None:
        self._size = settings.processes + 1
        self._threads = ThreadPoolExecutor(self._size)
        self._shares: WeakValueDictionary[tuple[str | None, str], asyncio.Semaphore] = WeakValueDictionary()
        # Last in, first out: a process starts only once the warm ones are all busy.
        self._idle: queue.LifoQueue[Child] = queue.LifoQueue()
        for _ in range(self._size):
            self._idle.put(Child(settings.process_memory_mb))

    async def run(self, actor: Actor, function: Callable[[*Args], T], *arguments: *Args) -> T:
        share = asyncio.Semaphore(1 if actor.role is Role.STUDENT else self._size - 1)
        async with self._shares.setdefault((actor.course, actor.student or actor.id), share):
            return await asyncio.wrap_future(self._threads.submit(lambda: self._call(function, *arguments)))

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        while not self._idle.empty():
            self._idle.get().stop()

    def _call(self, function: Callable[[*Args], T], *arguments: *Args) -> T:
        child = self._idle.get()
        try:
            return child.call(function, *arguments)
        finally:
            self._idle.put(child)
