"""Grading without a broker: the table is the queue, and each thread drives one child process."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from grader.settings import Settings
from grader.store import jobs
from grader.store.database import UNAVAILABLE, Database
from worker.child import Child
from worker.grading import grade_answer
from worker.job import run_job

log = logging.getLogger(__name__)

# How soon work is found that nobody announced: regrades, other servers' submissions, ended leases.
_POLL_SECONDS = 0.5


class LocalPool:
    def __init__(self, settings: Settings, database: Database, on_progress: Callable[[], None]) -> None:
        self._database = database
        self._on_progress = on_progress
        self._wanted = threading.Event()
        self._stopping = threading.Event()
        children = [Child(settings.process_memory_mb) for _ in range(settings.processes)]
        self._threads = [threading.Thread(target=self._work, args=(each,), daemon=True) for each in children]
        self._threads.append(threading.Thread(target=self._repeat, args=(self._sweep,), daemon=True))

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def announce(self, submission_id: str) -> None:
        self._wanted.set()

    def healthy(self) -> bool:
        return all(thread.is_alive() for thread in self._threads)

    def stop(self) -> None:
        """Lets running jobs finish. Queued ones stay in the table for the next start."""
        self._stopping.set()
        self._wanted.set()
        for thread in self._threads:
            thread.join()

    def _work(self, child: Child) -> None:
        self._repeat(partial(self._grade_next, child))
        child.stop()

    def _grade_next(self, child: Child) -> None:
        # Before the claim, so that a child that cannot start costs no submission a try.
        child.start()
        self._wanted.clear()
        if run_job(self._database, grade=lambda *job: child.call(grade_answer, *job)):
            self._on_progress()
        else:
            self._wanted.wait(_POLL_SECONDS)

    def _sweep(self) -> None:
        jobs.release_expired(self._database)
        self._stopping.wait(_POLL_SECONDS)

    def _repeat(self, step: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                step()
                continue
            except UNAVAILABLE as error:
                log.warning("database unavailable: %s", error)
            except Exception:
                log.exception("grading is held up")
            self._stopping.wait(1)
