"""Grading stored answers again, and following what comes of it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.audit import record
from grader.store.database import Database
from grader.store.exercises import get_exercise
from grader.store.jobs import in_turn
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import NotFound
from grader.store.rules import IS_PENDING
from grader.store.tables import Status, exercises, now, regrade_changes, regrades, students, submissions

_BATCH = 1000
_IS_CHANGE = regrade_changes.c.before.is_distinct_from(regrade_changes.c.after)


@dataclass(frozen=True)
class Regrade:
    """`done` of `total` submissions have left the queue, `failed` ones included; `changed` counts students.

    It is `superseded` if another one started before its end, and took over what was left.
    """

    id: int
    version: int
    started_at: datetime
    status: Literal["running", "finished", "superseded"]
    total: int
    done: int
    failed: int
    changed: int


@dataclass(frozen=True)
class GradeChange:
    """The student's score, from 0 to 1, before the regrade and after it; null where nothing counted."""

    student: str
    name: str | None
    before: float | None
    after: float | None


def start_regrade(database: Database, actor: Actor, course: str, slug: str) -> Regrade:
    """Queues every stored answer against the current version.

    A job that is running loses its row, so a result for an older version cannot land afterwards.
    """
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    ours = sa.select(submissions.c.seq).filter_by(exercise_id=exercise.id).order_by(submissions.c.seq)
    with database.read() as connection:
        seqs = connection.scalars(ours).all()
    extent = {"last_seq": seqs[-1] if seqs else 0, "total": len(seqs), "queued": 0}
    insert = regrades.insert().values(
        exercise_id=exercise.id, version=exercise.version, started_at=now(), **extent
    )
    with database.write() as connection:
        connection.execute(exercises.select().filter_by(id=exercise.id).with_for_update(key_share=True))
        _close_earlier(connection, exercise.id)
        regrade_id = connection.execute(insert.returning(regrades.c.id)).scalar_one()
        details = {"regrade": regrade_id, "version": exercise.version, "submissions": len(seqs)}
        record(connection, actor, course, "regrade.started", exercise=slug, **details)
    requeue = submissions.update().values(
        status=Status.QUEUED,
        # Of two regrades that overlap, the later version wins.
        version=sa.case(
            (submissions.c.version > exercise.version, submissions.c.version), else_=exercise.version
        ),
        # An answer still waiting for its first result keeps its place.
        regrade=submissions.c.regrade | ~IS_PENDING,
        offered_at=None,
        tries=0,
    )
    # Short transactions leave gaps for new submissions.
    for start in range(0, len(seqs), _BATCH):
        batch = seqs[start : start + _BATCH]
        with database.write() as connection:
            connection.execute(requeue.where(submissions.c.seq.in_(in_turn(submissions.c.seq.in_(batch)))))
            connection.execute(regrades.update().filter_by(id=regrade_id).values(queued=start + len(batch)))
    return get_regrade(database, actor, course, slug, regrade_id)


def get_regrade(database: Database, actor: Actor, course: str, slug: str, regrade_id: int) -> Regrade:
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    with database.read() as connection:
        return _regrade(connection, _find(connection, exercise.id, regrade_id))


def list_regrades(database: Database, actor: Actor, course: str, slug: str, window: Window) -> Page[Regrade]:
    """Newest first."""
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    query = regrades.select().filter_by(exercise_id=exercise.id)
    with database.read() as connection:
        page = fetch_page(connection, query, regrades.c.id, window, descending=True)
        return page.map(lambda row: _regrade(connection, row))


def list_changes(
    database: Database, actor: Actor, course: str, slug: str, regrade_id: int, window: Window
) -> Page[GradeChange]:
    """The grades that the regrade has changed so far."""
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    change = regrade_changes.c
    query = (
        sa.select(change.student, students.c.name, change.before, change.after)
        .join_from(
            regrade_changes, students, (students.c.course == course) & (students.c.id == change.student)
        )
        .where(change.regrade_id == regrade_id, _IS_CHANGE)
    )
    with database.read() as connection:
        _find(connection, exercise.id, regrade_id)
        return fetch_page(connection, query, change.student, window).map(lambda row: GradeChange(**row))


def _find(connection: sa.Connection, exercise_id: int, regrade_id: int) -> sa.RowMapping:
    query = regrades.select().filter_by(exercise_id=exercise_id, id=regrade_id)
    row = connection.execute(query).mappings().first() if 0 < regrade_id < 2**31 else None
    if row is None:
        raise NotFound(f"There is no regrade {regrade_id} of this exercise.")
    return row


def _close_earlier(connection: sa.Connection, exercise_id: int) -> None:
    unclosed = regrades.select().filter_by(exercise_id=exercise_id, remaining=None)
    for row in connection.execute(unclosed).mappings().all():
        remaining, failed = _outstanding(connection, row)
        connection.execute(
            regrades.update().filter_by(id=row["id"]).values(remaining=remaining, failed=failed)
        )


def _outstanding(connection: sa.Connection, row: sa.RowMapping) -> tuple[int, int]:
    """How many submissions are still to be graded, and how many failed."""
    count, sent = sa.func.count(), submissions.c
    query = sa.select(count.filter(IS_PENDING), count.filter(sent.status == Status.FAILED))
    ours = query.where(sent.exercise_id == row["exercise_id"], sent.seq <= row["last_seq"])
    pending, failed = connection.execute(ours).one()
    return min(pending + row["total"] - row["queued"], row["total"]), failed


def _regrade(connection: sa.Connection, row: sa.RowMapping) -> Regrade:
    is_latest = row["remaining"] is None
    remaining, failed = _outstanding(connection, row) if is_latest else (row["remaining"], row["failed"])
    changed = sa.select(sa.func.count()).where(regrade_changes.c.regrade_id == row["id"], _IS_CHANGE)
    return Regrade(
        id=row["id"],
        version=row["version"],
        started_at=row["started_at"],
        status="finished" if not remaining else "running" if is_latest else "superseded",
        total=row["total"],
        done=row["total"] - remaining,
        failed=failed,
        changed=connection.execute(changed).scalar_one(),
    )
