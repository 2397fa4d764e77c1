"""Taking answers in. Those that arrive together share a transaction, and each is judged on its own."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.answers import StoredAnswer
from grader.store.database import UNAVAILABLE, Database
from grader.store.exercises import StoredExercise, find_exercises, no_such_exercise
from grader.store.refusals import IdempotencyKeyReused, NoAttemptsLeft
from grader.store.rules import USES_ATTEMPT, own_due, own_max_attempts
from grader.store.submissions import Submission, get_submission
from grader.store.tables import Status, extensions, now, students, submissions
from grader.store.variants import own_exercise


@dataclass(frozen=True)
class Entry:
    """An answer handed in. `received_at` is taken before any wait for the database."""

    student: str | None
    answer: StoredAnswer
    received_at: datetime
    idempotency_key: str | None = None


class Arrival(NamedTuple):
    actor: Actor
    course: str
    slug: str
    entry: Entry


class Receipt(NamedTuple):
    submission: Submission
    is_new: bool  # rather than a replay


class _Admitted(NamedTuple):
    id: str
    arrival: Arrival
    exercise: StoredExercise
    student: str


def submit(database: Database, actor: Actor, course: str, slug: str, entry: Entry) -> Receipt:
    [receipt] = submit_all(database, [Arrival(actor, course, slug, entry)])
    if isinstance(receipt, Exception):
        raise receipt
    return receipt


def submit_all(database: Database, arrivals: Sequence[Arrival]) -> list[Receipt | Exception]:
    """Commits submissions, late ones too. One that is refused has its error in place of a receipt."""
    found = find_exercises(database, {(each.course, each.slug) for each in arrivals})
    judged = [_admit(database, each, found.get((each.course, each.slug))) for each in arrivals]
    stored = _store_or_split(database, [each for each in judged if isinstance(each, _Admitted)])
    return [
        each if isinstance(each, Exception) else stored.get(each.id) or _replay(database, each)
        for each in judged
    ]


def _admit(database: Database, arrival: Arrival, exercise: StoredExercise | None) -> _Admitted | Exception:
    try:
        arrival.actor.require(Role.STUDENT, arrival.course)
        if exercise is None:
            return no_such_exercise(arrival.course, arrival.slug)
        student = arrival.actor.acting_for(arrival.entry.student)
        own_exercise(database, exercise, student)  # the variant to grade it against must exist first
    except Exception as error:
        return error
    return _Admitted(str(uuid.uuid4()), arrival, exercise, student)


_new = submissions.alias("fresh")
_ATTEMPT = sa.select(sa.func.count()).where(
    submissions.c.exercise_id == _new.c.exercise_id,
    submissions.c.student == _new.c.student,
    submissions.c.seq <= _new.c.seq,
    USES_ATTEMPT,
)
# Counting takes as long as the student has submissions, which only a limit bounds.
_IS_LIMITED = _new.c.exercise_id.in_(sa.bindparam("limited", expanding=True))
_TERMS = (
    sa.select(_new.c.id, extensions.c.due, extensions.c.extra_attempts)
    .add_columns(sa.case((_IS_LIMITED, _ATTEMPT.scalar_subquery())).label("attempt"))
    .outerjoin_from(
        _new,
        extensions,
        (extensions.c.exercise_id == _new.c.exercise_id) & (extensions.c.student == _new.c.student),
    )
    .where(_new.c.id.in_(sa.bindparam("ids", expanding=True)))
)
_LOCK_STUDENT = (
    students.select().filter_by(course=sa.bindparam("course"), id=sa.bindparam("id")).with_for_update()
)


def _store_or_split(database: Database, admitted: list[_Admitted]) -> dict[str, Receipt | Exception]:
    """A row that the database will not take must not keep the others out."""
    try:
        return _store(database, admitted) if admitted else {}
    except Exception as error:
        if len(admitted) == 1 or isinstance(error, UNAVAILABLE):
            return {each.id: error for each in admitted}
    return {id: it for each in admitted for id, it in _store_or_split(database, [each]).items()}


def _store(database: Database, admitted: list[_Admitted]) -> dict[str, Receipt | Exception]:
    """By id. One whose idempotency key is taken is left out."""
    # Students go in one order, or two servers could deadlock.
    admitted = sorted(admitted, key=lambda each: (each.exercise.course, each.student))
    by_id = {each.id: each for each in admitted}
    limited = [each for each in admitted if each.exercise.outline.max_attempts is not None]
    stored: dict[str, Receipt | Exception] = {}
    with database.write() as connection:
        enrol = database.insert_if_new(students).returning(students.c.course, students.c.id)
        newcomers = connection.execute(enrol, _students(admitted)).mappings().all()
        for whose in _students(limited):
            connection.execute(_LOCK_STUDENT, whose)
        # Inserting first lets a replay through even when it took the last attempt.
        connection.execute(database.insert_if_new(submissions), [_row(each) for each in admitted])
        wanted = {"ids": list(by_id), "limited": list({each.exercise.id for each in limited})}
        for terms in connection.execute(_TERMS, wanted).all():
            _, arrival, exercise, student = by_id[terms.id]
            limit = own_max_attempts(exercise.outline, terms.extra_attempts)
            if limit is not None and terms.attempt > limit:
                connection.execute(submissions.delete().filter_by(id=terms.id))
                stored[terms.id] = NoAttemptsLeft(
                    f"'{student}' has no attempt left at '{exercise.slug}', which allows {limit}."
                )
                continue
            at, due = arrival.entry.received_at, own_due(exercise.outline, terms.due)
            stored[terms.id] = Receipt(
                Submission(terms.id, exercise, student, at, Status.QUEUED, None, due), True
            )
        # A refusal must leave nobody on the roster.
        entered = _students([by_id[id] for id in stored])
        for whose in map(dict, newcomers):
            if whose not in entered:
                connection.execute(students.delete().filter_by(**whose))
    return stored


def _students(admitted: list[_Admitted]) -> list[dict[str, str]]:
    whose = dict.fromkeys((each.exercise.course, each.student) for each in admitted)
    return [{"course": course, "id": student} for course, student in whose]


def _row(admitted: _Admitted) -> dict[str, Any]:
    submission_id, (actor, _, _, entry), exercise, student = admitted
    return {
        "id": submission_id,
        "exercise_id": exercise.id,
        "student": student,
        "submitted_at": entry.received_at,
        "submitted_by": actor.id,
        "idempotency_key": entry.idempotency_key,
        "status": Status.QUEUED,
        "version": exercise.version,
        "regrade": False,
        "offered_at": now(),
        "tries": 0,
        "claim": 0,
        "answer_format": entry.answer.format,
        "answer": entry.answer.data,
    }


def _replay(database: Database, admitted: _Admitted) -> Receipt | Exception:
    """It never raises, since others of its batch are committed and must be told so."""
    _, (actor, _, _, entry), exercise, student = admitted
    query = submissions.select().filter_by(
        exercise_id=exercise.id, submitted_by=actor.id, idempotency_key=entry.idempotency_key
    )
    try:
        with database.read() as connection:
            earlier = connection.execute(query).first()
        if earlier is None:  # what held the key was refused, or has just been erased
            return submit(database, *admitted.arrival)
        if (earlier.student, StoredAnswer(earlier.answer_format, earlier.answer)) != (student, entry.answer):
            return IdempotencyKeyReused(
                "This Idempotency-Key was already used with another student or answer."
            )
        return Receipt(get_submission(database, actor, earlier.id), False)
    except Exception as error:
        return error
