"""Empties the outbox, a few calls at a time for each endpoint."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from functools import partial

from grader.store import deliveries
from grader.store.database import UNAVAILABLE, Database
from grader.store.deliveries import Attempt, Job, Sort, State
from worker.outgoing.calls import Caller, CallFailed, ForbiddenAddress
from worker.outgoing.scores import ScoreSender
from worker.outgoing.webhooks import Describe, send_webhook

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.5
_AT_ONCE = 24
_AT_ONCE_EACH = 3  # so that a slow endpoint holds up its own deliveries only
# A call costs the server as much as five submissions do, and can wait better than a student can.
_RUSH_PAUSE_SECONDS = 0.2


class Courier:
    def __init__(
        self, database: Database, caller: Caller, describe: Describe, is_rush: Callable[[], bool]
    ) -> None:
        self._is_rush = is_rush
        self._database = database
        self._senders: dict[Sort, Callable[[Job], Attempt]] = {
            "webhook": partial(send_webhook, database, caller, describe),
            "score": ScoreSender(database, caller).send,
        }
        self._under_way: Counter[str] = Counter()
        self._changed = threading.Condition()
        self._stopping = False
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """A call that outlasts the wait is made again when its lease ends."""
        with self._changed:
            self._stopping = True
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._under_way.total(), 3)
        self._thread.join()

    def _run(self) -> None:
        while not self._stopping:
            if self._is_rush():
                time.sleep(_RUSH_PAUSE_SECONDS)
            job = self._next()
            with self._changed:
                if job:
                    self._under_way[job.endpoint] += 1
                    threading.Thread(target=self._deliver, args=(job,), daemon=True).start()
                elif not self._stopping:
                    self._changed.wait(_POLL_SECONDS)

    def _next(self) -> Job | None:
        with self._changed:
            if self._under_way.total() >= _AT_ONCE:
                return None
            busy = [endpoint for endpoint, count in self._under_way.items() if count >= _AT_ONCE_EACH]
        try:
            return deliveries.lease(self._database, busy)
        except UNAVAILABLE:
            return None  # grading logs the outage
        except Exception:
            log.exception("deliveries are held up")
            return None

    def _deliver(self, job: Job) -> None:
        try:
            attempt = self._attempt(job)
            if attempt.state in (State.PENDING, State.REFUSED):
                log.warning("not delivered: delivery=%s try=%d", job.id, job.tries)
            deliveries.settle(self._database, job, attempt)
        except UNAVAILABLE as error:
            log.warning("outcome not stored, to be sent again: delivery=%s: %s", job.id, error)
        finally:
            with self._changed:
                self._under_way -= Counter([job.endpoint])
                self._changed.notify_all()

    def _attempt(self, job: Job) -> Attempt:
        try:
            return self._senders[job.sort](job)
        except ForbiddenAddress as error:
            return Attempt(State.REFUSED, str(error))
        except CallFailed as error:
            return Attempt(State.PENDING, str(error))
        except Exception:
            log.exception("sending failed: delivery=%s", job.id)
            return Attempt(State.PENDING, "a fault of the grader, which is in its log")
