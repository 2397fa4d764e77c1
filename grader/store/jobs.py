"""The submission row as a grading job.

    queued --claim--> running --finish--> graded
       ^                 |
       +-----release-----+--> failed, after MAX_TRIES

Each claim has a number and a lease. A try is counted when it starts, so one that kills its process
counts too. A result is stored only while its claim still holds the row.
"""

from dataclasses import dataclass, replace
from datetime import timedelta

import sqlalchemy as sa

from grader.store.answers import Outcome, StoredAnswer
from grader.store.changes import before_regrade, grade_changed
from grader.store.database import Database
from grader.store.exercises import load_version
from grader.store.rules import IS_PENDING
from grader.store.tables import Status, now, results, submissions, traits
from grader.store.webhooks import announce_result

MAX_TRIES = 4
LEASE = timedelta(seconds=30)
# How long a message may take to be claimed before it is suspected lost.
OFFER_GRACE = timedelta(seconds=5)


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
_OWN_STATUS = _job.status.concat("")

_CLAIM = (
    submissions.update()
    .where(_OWN_STATUS == Status.QUEUED)
    .values(status=Status.RUNNING, claim=_job.claim + 1, tries=_job.tries + 1)
    .returning(
        *_job["id", "seq", "claim", "exercise_id", "version", "answer_format", "answer", "student", "regrade"]
    )
)
_CLAIM_NAMED = _CLAIM.where(_job.id == sa.bindparam("wanted"))
_NEXT = sa.select(_job.seq).where(_QUEUED).order_by(_job.regrade, _job.seq).limit(1)
_CLAIM_NEXT = _CLAIM.where(
    _job.seq == _NEXT.with_for_update(skip_locked=True).correlate(None).scalar_subquery()
)
_FINISH = (
    submissions.update()
    .where(_job.id == sa.bindparam("held_id"), _job.claim == sa.bindparam("held_claim"))
    .where(_OWN_STATUS == Status.RUNNING)
    .values(status=Status.GRADED, result_claim=_job.claim)
)
_RELEASE = (
    submissions.update()
    .where(_RUNNING)
    .values(status=sa.case((_job.tries >= MAX_TRIES, Status.FAILED), else_=Status.QUEUED), offered_at=None)
)


def claim(database: Database, owner: str, submission_id: str | None) -> Claim | None:
    """Takes a queued submission; without an id, the oldest, new answers before regrades."""
    values = {"owner": owner, "lease_until": now() + LEASE}
    with database.write_once() as connection:
        if submission_id is None:
            row = connection.execute(_CLAIM_NEXT, values).first()
        else:
            row = connection.execute(_CLAIM_NAMED, values | {"wanted": submission_id}).first()
    if row is None:
        return None
    answer = StoredAnswer(row.answer_format, row.answer)
    return Claim(row.id, row.seq, row.claim, row.exercise_id, row.version, answer, row.student, row.regrade)


def finish(database: Database, held: Claim, outcome: Outcome) -> bool:
    """Stores the result unless the claim was lost. What must follow a result belongs in this transaction."""
    fence = {"held_id": held.submission_id, "held_claim": held.number}
    version = load_version(database, held.exercise_id, held.version)
    if version.outline.generated:
        # Fingerprints, cells, sets and steps mean something else in each variant.
        outcome = replace(outcome, traits=[each for each in outcome.traits if each.sort == "misconception"])
    with database.write() as connection:
        before = before_regrade(connection, held.exercise_id, held.student) if held.regrade else None
        if not connection.execute(
            _FINISH, fence | {"verdict": outcome.verdict, "score": outcome.score}
        ).rowcount:
            return False
        connection.execute(
            results.insert(),
            {
                "submission_seq": held.seq,
                "claim": held.number,
                "version": held.version,
                "graded_at": now(),
                "fingerprint": outcome.fingerprint,
                "report": outcome.report,
            },
        )
        _replace_traits(connection, held, version.question, outcome)
        grade_changed(connection, held.exercise_id, held.student, before)
        announce_result(connection, held.exercise_id, held.student, held.submission_id, held.number)
    return True


def _replace_traits(connection: sa.Connection, held: Claim, question: str, outcome: Outcome) -> None:
    if held.regrade:
        connection.execute(traits.delete().filter_by(submission_seq=held.seq))
    if outcome.traits:
        whose = {"exercise_id": held.exercise_id, "student": held.student, "submission_seq": held.seq}
        connection.execute(
            traits.insert(), [{"question": question, **whose, **each._asdict()} for each in outcome.traits]
        )


def release(database: Database, submission_id: str, owner: str) -> bool:
    """Ends a try that went wrong, without waiting for its lease. False if the owner had none going."""
    with database.write() as connection:
        return bool(
            connection.execute(_RELEASE.where(_job.id == submission_id, _job.owner == owner)).rowcount
        )


def release_expired(database: Database) -> int:
    with database.write() as connection:
        return connection.execute(_RELEASE.where(_job.lease_until < now())).rowcount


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
