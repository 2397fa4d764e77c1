"""Sessions, the hook on grades, and the upgrade of stored data, on both databases."""

import json
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
import sqlalchemy as sa
from alembic import command
from pydantic import SecretStr

import grader
from grader.store import (
    audit,
    changes,
    extensions,
    groups,
    intake,
    keys,
    overrides,
    regrades,
    sessions,
    tables,
)
from grader.store.access import ADMIN, Actor, Role
from grader.store.answers import StoredAnswer
from grader.store.courses import Course, put_course
from grader.store.database import Database
from grader.store.exercises import get_exercise, put_exercise
from grader.store.grades import Gradebook, exercise_stats
from grader.store.insights import exercise_insights
from grader.store.migrate import alembic_config, migrate
from grader.store.paging import Window
from grader.store.submissions import get_answer, get_submission, list_gradings
from grader.store.versions import Version
from tests.service.harness import ADMIN_KEY, RIGHT, SUFFIX, WRONG, grade_now
from worker.grading import grade_answer

MONDAY = datetime(2030, 1, 7, 9, 30, tzinfo=UTC)


def version(**fields):
    return Version.of(grader.load_exercise(SUFFIX | fields))


@pytest.fixture
def x(database):
    """The first arguments of an operation on the exercise."""
    put_course(database, ADMIN, Course("c", "Compilers"))
    put_exercise(database, ADMIN, "c", "x", version())
    return database, ADMIN, "c", "x"


def test_a_session_ends_when_closed_when_old_or_with_its_key(database, x):
    key, secret = keys.make_key(database, ADMIN, "c", Role.STUDENT, "ada")
    assert sessions.open_session(database, "no such key") is None
    closed, kept = (sessions.open_session(database, secret) for _ in range(2))
    visitor = Actor("launch", Role.STUDENT, "c", "bob")
    keyless, old = (
        sessions.open_keyless_session(database, visitor, timedelta(hours=hours)) for hours in (1, -1)
    )
    sessions.close_session(database, closed)
    actors = [sessions.session_actor(database, token) for token in (closed, kept, keyless, old, secret)]
    assert actors == [None, Actor(key.id, Role.STUDENT, "c", "ada"), visitor, None, None]
    with database.read() as connection:
        assert kept not in str(connection.execute(tables.sessions.select()).all())
    keys.revoke_key(database, ADMIN, "c", key.id)
    assert sessions.session_actor(database, kept) is None

    admins = sessions.open_session(database, ADMIN_KEY)
    assert sessions.session_actor(database, admins) == ADMIN
    database.admin_key = SecretStr("another")
    assert sessions.session_actor(database, admins) is None


def test_every_change_of_a_grade_passes_the_hook_in_its_own_transaction(database, x, monkeypatch):
    def state():
        return Gradebook(*x[:3]).page(Window()).items, audit.list_audit(*x[:3], Window()).items

    def refuse(*_):
        raise RuntimeError

    def passes(student, change, *arguments, **named):
        before, seen = state(), []
        if change is not grade_now:
            monkeypatch.setattr(changes, "FOLLOWERS", (refuse,))
            with pytest.raises(RuntimeError):
                change(*arguments, **named)
            assert state() == before
        monkeypatch.setattr(changes, "FOLLOWERS", (lambda _, grades: seen.extend(who for _, who in grades),))
        result = change(*arguments, **named)
        assert (seen, state()[0] != before[0]) == ([student], True)
        return result

    intake.submit(*x, intake.Entry("ada", StoredAnswer.of(WRONG), MONDAY))
    passes("ada", grade_now, database)
    [group] = groups.list_groups(*x, "fingerprint", Window()).items
    mark = passes(None, groups.set_mark, *x, "fingerprint", group.label, score=0.1)
    passes(None, groups.remove_mark, *x, mark.id)
    passes("ada", overrides.set_override, *x, "ada", 1, "Oral")
    passes("ada", overrides.remove_override, *x, "ada")
    passes(None, put_exercise, *x, version(points=2))
    passes(None, put_exercise, *x, version(points=2, due="2020-01-01", scoring="all_or_nothing"))
    passes("ada", extensions.set_extension, *x, "ada", MONDAY)
    regrades.start_regrade(*x)
    passes("ada", grade_now, database)
    passes("ada", extensions.remove_extension, *x, "ada")


@pytest.mark.parametrize("policy", ["best", "last"])
def test_statistics_agree_with_the_gradebook(database, x, policy):
    def both():
        scores = [row.grades["x"].score for row in Gradebook(*x[:3]).page(Window()).items]
        counted, stats = [score for score in scores if score is not None], exercise_stats(*x)
        assert (stats.students, stats.solved) == (len(scores), counted.count(1))
        assert stats.mean_score == pytest.approx(sum(counted) / len(counted))
        return tuple(scores)

    put_exercise(*x, version(grade_policy=policy, due=MONDAY))
    sent = [("ada", RIGHT, 0), ("ada", WRONG, 0), ("bob", WRONG, 0), ("bob", RIGHT, 1), ("eve", WRONG, 1)]
    for student, answer, days in sent:
        intake.submit(*x, intake.Entry(student, StoredAnswer.of(answer), MONDAY + timedelta(days)))
        grade_now(database)
    seen = {both()}
    [group] = groups.list_groups(*x, "fingerprint", Window()).items
    groups.set_mark(*x, "fingerprint", group.label, score=0.1)
    seen.add(both())
    extensions.set_extension(*x, "bob", MONDAY + timedelta(2))
    seen.add(both())
    overrides.set_override(*x, "eve", 0.5, "Oral")
    assert len(seen | {both()}) == 4


def test_progress_goes_by_hour_and_then_by_day(database, x):
    def progress_after(student, answer, hours):
        intake.submit(*x, intake.Entry(student, StoredAnswer.of(answer), MONDAY + timedelta(hours=hours)))
        grade_now(database)
        found = exercise_insights(*x)
        return found.progress_step, [(f"{p.at:%d %H:%M}", p.started, p.solved) for p in found.progress]

    progress_after("ada", WRONG, 0)
    assert progress_after("bob", RIGHT, 2) == ("hour", [("07 09:00", 1, 0), ("07 11:00", 2, 1)])
    assert progress_after("ada", RIGHT, 72) == ("day", [("07 00:00", 2, 1), ("10 00:00", 2, 2)])


def fill_first_revision(connection):
    """Two versions; a wrong answer that was regraded, a right one, and one still queued."""
    first = sa.MetaData()
    first.reflect(connection)

    def insert(table, **row):
        connection.execute(first.tables[table].insert().values(row))

    insert("courses", id="c", title="Compilers", created_at=MONDAY)
    insert(
        "keys",
        id="k",
        digest=keys.digest_of("old"),
        course="c",
        role="student",
        student="di",
        created_at=MONDAY,
    )
    insert("exercises", id=1, course="c", slug="x", version=2)
    for number, each in enumerate([version(), version(points=4)], 1):
        texts = {name: each.columns()[name] for name in ("definition", "outline")}
        insert("versions", exercise_id=1, number=number, created_at=MONDAY, created_by="admin", **texts)
    for seq, (student, answer, claims) in enumerate(
        [("ada", WRONG, 2), ("bob", RIGHT, 1), ("cy", WRONG, 0)], 1
    ):
        outcome = grade_answer(version().definition, StoredAnswer.of(answer))
        graded = {
            "status": "graded",
            "result_claim": claims,
            "verdict": outcome.verdict,
            "score": outcome.score,
        }
        job = {"version": max(claims, 1), "regrade": claims > 1, "tries": 0, "claim": claims}
        sent = {
            "submitted_at": MONDAY,
            "submitted_by": "admin",
            "answer_format": "text",
            "answer": answer.encode(),
        }
        whose = {"seq": seq, "id": f"of-{student}", "exercise_id": 1, "student": student}
        insert("students", course="c", id=student)
        insert("submissions", **whose, **sent, **job, **graded if claims else {"status": "queued"})
        for claim in range(1, claims + 1):
            found = {"fingerprint": outcome.fingerprint, "report": outcome.report}
            insert("results", submission_seq=seq, claim=claim, version=claim, graded_at=MONDAY, **found)
    return first


def test_data_stored_under_the_first_revision_opens_whole(site):
    with closing(Database(site.settings)) as database, database.write() as connection:
        command.upgrade(alembic_config(connection), "0001")
        first = fill_first_revision(connection)
        rows = {table: set(connection.execute(table.select())) for table in first.sorted_tables}
    migrate(site.settings)
    with closing(Database(site.settings)) as database:
        with database.read() as connection:
            changed = {
                table.name for table in rows if not rows[table] <= set(connection.execute(table.select()))
            }
        assert changed == {"alembic_version"}
        x = database, ADMIN, "c", "x"
        assert keys.authenticate(database, "old").student == "di"
        assert json.loads(get_exercise(*x).definition) == SUFFIX | {"points": 4}
        assert get_answer(database, ADMIN, "of-ada").value() == WRONG
        assert len(list_gradings(database, ADMIN, "of-ada", Window())[1].items) == 2
        assert grade_now(database)
        [group] = groups.list_groups(*x, "fingerprint", Window()).items
        assert (group.students, group.submissions, exercise_insights(*x).outdated) == (2, 2, 0)
        groups.set_mark(*x, "fingerprint", group.label, comment="Close", score=0.5)
        assert get_submission(database, ADMIN, "of-ada").comments == ("Close",)
        totals = {row.student: row.total for row in Gradebook(*x[:3]).page(Window()).items}
        assert totals == {"ada": 2, "bob": 4, "cy": 2, "di": 0}
