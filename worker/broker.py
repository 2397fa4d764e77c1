"""The sending side of Redis. Every call gives up within seconds; the sweeper makes up for losses."""

import logging
import queue
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import redis
from celery import Celery
from kombu.exceptions import OperationalError

from grader.store.jobs import BUNDLE_SIZE

log = logging.getLogger(__name__)

TASK = "grader.grade"
NEW_QUEUE = "grader.new"
REGRADE_QUEUE = "grader.regrade"
BROKER_UNAVAILABLE = (redis.RedisError, OperationalError)
# A queue is only topped up to this length. In a longer one, a missing message cannot be told from a
# waiting one, and publishing again would flood it.
QUEUE_WINDOW = 100
# Behind this many messages, as in a rush, submissions are sent in bundles.
LONG_QUEUE = 4

# A bundle is sent once nothing has come for this long: its senders may all be waiting for their results.
_GAP_SECONDS = 0.012
_TIMEOUTS = {"socket_timeout": 1, "socket_connect_timeout": 1}


class Broker:
    def __init__(self, url: str) -> None:
        self._app = Celery(broker=url, set_as_current=False)
        self._app.conf.update(
            broker_transport_options=_TIMEOUTS | {"max_retries": 0}, task_publish_retry=False
        )
        self._redis = redis.Redis(connection_pool=redis.ConnectionPool.from_url(url, **_TIMEOUTS))

    def publish(self, queue_name: str, submission_ids: Iterable[str]) -> None:
        for submission_id in submission_ids:
            self.publish_bundle(queue_name, [submission_id])

    def publish_bundle(self, queue_name: str, submission_ids: Sequence[str]) -> None:
        self._app.send_task(TASK, tuple(submission_ids), queue=queue_name, ignore_result=True)

    def length(self, queue_name: str) -> int:
        return self._redis.llen(queue_name)


class Publisher:
    """Publishes from a thread of its own, so that no request ever waits for Redis."""

    def __init__(self, url: str, is_rush: Callable[[], bool]) -> None:
        self._is_rush = is_rush
        self._broker = Broker(url)
        self._waiting: queue.Queue[str | None] = queue.Queue(maxsize=10_000)
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def announce(self, submission_id: str) -> None:
        with suppress(queue.Full):
            self._waiting.put_nowait(submission_id)

    def healthy(self) -> bool:
        try:
            self._broker.length(NEW_QUEUE)
        except redis.RedisError:
            return False
        return True

    def stop(self) -> None:
        with suppress(queue.Full):
            self._waiting.put_nowait(None)
        self._thread.join(timeout=3)

    def _run(self) -> None:
        while first := self._waiting.get():
            bundle = [first]
            try:
                if self._is_rush() or self._broker.length(NEW_QUEUE) >= LONG_QUEUE:
                    bundle += self._gather()
                self._broker.publish_bundle(NEW_QUEUE, bundle)
            except Exception as error:
                for submission_id in bundle:
                    log.warning("not published, left to the sweeper: submission=%s: %s", submission_id, error)

    def _gather(self) -> list[str]:
        others: list[str] = []
        with suppress(queue.Empty, queue.Full):
            while len(others) < BUNDLE_SIZE - 1:
                submission_id = self._waiting.get(timeout=_GAP_SECONDS)
                if submission_id is None:
                    self._waiting.put_nowait(None)
                    break
                others.append(submission_id)
        return others
