"""One student's standing and submissions. A student reads their own; `student` may then be left out."""

from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.adjustments import adjustments_at
from grader.store.database import Database
from grader.store.exercises import StoredExercise, all_exercises, get_exercise
from grader.store.extensions import Extension
from grader.store.overrides import Override
from grader.store.paging import Page, Window
from grader.store.refusals import NotFound
from grader.store.rules import WITH_MARK, Grade, grade_of, own_due, own_max_attempts
from grader.store.students import Student, find_student
from grader.store.submissions import Submission, fetch_submissions
from grader.store.tables import marks, submissions, traits
from grader.store.values import checked_line


@dataclass(frozen=True)
class Standing:
    """`due` and `max_attempts` are the student's own. `comments` are those given to any of their answers."""

    exercise: StoredExercise
    grade: Grade
    due: datetime | None
    max_attempts: int | None
    extension: Extension | None
    override: Override | None
    comments: list[str]

    @property
    def attempts_left(self) -> int | None:
        return None if self.max_attempts is None else max(self.max_attempts - self.grade.attempts, 0)


@dataclass(frozen=True)
class History:
    """A standing for each exercise of the course, and the points earned out of those `possible`."""

    student: Student
    standings: list[Standing]
    total: float
    possible: float


def get_standing(
    database: Database, actor: Actor, course: str, slug: str, student: str | None = None
) -> Standing:
    exercise = get_exercise(database, actor, course, slug)
    student = checked_line("student", actor.acting_for(student))
    with database.read() as connection:
        return _standing(connection, exercise, student)


def get_history(database: Database, actor: Actor, course: str, student: str | None = None) -> History:
    actor.require(Role.STUDENT, course)
    student = actor.acting_for(student)
    exercises = all_exercises(database, course)
    with database.read() as connection:
        # Someone who came by a platform's launch is on no list until they submit.
        who = (
            _oneself(connection, course, student)
            if actor.student
            else find_student(connection, course, student)
        )
        standings = [_standing(connection, exercise, student) for exercise in exercises]
    total = sum(each.grade.points or 0.0 for each in standings)
    return History(who, standings, round(total, 6), round(sum(each.outline.points for each in exercises), 6))


def list_history(
    database: Database,
    actor: Actor,
    course: str,
    window: Window,
    *,
    student: str | None = None,
    slug: str | None = None,
) -> Page[Submission]:
    """The student's submissions to one exercise or to all, newest first."""
    actor.require(Role.STUDENT, course)
    theirs = submissions.c.student == checked_line("student", actor.acting_for(student))
    exercises = [get_exercise(database, actor, course, slug)] if slug else all_exercises(database, course)
    with database.read() as connection:
        return fetch_submissions(connection, exercises, [theirs], window, descending=True)


def _oneself(connection: sa.Connection, course: str, student: str) -> Student:
    try:
        return find_student(connection, course, student)
    except NotFound:
        return Student(student)


def _standing(connection: sa.Connection, exercise: StoredExercise, student: str) -> Standing:
    extended = connection.execute(adjustments_at("extension", exercise.id).filter_by(student=student)).first()
    manual = connection.execute(adjustments_at("override", exercise.id).filter_by(student=student)).first()
    theirs = sa.select(traits.c.label).where(WITH_MARK, traits.c.student == student).exists()
    comments = sa.select(marks.c.comment).where(marks.c.exercise_id == exercise.id, theirs)
    comments = comments.where(marks.c.comment.is_not(None)).order_by(marks.c.set_at)
    return Standing(
        exercise=exercise,
        grade=grade_of(connection, exercise.id, exercise.outline, student),
        due=own_due(exercise.outline, extended.due if extended else None),
        max_attempts=own_max_attempts(exercise.outline, extended.extra_attempts if extended else None),
        extension=Extension(*extended) if extended else None,
        override=Override(*manual) if manual else None,
        comments=list(dict.fromkeys(connection.scalars(comments))),
    )
