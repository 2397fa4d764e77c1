"""Submissions that are claimed and stored together must each end as they would alone, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import sqlalchemy as sa

import grader
from grader.store import deliveries, intake, jobs, regrades, tables, webhooks
from grader.store.access import ADMIN
from grader.store.answers import StoredAnswer
from grader.store.courses import Course, put_course
from grader.store.exercises import put_exercise
from grader.store.integration_tables import deliveries as outbox
from grader.store.personal import erase_student
from grader.store.results import Graded, finish
from grader.store.submissions import still_pending
from grader.store.versions import Version
from tests.service.harness import RIGHT, SUFFIX, UNREADABLE, WRONG, grade_now
from tests.service.servers import eventually
from worker import job
from worker.grading import grade_answer
from worker.local import LocalPool

VERSION = Version.of(grader.load_exercise(SUFFIX))


@pytest.fixture
def exercise_ids(database):
    """The exercise `x` of each of two courses."""
    for course in "cd":
        put_course(database, ADMIN, Course(course, "Compilers"))
    return {course: put_exercise(database, ADMIN, course, "x", VERSION)[0].id for course in "cd"}


pytestmark = pytest.mark.usefixtures("exercise_ids")


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    """Or a busy machine would cut bundles short."""
    monkeypatch.setattr(job, "BUNDLE_SECONDS", 600)


def submit(database, answer=RIGHT, student="ada", course="c", ago=0):
    entry = intake.Entry(student, StoredAnswer.of(answer), tables.now() - timedelta(seconds=ago))
    return intake.submit(database, ADMIN, course, "x", entry)[0].id


def rows(database, table, *columns):
    with database.read() as connection:
        query = sa.select(*table.c[columns]).order_by(*table.primary_key)
        return [tuple(row) for row in connection.execute(query)]


def test_each_gets_its_own_result_traits_and_webhook_call(database):
    endpoint, _ = webhooks.add_webhook(database, ADMIN, "c", "http://127.0.0.1:1/")
    ids = [submit(database, WRONG, "ada"), submit(database, RIGHT, "bob", "d")]
    ids += [submit(database, UNREADABLE, "eve"), submit(database, WRONG, "joe", "d")]
    assert grade_now(database, *reversed(ids)) == 4
    verdicts = ["incorrect", "correct", "invalid", "incorrect"]
    assert rows(database, tables.submissions, "id", "verdict") == list(zip(ids, verdicts, strict=True))
    reports = rows(database, tables.results, "report")
    assert all(f'"verdict": "{verdict}"' in it for verdict, (it,) in zip(verdicts, reports, strict=True))
    assert set(rows(database, tables.traits, "submission_seq", "student")) == {(1, "ada"), (4, "joe")}
    calls = rows(database, outbox, "endpoint", "subject", "student")
    assert calls == [(endpoint.id, ids[0], "ada"), (endpoint.id, ids[2], "eve")]


def test_just_the_scores_of_its_students_at_their_exercises_are_sent_again(database, exercise_ids):
    linked = [(course, student) for course in "cd" for student in ("ada", "bob")]
    with database.write() as connection:
        for course, student in linked:
            row = {"id": course + student, "course": course, "sort": "score", "endpoint": "", "subject": ""}
            whose = {"exercise_id": exercise_ids[course], "student": student, "revision": 0}
            connection.execute(outbox.insert(), row | whose | deliveries.fresh())
    grade_now(database, submit(database, student="ada"), submit(database, student="bob", course="d"))
    assert rows(database, outbox, "id", "revision") == [("cada", 1), ("cbob", 0), ("dada", 0), ("dbob", 1)]


def test_one_lost_claim_keeps_no_other_result_out(database):
    ids = [submit(database) for _ in range(3)]
    claims = jobs.claim(database, "first", ids)
    jobs.release(database, "first", ids[1])
    jobs.claim(database, "second", ids)
    stored = finish(
        database, [Graded(each, grade_answer(VERSION.definition, each.answer)) for each in claims]
    )
    assert [each.claim.submission_id for each in stored] == [ids[0], ids[2]]
    assert rows(database, tables.submissions, "status") == [("graded",), ("running",), ("graded",)]


def test_a_fault_costs_one_submission_a_try_and_the_others_nothing(database):
    ids = [submit(database, answer) for answer in (RIGHT, WRONG, RIGHT)]

    def grade(definition, answer):
        assert answer.value() == RIGHT
        return grade_answer(definition, answer)

    job.run_job(database, "owner", jobs.claim(database, "owner", ids), grade)
    assert rows(database, tables.submissions, "status", "tries") == [
        ("graded", 1),
        ("queued", 1),
        ("graded", 1),
    ]


def test_what_there_was_no_time_for_is_queued_again_with_all_its_tries(database, monkeypatch):
    monkeypatch.setattr(job, "BUNDLE_SECONDS", -1)
    ids = [submit(database) for _ in range(3)]
    assert job.run_job(database, "owner", jobs.claim(database, "owner", ids)) == ids[1:]
    assert rows(database, tables.submissions, "status", "tries") == [
        ("graded", 1),
        ("queued", 0),
        ("queued", 0),
    ]


def test_a_regrade_in_a_bundle_lists_only_its_own_change(database):
    old = submit(database, WRONG)
    grade_now(database, old)
    strict = Version.of(grader.load_exercise(SUFFIX | {"scoring": "all_or_nothing"}))
    put_exercise(database, ADMIN, "c", "x", strict)
    regrades.start_regrade(database, ADMIN, "c", "x")
    assert grade_now(database, old, submit(database, student="bob")) == 2
    [(student, before, after)] = rows(database, tables.regrade_changes, "student", "before", "after")
    assert (student, before > 0, after) == ("ada", True, 0)


@pytest.mark.parametrize("site", ["celery"], indirect=True)
@pytest.mark.parametrize("write", ["claim", "finish", "hand back", "expire", "regrade", "erase"])
def test_a_write_that_waits_for_a_submission_holds_no_later_one(database, write):
    """So no two can deadlock."""
    ids = [submit(database) for _ in range(8)][::-1]
    claims = [] if write == "claim" else jobs.claim(database, "owner", ids)[::-1]
    outcome = grade_answer(VERSION.definition, StoredAnswer.of(RIGHT))
    writes = {
        "claim": lambda: jobs.claim(database, "owner", ids),
        "finish": lambda: finish(database, [Graded(each, outcome) for each in claims]),
        "hand back": lambda: jobs.hand_back(database, "owner", ids),
        "expire": lambda: jobs.release_expired(database),
        "regrade": lambda: regrades.start_regrade(database, ADMIN, "c", "x"),
        "erase": lambda: erase_student(database, ADMIN, "c", "ada"),
    }
    sent = tables.submissions
    with database.write() as connection:
        for each in ids:  # the oldest ends up last in the table's file
            connection.execute(sent.update().filter_by(id=each).values(lease_until=tables.now()))
    waiting = sa.text("SELECT count(*) FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
    with ThreadPoolExecutor(1) as thread, database.write() as connection:
        connection.execute(sent.select().filter_by(id=ids[-1]).with_for_update())
        blocked = thread.submit(writes[write])
        eventually(lambda: connection.scalar(waiting), "the write to wait")
        free = connection.execute(sent.select().with_for_update(skip_locked=True)).all()
    blocked.result()
    assert len(free) == len(ids)


@pytest.mark.parametrize(("ago", "owners"), [(60, 3), (-600, 13)])
def test_the_local_pool_takes_bundles_only_behind_a_queue(site, database, ago, owners):
    ids = [submit(database, ago=ago) for _ in range(jobs.BUNDLE_SIZE + 3)]
    pool = LocalPool(site.settings.model_copy(update={"processes": 1}), database, lambda: None)
    pool.start()
    try:
        eventually(lambda: not still_pending(database, ids), "every result")
    finally:
        pool.stop()
    assert len(set(rows(database, tables.submissions, "owner"))) == owners
