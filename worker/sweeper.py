"""Publishes what has no message: lost submissions, ended leases and regrades."""

import logging
import threading
from functools import cache

from grader.settings import Settings
from grader.store import jobs
from grader.store.database import UNAVAILABLE, Database
from worker.broker import BROKER_UNAVAILABLE, NEW_QUEUE, QUEUE_WINDOW, REGRADE_QUEUE, Broker
from worker.child import Child, ChildFailed

log = logging.getLogger(__name__)


def sweep(database: Database, broker: Broker) -> bool:
    """One round. True if more may be waiting than there was room for."""
    jobs.release_expired(database)
    more = False
    for name in (NEW_QUEUE, REGRADE_QUEUE):
        room = max(QUEUE_WINDOW - broker.length(name), 0)
        ids = jobs.offer(database, regrade=name == REGRADE_QUEUE, limit=room) if room else []
        broker.publish(name, ids)
        more |= len(ids) == room
    return more


class Sweeper:
    """Sweeps in a process of its own: Celery's main process forks, so it must hold no connection."""

    def __init__(self, settings: Settings, broker_url: str) -> None:
        self._arguments = settings, broker_url
        self._child = Child(settings.process_memory_mb, preload=__name__)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()

    def _run(self) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            try:
                pause = 0.2 if self._child.call(_sweep_in_child, *self._arguments) else 1
            except (ChildFailed, OSError) as error:
                log.error("sweep failed: %s", error)
                pause = 2
        self._child.stop()


@cache
def _connect(settings: Settings, broker_url: str) -> tuple[Database, Broker]:
    return Database(settings), Broker(broker_url)


def _sweep_in_child(settings: Settings, broker_url: str) -> bool:
    try:
        return sweep(*_connect(settings, broker_url))
    except (*UNAVAILABLE, *BROKER_UNAVAILABLE) as error:
        # An outage is no reason to replace this process.
        log.warning("sweep put off: %s", error)
        return False
