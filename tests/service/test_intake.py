"""Answers that arrive together must each end as they would alone, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
import sqlalchemy as sa

import grader
from grader.store import extensions, keys, tables
from grader.store.access import ADMIN, Actor, Role
from grader.store.answers import StoredAnswer
from grader.store.courses import Course, put_course
from grader.store.exercises import put_exercise
from grader.store.intake import Arrival, Entry, submit_all
from grader.store.refusals import BadValue, Forbidden, IdempotencyKeyReused, NoAttemptsLeft, NotFound
from grader.store.versions import Version
from tests.service.harness import RIGHT, SUFFIX, WRONG

EXERCISES = {("c", "free"): {}, ("c", "twice"): {"max_attempts": 2}, ("d", "due"): {"due": "2020-01-01"}}


@pytest.fixture(autouse=True)
def courses(database):
    for (course, slug), fields in EXERCISES.items():
        put_course(database, ADMIN, Course(course, "Compilers"))
        put_exercise(database, ADMIN, course, slug, Version.of(grader.load_exercise(SUFFIX | fields)))


def arrival(slug, student="ada", key=None, *, answer=RIGHT, course="c", actor=ADMIN):
    return Arrival(actor, course, slug, Entry(student, StoredAnswer.of(answer), tables.now(), key))


def ends(receipts):
    return [type(each) if isinstance(each, Exception) else each.is_new for each in receipts]


def stored_ids(database):
    with database.read() as connection:
        return connection.scalars(sa.select(tables.submissions.c.id).order_by("seq")).all()


def test_a_refusal_touches_no_other(database):
    stranger = Actor("key", Role.STUDENT, "d", "eve")
    receipts = submit_all(
        database,
        [
            arrival("free", "zoe"),
            arrival("due"),  # of the other course
            arrival("free", "eve", actor=stranger),
            arrival("absent", "eve", actor=stranger),
            arrival("due", "ada", course="d", actor=stranger),
            arrival("free", None),
            arrival("due", None, course="d", actor=stranger),
        ],
    )
    assert ends(receipts) == [True, NotFound, Forbidden, Forbidden, Forbidden, BadValue, True]
    first, last = receipts[0].submission, receipts[-1].submission
    assert [(it.exercise.slug, it.student) for it in (first, last)] == [("free", "zoe"), ("due", "eve")]
    assert set(stored_ids(database)) == {first.id, last.id}


def test_a_row_that_the_database_will_not_take_keeps_no_other_out(database):
    receipts = submit_all(database, [arrival("free"), arrival("free", key="\ud800"), arrival("free")])
    assert ends(receipts) == [True, UnicodeEncodeError, True]
    assert stored_ids(database) == [receipts[0].submission.id, receipts[2].submission.id]


def test_the_first_to_arrive_get_the_attempts(database):
    arrivals = [
        arrival("twice"),
        arrival("twice", "bob"),
        arrival("free"),
        arrival("twice"),
        arrival("twice"),
    ]
    receipts = submit_all(database, arrivals)
    assert ends(receipts) == [True, True, True, True, NoAttemptsLeft]
    assert set(stored_ids(database)) == {each.submission.id for each in receipts[:4]}


def test_a_replay_takes_no_attempt_even_beside_its_original(database):
    sent = [arrival("twice", key=key) for key in "aabbcc"] + [arrival("twice", key="a", answer=WRONG)]
    receipts = submit_all(database, sent)
    assert ends(receipts) == [True, False, True, False, NoAttemptsLeft, NoAttemptsLeft, IdempotencyKeyReused]
    first, second = stored_ids(database)
    assert [each.submission.id for each in receipts[:4]] == [first, first, second, second]


@pytest.mark.parametrize("slug", ["free", "twice"])
def test_a_refused_key_puts_nobody_on_the_roster_and_takes_nobody_off(database, slug):
    submit_all(database, [arrival(slug, "ada", "a")])
    sent = [
        arrival(slug, "ada", "a"),
        arrival(slug, "typo", "a"),
        arrival(slug, "bob", "a"),
        arrival(slug, "bob"),
    ]
    assert ends(submit_all(database, sent)) == [False, IdempotencyKeyReused, IdempotencyKeyReused, True]
    with database.read() as connection:
        assert set(connection.scalars(sa.select(tables.students.c.id))) == {"ada", "bob"}


def test_each_student_has_their_own_extension(database):
    submit_all(database, [arrival("free"), arrival("due", course="d")])
    extensions.set_extension(database, ADMIN, "c", "twice", "ada", None, 1)
    extensions.set_extension(database, ADMIN, "d", "due", "ada", datetime(2100, 1, 1, tzinfo=UTC))
    dated = [arrival("due", student, course="d") for student in ("bob", "ada")]
    receipts = submit_all(database, dated + [arrival("twice", student) for student in 3 * ("bob", "ada")])
    assert [each.submission.late for each in receipts[:2]] == [True, False]
    assert ends(receipts[2:]) == [True, True, True, True, NoAttemptsLeft, True]


def test_servers_that_race_neither_deadlock_nor_pass_the_limit(database):
    sent = [arrival("twice", f"student-{number}") for number in range(20)]
    with ThreadPoolExecutor(6) as threads:
        batches = list(threads.map(lambda step: ends(submit_all(database, sent[::step])), 3 * [1, -1]))
    assert {end for batch in batches for end in batch} == {True, NoAttemptsLeft}
    assert len(stored_ids(database)) == 2 * len(sent)


def test_each_key_of_a_batch_gets_its_own_holder(database):
    (_, ada), (_, bob), (revoked, eve) = (
        keys.make_key(database, ADMIN, "c", Role.STUDENT, name) for name in ("ada", "bob", "eve")
    )
    keys.revoke_key(database, ADMIN, "c", revoked.id)
    admin = database.admin_key.get_secret_value()
    holders = keys.authenticate_all(database, [bob, "unknown", admin, ada, eve, bob])
    assert [each and (each.student or each.role) for each in holders] == [
        "bob",
        None,
        "admin",
        "ada",
        None,
        "bob",
    ]
