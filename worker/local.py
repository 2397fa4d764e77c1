"""Grading without a broker: the table is the queue, and each thread drives one child process."""

import logging
import threading
import uuid
from collections.abc import Callable
from datetime import timedelta

from grader.settings import Settings
from grader.store import jobs
from grader.store.database import UNAVAILABLE, Database
from grader.store.tables import now
from worker.child import Child
from worker.grading import grade_answer
from worker.job import run_job

log = logging.getLogger(__name__)

# How soon work is found that nobody announced: regrades, other servers' submissions, ended leases.
_POLL_SECONDS = 0.5
_LONG_WAIT = timedelta(seconds=0.1)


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
        last: list[jobs.Claim] = []

        def step() -> None:
            last[:] = self._grade_next(child, jobs.BUNDLE_SIZE if last and _is_behind(last[-1]) else 1)

        self._repeat(step)
        child.stop()

    def _grade_next(self, child: Child, most: int) -> list[jobs.Claim]:
        # Before the claim, so that a child that cannot start costs no submission a try.
        child.start()
        self._wanted.clear()
        owner = uuid.uuid4().hex
        if claims := jobs.claim_next(self._database, owner, most):
            run_job(self._database, owner, claims, lambda *job: child.call(grade_answer, *job))
            self._on_progress()
        else:
            self._wanted.wait(_POLL_SECONDS)
        return claims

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


def _is_behind(claim: jobs.Claim) -> bool:
    """Whether a bundle should come next. Regrades must not hold others up, nor retries share one fate."""
    return not claim.regrade and claim.tries == 1 and now() - claim.submitted_at > _LONG_WAIT
