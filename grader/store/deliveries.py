"""The outbox: what other systems are still to be told, and how telling them went.

A row is written in the transaction of the change that it reports. A sender leases it, so that there is one
at a time. If the row is raised again meanwhile, its revision moves on, and it stays pending whatever the
sender met.
"""

import random
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.integration_tables import deliveries, lti_scores
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import NotFound
from grader.store.tables import exercises, now, students

Sort = Literal["webhook", "score"]
Whose = tuple[int, str | None]  # an exercise, and a student or everyone

LEASE = timedelta(seconds=60)
_HOUR = 3600
# Seconds before each further try: about three days in all.
PAUSES = (5, 15, 60, 300, 1800, 2 * _HOUR, 5 * _HOUR, 10 * _HOUR, 14 * _HOUR, 20 * _HOUR, 24 * _HOUR)


class State(StrEnum):
    PENDING = "pending"
    DELIVERED = "delivered"
    REFUSED = "refused"
    SUPERSEDED = "superseded"  # the platform holds a score at least as recent
    ABANDONED = "abandoned"  # every try failed
    IDLE = "idle"  # there is no score to send yet


class Attempt(NamedTuple):
    """How a try ended. PENDING asks for another, after at least `wait` seconds."""

    state: State
    detail: str | None = None
    wait: float = 0


@dataclass(frozen=True)
class Job:
    id: str
    course: str
    sort: Sort
    endpoint: str
    exercise_id: int
    student: str
    subject: str
    result_claim: int | None
    revision: int
    tries: int
    lease_until: datetime


@dataclass(frozen=True)
class Delivery:
    id: str
    sort: Sort
    endpoint: str
    exercise: str
    student: str
    name: str | None
    state: State
    tries: int
    tried_at: datetime | None
    next_try_at: datetime | None
    detail: str | None


_row = deliveries.c


def fresh() -> dict[str, Any]:
    """The columns of a row that is to be sent now."""
    return {"state": State.PENDING, "tries": 0, "raised_at": now(), "due_at": now()}


def raise_again(connection: sa.Connection, *which: sa.ColumnElement[bool]) -> int:
    # Locked in one order, or two changes to a whole class could deadlock.
    ordered = sa.select(_row.seq).where(*which).order_by(_row.seq).with_for_update().correlate(None)
    raised = deliveries.update().where(_row.seq.in_(ordered)).values(**fresh(), revision=_row.revision + 1)
    return connection.execute(raised).rowcount


_WITH_SCORES = sa.select(exercises.c.id).where(
    exercises.c.id.in_(sa.bindparam("exercises", expanding=True)),
    # Not EXISTS, which the planner may answer by reading every score of the installation.
    sa.select(_row.seq)
    .where(_row.exercise_id == exercises.c.id, _row.sort == "score")
    .limit(1)
    .scalar_subquery()
    .is_not(None),
)


def raise_scores(connection: sa.Connection, grades: Collection[Whose]) -> None:
    """For any transaction that may change these grades."""
    linked = set(connection.scalars(_WITH_SCORES, {"exercises": list({each for each, _ in grades})}))
    whose = [
        (_row.exercise_id == exercise_id) & (sa.true() if student is None else _row.student == student)
        for exercise_id, student in grades
        if exercise_id in linked
    ]
    if whose:
        raise_again(connection, _row.sort == "score", sa.or_(*whose))


_NOW = sa.bindparam("moment", type_=_row.due_at.type)
_DUE = (
    sa.select(_row.seq)
    .where(
        _row.state == State.PENDING,
        _row.due_at <= _NOW,
        _row.lease_until.is_(None) | (_row.lease_until < _NOW),
    )
    .where(_row.endpoint.not_in(sa.bindparam("busy", expanding=True)))
    .order_by(_row.due_at)
    .limit(1)
)
_LEASE = (
    deliveries.update()
    .where(_row.seq == _DUE.with_for_update(skip_locked=True).correlate(None).scalar_subquery())
    .values(tries=_row.tries + 1)
    .returning(*_row[tuple(Job.__annotations__)])
)


def _unless_raised(column: sa.Column[Any]) -> sa.ColumnElement[Any]:
    new = sa.bindparam(f"new_{column.name}", type_=column.type)
    return sa.case((_row.revision == sa.bindparam("sent_revision"), new), else_=column)


_SETTLE = (
    deliveries.update()
    .where(_row.id == sa.bindparam("held"), _row.lease_until == sa.bindparam("held_until"))
    .values(state=_unless_raised(_row.state), due_at=_unless_raised(_row.due_at), lease_until=None)
)


def lease(database: Database, busy: Collection[str]) -> Job | None:
    """The row that has been due longest, among the endpoints that are not `busy`."""
    moment = now()
    wanted = {"moment": moment, "busy": list(busy)}
    if database.is_sqlite:  # an idle outbox must not take its one write lock
        with database.read() as connection:
            if connection.scalar(_DUE, wanted) is None:
                return None
    with database.write_once() as connection:
        row = connection.execute(_LEASE, wanted | {"lease_until": moment + LEASE}).first()
    return Job(*row) if row else None


def settle(database: Database, job: Job, attempt: Attempt) -> None:
    state, due_at = attempt.state, now()
    if state is State.PENDING and job.tries > len(PAUSES):
        state = State.ABANDONED
    elif state is State.PENDING:
        pause = PAUSES[job.tries - 1] * random.uniform(0.9, 1.1)
        due_at += timedelta(seconds=max(pause, min(attempt.wait, PAUSES[-1])))
    held = {"held": job.id, "held_until": job.lease_until, "sent_revision": job.revision}
    outcome = {"new_state": state, "new_due_at": due_at, "tried_at": now(), "detail": attempt.detail}
    with database.write_once() as connection:
        connection.execute(_SETTLE, held | outcome)


def list_deliveries(
    database: Database,
    actor: Actor,
    course: str,
    window: Window,
    *,
    state: State | None = None,
    sort: Sort | None = None,
) -> Page[Delivery]:
    actor.require(Role.LMS, course)
    query = sa.select(deliveries, exercises.c.slug, students.c.name).join_from(deliveries, exercises)
    query = query.outerjoin(students, (students.c.course == _row.course) & (students.c.id == _row.student))
    query = query.where(_row.course == course)
    query = query.where(_row.state == state if state else _row.state != State.IDLE)
    with database.read() as connection:
        page = fetch_page(connection, query.where(_row.sort == sort) if sort else query, _row.seq, window)
    return page.map(
        lambda row: Delivery(
            **{
                name: row[name]
                for name in ("id", "sort", "endpoint", "student", "tries", "tried_at", "detail")
            },
            exercise=row["slug"],
            name=row["name"],
            state=State(row["state"]),
            next_try_at=row["due_at"] if row["state"] == State.PENDING else None,
        )
    )


def count_deliveries(
    database: Database, actor: Actor, course: str | None = None
) -> dict[tuple[str, str], int]:
    """By sort and state; with no course, for the whole installation."""
    actor.require(Role.LMS if course else Role.ADMIN, course)
    query = sa.select(_row.sort, _row.state, sa.func.count()).group_by(_row.sort, _row.state)
    with database.read() as connection:
        rows = connection.execute(query.where(_row.course == course) if course else query)
        return {(sort, state): count for sort, state, count in rows}


def resend(database: Database, actor: Actor, course: str, delivery_id: str | None = None) -> int:
    """Send one again, whatever became of it; or, with no id, all that are pending, refused or abandoned."""
    actor.require(Role.LMS, course)
    stuck = _row.state.in_((State.PENDING, State.REFUSED, State.ABANDONED))
    which = (_row.course == course, stuck if delivery_id is None else _row.id == delivery_id)
    with database.write() as connection:
        count = raise_again(connection, *which)
        if delivery_id is not None:
            if not count:
                raise NotFound(f"There is no delivery '{delivery_id}' in the course '{course}'.")
            # With no offer on record, the score goes out afresh, under a new timestamp.
            connection.execute(lti_scores.update().filter_by(delivery=delivery_id).values(maximum=None))
    return count
