"""The schema, claims, leases and the sweeper, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import grader
from grader.store import intake, jobs, regrades, tables
from grader.store.access import ADMIN
from grader.store.answers import StoredAnswer
from grader.store.courses import Course, put_course
from grader.store.exercises import put_exercise
from grader.store.results import Graded, finish
from grader.store.submissions import get_submission
from grader.store.versions import Version
from tests.service.harness import RIGHT, SUFFIX, grade_now
from worker.broker import NEW_QUEUE, REGRADE_QUEUE, Broker
from worker.grading import grade_answer
from worker.sweeper import QUEUE_WINDOW, sweep

ANSWER = StoredAnswer.of(RIGHT)


@pytest.fixture
def version(database):
    version = Version.of(grader.load_exercise(SUFFIX))
    put_course(database, ADMIN, Course("c", "Compilers"))
    put_exercise(database, ADMIN, "c", "x", version)
    return version


def submit(database):
    return intake.submit(database, ADMIN, "c", "x", intake.Entry("ada", ANSWER, tables.now()))[0].id


def age(database, column):
    with database.write() as connection:
        connection.execute(tables.submissions.update().values({column: tables.now() - timedelta(hours=1)}))


def count_results(database):
    with database.read() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(tables.results))


def test_the_migrations_match_the_tables(database):
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_duplicate_deliveries_store_one_result(database, version):
    submission = submit(database)
    with ThreadPoolExecutor(8) as threads:
        ran = list(threads.map(lambda _: grade_now(database, submission), range(8)))
    assert (sum(ran), count_results(database)) == (1, 1)


def test_a_claim_that_lost_its_lease_cannot_write(database, version):
    submission, outcome = submit(database), grade_answer(version.definition, ANSWER)
    [slow] = jobs.claim(database, "slow", [submission])
    assert jobs.release_expired(database) == 0
    age(database, "lease_until")
    assert jobs.release_expired(database) == 1
    [fresh] = jobs.claim(database, "fresh", [submission])
    jobs.release(database, "slow", submission)
    jobs.hand_back(database, "slow", [submission])
    assert [len(finish(database, [Graded(claim, outcome)])) for claim in (slow, fresh, fresh)] == [0, 1, 0]
    assert count_results(database) == 1


def test_leases_that_keep_running_out_end_in_failure_which_a_regrade_retries(database, version):
    submission = submit(database)
    for _ in range(jobs.MAX_TRIES):
        assert jobs.claim(database, "doomed", [submission])
        age(database, "lease_until")
        jobs.release_expired(database)
    assert get_submission(database, ADMIN, submission).status == "failed"
    regrades.start_regrade(database, ADMIN, "c", "x")
    assert grade_now(database)
    assert get_submission(database, ADMIN, submission).status == "graded"


def test_a_regrade_overtakes_a_running_job_and_yields_to_new_submissions(database, version):
    old, running = submit(database), submit(database)
    grade_now(database, old)
    [stale] = jobs.claim(database, "stale", [running])
    put_exercise(database, ADMIN, "c", "x", Version.of(grader.load_exercise(SUFFIX | {"points": 2})))
    regrades.start_regrade(database, ADMIN, "c", "x")
    new = submit(database)
    assert not finish(database, [Graded(stale, grade_answer(version.definition, ANSWER))])
    claims = [*jobs.claim_next(database, "next", 1), *jobs.claim_next(database, "next", 5)]
    assert [(each.submission_id, each.version) for each in claims] == [(running, 2), (new, 2), (old, 2)]


@pytest.mark.parametrize("site", ["celery"], indirect=True)
def test_the_sweeper_refills_a_lost_queue_without_flooding_a_long_one(site, database, version):
    broker = Broker(site.redis.url)
    for _ in range(QUEUE_WINDOW + 20):
        submit(database)
    for _ in range(3):
        age(database, "offered_at")
        assert sweep(database, broker)
        assert (broker.length(NEW_QUEUE), broker.length(REGRADE_QUEUE)) == (QUEUE_WINDOW, 0)
