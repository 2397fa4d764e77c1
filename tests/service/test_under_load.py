"""What keeps the service fast behind a long queue must lose nothing."""

import time

import psycopg
import pytest
import sqlalchemy as sa

import grader
from grader.store import intake, jobs, tables
from grader.store.access import ADMIN
from grader.store.answers import StoredAnswer
from grader.store.courses import Course, put_course
from grader.store.exercises import put_exercise
from grader.store.submissions import get_submission, still_pending
from grader.store.versions import Version
from tests.service.harness import RIGHT, SUFFIX
from tests.service.servers import eventually
from worker.broker import LONG_QUEUE, NEW_QUEUE, Broker, Publisher
from worker.job import BUNDLE_SECONDS

pytestmark = pytest.mark.parametrize("site", ["celery"], indirect=True)


def stored(database, answers):
    """Submissions that the sweeper leaves alone, so that only the test's messages can get them graded."""
    put_course(database, ADMIN, Course("c", "Compilers"))
    put_exercise(database, ADMIN, "c", "x", Version.of(grader.load_exercise(SUFFIX)))
    entries = (intake.Entry("ada", StoredAnswer.of(answer), tables.now()) for answer in answers)
    ids = [intake.submit(database, ADMIN, "c", "x", entry)[0].id for entry in entries]
    with database.write() as connection:
        connection.execute(tables.submissions.update().values(offered_at=tables.now() + 100 * jobs.LEASE))
    return ids


@pytest.mark.parametrize(("is_rush", "alone"), [(False, LONG_QUEUE), (True, 0)])
def test_submissions_share_a_message_only_in_a_rush_or_behind_a_long_queue(site, is_rush, alone):
    publisher = Publisher(site.redis.url, lambda: is_rush)
    for number in range(alone + 2 * jobs.BUNDLE_SIZE + 1):
        publisher.announce(f"id-{number}")
    publisher.start()
    eventually(lambda: site.redis.client.llen(NEW_QUEUE) >= alone + 3, "the messages")
    publisher.stop()
    messages = site.redis.client.lrange(NEW_QUEUE, 0, -1)[::-1]
    assert [each.count(b"'id-") for each in messages] == [*alone * [1], *2 * [jobs.BUNDLE_SIZE], 1]


def test_a_slow_or_fatal_answer_costs_the_rest_of_its_message_nothing(site, database, gate):
    ids = stored(database, [gate.answer(), RIGHT, RIGHT, RIGHT, "!die", RIGHT])
    broker = Broker(site.redis.url)
    broker.publish_bundle(NEW_QUEUE, ids[:3])
    broker.publish_bundle(NEW_QUEUE, ids[3:])
    site.worker()
    gate.reached()
    time.sleep(BUNDLE_SECONDS)
    gate.open()
    eventually(lambda: not still_pending(database, ids), "every result")
    assert [get_submission(database, ADMIN, each).status for each in ids] == [
        *4 * ["graded"],
        "failed",
        "graded",
    ]
    with database.read() as connection:
        tries = connection.scalars(sa.select(tables.submissions.c.tries).order_by("seq")).all()
    assert tries == [1, 1, 1, 1, jobs.MAX_TRIES, 1]


def test_a_connection_that_the_server_closed_is_replaced_unseen(site, database):
    whose = sa.select(sa.func.pg_backend_pid())
    with database.read() as connection:
        first = connection.scalar(whose)
    with psycopg.connect(site.values["database_url"]) as other:
        other.execute("SELECT pg_terminate_backend(%s, 60000)", [first])
    with database.write() as connection:
        assert connection.scalar(whose) != first


def test_a_claim_finds_its_row_by_key_when_the_statistics_know_of_no_queue(site, database):
    [wanted, *_] = stored(database, 300 * [RIGHT])
    with database.write() as connection:
        connection.execute(tables.submissions.update().values(status="graded"))
    with database.read() as connection:
        connection.exec_driver_sql("VACUUM ANALYZE")
    sent = []
    sa.event.listen(database.engine, "before_cursor_execute", lambda *call: sent.append(call[2:4]))
    jobs.claim(database, "owner", [wanted])
    [(statement, values)] = sent
    with database.read() as connection:
        plan = connection.exec_driver_sql(f"EXPLAIN {statement}", values).scalars().all()
    assert "uq_submissions_id" in " ".join(plan)
