"""`make faults`: one fault at a time, under load, with the real leases and pauses.

The file's name keeps it out of `make test`. A held answer makes sure that a fault meets a job in progress.
"""

import signal
import time

import pytest

from tests.faults.disk import small_disk
from tests.faults.rush import NO_REPLY
from tests.service.servers import eventually
from worker.broker import NEW_QUEUE, Broker

both = pytest.mark.parametrize("setup", ["embedded", "scaled"])


def hold_a_job(rush, gate):
    rush.see()
    rush.hand_in(gate.answer())
    return gate.reached()


@both
def test_a_grading_process_is_killed(setup, request, rush_on, gate):
    rush = rush_on(request.getfixturevalue(setup))
    hold_a_job(rush, gate).kill()
    gate.open()
    rush.see()
    rush.audit()


@both
def test_every_child_is_killed_at_once(setup, request, rush_on, gate):
    """Idle ones and the sweeper too, as when memory runs out."""
    rush = rush_on(request.getfixturevalue(setup))
    hold_a_job(rush, gate)
    for child in (rush.worker or rush.server).process.children():
        child.kill()
    gate.open()
    rush.see()
    rush.audit()


def test_a_whole_worker_is_killed(scaled, rush_on, gate):
    rush = rush_on(scaled)
    hold_a_job(rush, gate)
    rush.worker.kill()
    gate.open()
    rush.see(times=300)
    scaled.worker()
    rush.audit()


@both
def test_the_server_is_killed(setup, request, rush_on, gate):
    rush = rush_on(request.getfixturevalue(setup))
    hold_a_job(rush, gate)
    for _ in range(3):
        rush.server.process.kill()
        gate.open()
        rush.see(NO_REPLY, 8)
        rush.serve()
        rush.see()
    rush.audit(NO_REPLY)


@both
def test_everything_is_stopped_cleanly_and_started_again(setup, request, rush_on):
    site = request.getfixturevalue(setup)
    rush = rush_on(site)
    rush.see()
    stopped = list(site.commands)
    for command in stopped:
        command.process.terminate()
    assert {command.process.wait(60) for command in stopped} == {0}
    assert not any("Traceback" in command.log.read_text() for command in stopped)
    if rush.worker:
        site.worker()
    rush.serve()
    rush.see()
    rush.audit(NO_REPLY)


def test_redis_is_killed_and_loses_its_data(scaled, rush_on):
    rush = rush_on(scaled)
    rush.worker.process.suspend()
    rush.see(times=150)
    assert scaled.redis.client.llen(NEW_QUEUE)
    scaled.redis.kill()
    rush.worker.process.resume()
    rush.see(times=600)
    scaled.redis.start()
    rush.audit()


@pytest.mark.parametrize("then", ["thawed", "replaced"])
def test_redis_freezes(scaled, rush_on, then):
    rush = rush_on(scaled)
    rush.see()
    scaled.redis.process.send_signal(signal.SIGSTOP)
    rush.see(times=600)
    if then == "thawed":
        scaled.redis.process.send_signal(signal.SIGCONT)
    else:
        scaled.redis.kill()
        scaled.redis.start()
    rush.audit()


@pytest.mark.parametrize(
    ("how", "seconds"),
    [(signal.SIGINT, 0), (signal.SIGQUIT, 35)],
    ids=["briefly", "crashed-for-a-whole-lease"],
)
def test_postgresql_restarts(scaled, rush_on, gate, how, seconds):
    rush = rush_on(scaled)
    hold_a_job(rush, gate)
    scaled.postgres.stop(how)
    try:
        gate.open()
        rush.see(503, 8)
        time.sleep(seconds)
    finally:
        scaled.postgres.start()
    rush.audit(503)


def test_every_message_is_delivered_again(scaled, rush_on, gate):
    """While its submission is queued, running or graded, and to two workers."""
    scaled.worker()
    rush = rush_on(scaled)
    hold_a_job(rush, gate)
    broker, repeated = Broker(scaled.redis.url), set()
    for _ in range(100):
        rush.see(times=1)
        fresh = set(rush.acknowledged) - repeated
        broker.publish(NEW_QUEUE, [*fresh, *fresh])
        repeated |= fresh
    gate.open()
    rush.end()
    eventually(lambda: not broker.length(NEW_QUEUE), "the last repeat to be taken")
    rush.audit()


@pytest.mark.parametrize("seconds", [0, 35], ids=["briefly", "for-a-whole-lease"])
def test_the_disk_fills_under_sqlite(embedded, rush_on, gate, seconds):
    with small_disk(embedded.settings.data_dir) as full:
        rush = rush_on(embedded)
        hold_a_job(rush, gate)
        with full(rush.server.process):
            rush.see(503, 8)
            gate.open()
            time.sleep(seconds)
            rush.see(503, 8)
            if embedded.settings.data_dir.is_mount():
                assert rush.course.admin.get("/readyz").status_code == 503
        rush.audit(503)
        assert rush.course.admin.get("/readyz").status_code == 200
