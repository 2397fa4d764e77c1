"""The submission row as a grading job.

    queued --claim--> running --finish--> graded
       ^                 |
       +-----release-----+--> failed, after MAX_TRIES

Each claim has a number and a lease. A try is counted when it starts, so one that kills its process
counts too. A result is stored only while its claim still holds the row; see results.py.
"""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

import sqlalchemy as sa

from grader.store.answers import StoredAnswer
from grader.store.database import Database
from grader.store.rules import IS_PENDING
from grader.store.tables import Status, now, submissions

MAX_TRIES = 4
LEASE = timedelta(seconds=30)
# How long a message may take to be claimed before it is suspected lost.
OFFER_GRACE = timedelta(seconds=5)
# A message and two commits cost more than grading an answer does. So in a rush, where a short wait
# makes no difference, submissions share them.
BUNDLE_SIZE = 10


@dataclass(frozen=True)
class Claim:
    submission_id: str
    seq: int
    number: int
    exercise_id: int
    version: int
    answer: StoredAnswer
    student: str
    regrade: bool
    tries: int
    submitted_at: datetime


@dataclass(frozen=True)
class Backlog:
    status: str
    regrade: bool
    size: int


_job = submissions.c
_QUEUED = _job.status == Status.QUEUED
_RUNNING = _job.status == Status.RUNNING
# For a row found by its key, this hides the status from the planner. Its statistics date from when the queue
# was empty, so it would walk the whole queue's index for each job.
OWN_STATUS = _job.status.concat("")


def in_turn(*which: sa.ColumnElement[bool]) -> sa.Select[int]:
    """Locks submissions, oldest first. Whatever locks several must, or two such writes could deadlock."""
    return sa.select(_job.seq).where(*which).order_by(_job.seq).with_for_update().correlate(None)


_CLAIMED = {"submission_id": _job.id, "number": _job.claim} | {
    name: _job[name]
    for name in ("seq", "exercise_id", "version", "student", "regrade", "tries", "submitted_at")
}


def _claiming(chosen: sa.Select[int]) -> sa.Executable:
    # Materialised, since PostgreSQL may run a subquery again for each row, and so claim past its limit.
    rows = chosen.cte("chosen").prefix_with("MATERIALIZED", dialect="postgresql")
    update = submissions.update().where(_job.seq.in_(rows.select()))
    return update.values(status=Status.RUNNING, claim=_job.claim + 1, tries=_job.tries + 1).returning(
        _job.answer_format, _job.answer, *_CLAIMED.values()
    )


_NAMED = _job.id.in_(sa.bindparam("wanted", expanding=True))
_CLAIM_NAMED = _claiming(in_turn(_NAMED, OWN_STATUS == Status.QUEUED))
_NEXT = sa.select(_job.seq).where(_QUEUED).order_by(_job.regrade, _job.seq).limit(sa.bindparam("most"))
_CLAIM_NEXT = _claiming(_NEXT.with_for_update(skip_locked=True))
_RELEASE = submissions.update().values(
    status=sa.case((_job.tries >= MAX_TRIES, Status.FAILED), else_=Status.QUEUED), offered_at=None
)


def claim(database: Database, owner: str, submission_ids: Collection[str]) -> list[Claim]:
    """Takes those that are queued."""
    return _claim(database, _CLAIM_NAMED, owner=owner, wanted=list(submission_ids))


def claim_next(database: Database, owner: str, most: int = 1) -> list[Claim]:
    """Takes the oldest that are queued, new answers before regrades."""
    return _claim(database, _CLAIM_NEXT, owner=owner, most=most)


def _claim(database: Database, statement: sa.Executable, **values: object) -> list[Claim]:
    with database.write_once() as connection:
        rows = connection.execute(statement, values | {"lease_until": now() + LEASE}).all()
    claims = [
        Claim(answer=StoredAnswer(form, data), **dict(zip(_CLAIMED, rest, strict=True)))
        for form, data, *rest in rows
    ]
    return sorted(claims, key=lambda held: (held.regrade, held.seq))


def release(database: Database, owner: str, submission_id: str) -> bool:
    """Ends a try that went wrong, without waiting for its lease. False if the owner had none going."""
    with database.write() as connection:
        return bool(connection.execute(_RELEASE.where(_held(owner, [submission_id]))).rowcount)


def hand_back(database: Database, owner: str, submission_ids: Collection[str]) -> None:
    """Undoes claims at no cost of a try."""
    undo = submissions.update().values(status=Status.QUEUED, tries=_job.tries - 1)
    with database.write() as connection:
        connection.execute(undo.where(_held(owner, submission_ids)))


def _held(owner: str, submission_ids: Collection[str]) -> sa.ColumnElement[bool]:
    return _job.seq.in_(
        in_turn(_job.id.in_(submission_ids), OWN_STATUS == Status.RUNNING, _job.owner == owner)
    )


def release_expired(database: Database) -> int:
    expired = in_turn(_RUNNING, _job.lease_until < now())
    with database.write() as connection:
        return connection.execute(_RELEASE.where(_job.seq.in_(expired))).rowcount


def offer(database: Database, *, regrade: bool, limit: int) -> list[str]:
    """Marks and returns the oldest queued ids that have no recent message."""
    unoffered = _job.offered_at.is_(None) | (_job.offered_at < now() - OFFER_GRACE)
    oldest = sa.select(_job.seq).where(_QUEUED, _job.regrade == regrade, unoffered).order_by(_job.seq)
    with database.write() as connection:
        rows = connection.execute(
            oldest.add_columns(_job.id).limit(limit).with_for_update(skip_locked=True)
        ).all()
        if rows:
            chosen = _job.seq.in_([row.seq for row in rows])
            connection.execute(submissions.update().where(chosen).values(offered_at=now()))
    return [row.id for row in rows]


def backlog(database: Database) -> list[Backlog]:
    query = (
        sa.select(_job.status, _job.regrade)
        .add_columns(sa.func.count().label("size"))
        .where(IS_PENDING)
        .group_by(_job.status, _job.regrade)
    )
    with database.read() as connection:
        return [Backlog(**row) for row in connection.execute(query).mappings()]
