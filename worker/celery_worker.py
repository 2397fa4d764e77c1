"""`grader worker`: the Celery side."""

import gc
import logging
import os
import socket
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from celery import Celery, Task, signals
from celery.utils.log import get_multiprocessing_logger

from grader.settings import Settings, StartupError
from grader.store import jobs
from grader.store.database import UNAVAILABLE, Database
from grader.store.migrate import migrate
from worker.broker import BROKER_UNAVAILABLE, NEW_QUEUE, REGRADE_QUEUE, TASK, Broker
from worker.child import TIME_LIMIT_SECONDS, limit_memory
from worker.job import run_job
from worker.sweeper import Sweeper

log = logging.getLogger(__name__)


def build_app(settings: Settings) -> Celery:
    app = Celery(broker=settings.broker_url)
    app.conf.update(
        broker_transport_options={
            # New submissions are always taken before regrades.
            "queue_order_strategy": "priority",
            # An acknowledgement that fails to reach Redis holds its prefetch slot for ever, so an outage
            # could leave the worker deaf. None need reach it: the sweeper makes up for lost messages.
            "ack_emulation": False,
        },
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        task_acks_late=True,
        task_ignore_result=True,
        task_retry_on_worker_lost=True,
        task_time_limit=TIME_LIMIT_SECONDS,
        task_default_queue=NEW_QUEUE,
        worker_enable_remote_control=False,
        worker_prefetch_multiplier=1,
        # The database decides who owns a job, so one in progress may outlive the connection.
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )

    @cache
    def database() -> Database:
        # First called in a pool process, hence after the fork.
        return Database(settings)

    @cache
    def broker() -> Broker:
        return Broker(str(settings.broker_url))

    @app.task(name=TASK, bind=True, max_retries=jobs.MAX_TRIES, default_retry_delay=0)
    def grade(task: "Task[Any, None]", *submission_ids: str) -> None:
        owner = str(task.request.id)
        try:
            # Celery retries only when the process died, and keeps the task's id.
            if task.request.retries:
                left = _after_a_death(database(), owner, submission_ids)
            else:
                left = run_job(database(), owner, jobs.claim(database(), owner, submission_ids))
        except UNAVAILABLE as error:
            for submission_id in submission_ids:
                log.warning(
                    "database unavailable, left to the sweeper: submission=%s: %s", submission_id, error
                )
            return
        if left:
            with suppress(*BROKER_UNAVAILABLE):
                broker().publish(NEW_QUEUE, left)

    return app


def _after_a_death(database: Database, owner: str, submission_ids: Sequence[str]) -> Sequence[str]:
    """Tries a lone submission again. Nobody knows which of a bundle is to blame, so those are split up."""
    if len(submission_ids) > 1:
        log.error("a process died on one of these, to be graded one by one: %s", ", ".join(submission_ids))
        jobs.hand_back(database, owner, submission_ids)
        return submission_ids
    if jobs.release(database, owner, submission_ids[0]):
        log.error("grading failed: submission=%s: its process died", submission_ids[0])
    return run_job(database, owner, jobs.claim(database, owner, submission_ids))


def _keep_our_logging(**_: object) -> None:
    """With a receiver, Celery installs no handler of its own; its pool's logger is then led to ours."""
    if pool_log := get_multiprocessing_logger():
        pool_log.propagate = True


def run(settings: Settings) -> int:
    if settings.broker_url is None:
        raise StartupError("GRADER_BROKER_URL is not set; without a broker, `grader serve` grades by itself")
    migrate(settings)
    sweeper = Sweeper(settings, settings.broker_url)
    signals.worker_process_init.connect(lambda **_: limit_memory(settings.process_memory_mb), weak=False)
    signals.setup_logging.connect(_keep_our_logging)
    signals.worker_ready.connect(lambda **_: sweeper.start(), weak=False)
    worker = build_app(settings).Worker(
        hostname=f"grader-{os.getpid()}@{socket.gethostname()}",
        queues=[NEW_QUEUE, REGRADE_QUEUE],
        pool_cls="prefork",
        concurrency=settings.processes,
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
        quiet=True,
    )
    log.info("starting %d grading processes", settings.processes)
    # Collections in the forked processes then skip what they inherit, and its pages stay shared.
    gc.freeze()
    try:
        worker.start()
    finally:
        sweeper.stop()
    return int(worker.exitcode or 0)
