"""Taking answers in."""

import uuid
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import sqlalchemy as sa

from grader.store.access import Actor
from grader.store.answers import StoredAnswer
from grader.store.database import Database
from grader.store.exercises import StoredExercise, get_exercise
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


def submit(database: Database, actor: Actor, course: str, slug: str, entry: Entry) -> tuple[Submission, bool]:
    """Commits a submission, and tells whether it is new rather than a replay. Late ones are kept too."""
    exercise = get_exercise(database, actor, course, slug)
    student = actor.acting_for(entry.student)
    own_exercise(database, exercise, student)  # the variant to grade it against must exist first
    submission_id = str(uuid.uuid4())
    row = {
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
    outline = exercise.outline

    def queued(due: datetime | None) -> tuple[Submission, bool]:
        return Submission(submission_id, exercise, student, entry.received_at, Status.QUEUED, None, due), True

    if outline.max_attempts is None and not database.is_sqlite:
        whose = {"in_course": course, "at_exercise": exercise.id, "by_student": student}
        with database.write_once() as connection:
            if stored := connection.execute(_in_one_statement(database), row | whose).first():
                return queued(own_due(outline, stored.due))
    with database.write() as connection:
        connection.execute(database.insert_if_new(students), {"course": course, "id": student})
        if outline.max_attempts is not None:
            connection.execute(students.select().filter_by(course=course, id=student).with_for_update())
        due, limit = _own_terms(connection, exercise, student)
        # Inserting first lets a replay through even when it took the last attempt.
        if connection.scalar(database.insert_if_new(submissions).returning(submissions.c.seq), row):
            if limit is not None and _attempts_used(connection, exercise, student) > limit:
                raise NoAttemptsLeft(f"'{student}' has no attempt left at '{slug}', which allows {limit}.")
            return queued(due)
        earlier_id = _replayed(connection, actor, exercise, student, entry)
    return get_submission(database, actor, earlier_id), False


@lru_cache(maxsize=1)
def _in_one_statement(database: Database) -> sa.Executable:
    """With no attempts to count, PostgreSQL can enrol, insert and read an extension in one round trip."""
    student = sa.bindparam("by_student", type_=sa.Text)
    enrol = database.insert_if_new(students).values(course=sa.bindparam("in_course"), id=student)
    extended = sa.select(extensions.c.due).filter_by(exercise_id=sa.bindparam("at_exercise"), student=student)
    return database.insert_if_new(submissions).add_cte(enrol.cte()).returning(extended.label("due"))


def _own_terms(
    connection: sa.Connection, exercise: StoredExercise, student: str
) -> tuple[datetime | None, int | None]:
    """The student's due date and number of attempts."""
    outline = exercise.outline
    if outline.due is None and outline.max_attempts is None:
        return None, None
    query = sa.select(extensions.c.due, extensions.c.extra_attempts).filter_by(
        exercise_id=exercise.id, student=student
    )
    due, extra = connection.execute(query).first() or (None, None)
    return own_due(outline, due), own_max_attempts(outline, extra)


def _attempts_used(connection: sa.Connection, exercise: StoredExercise, student: str) -> int:
    query = sa.select(sa.func.count()).where(
        submissions.c.exercise_id == exercise.id, submissions.c.student == student, USES_ATTEMPT
    )
    return connection.execute(query).scalar_one()


def _replayed(
    connection: sa.Connection, actor: Actor, exercise: StoredExercise, student: str, entry: Entry
) -> str:
    query = submissions.select().filter_by(
        exercise_id=exercise.id, submitted_by=actor.id, idempotency_key=entry.idempotency_key
    )
    earlier = connection.execute(query).one()
    if (earlier.student, StoredAnswer(earlier.answer_format, earlier.answer)) != (student, entry.answer):
        raise IdempotencyKeyReused("This Idempotency-Key was already used with another student or answer.")
    return str(earlier.id)
