"""The one hook through which every change of a grade passes, inside the change's own transaction."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import sqlalchemy as sa

from grader.store.deliveries import Whose, raise_scores
from grader.store.rules import grade_of
from grader.store.tables import exercises, regrade_changes, regrades, students, versions
from grader.store.versions import Outline

# Each gets the arguments of `grades_changed`. What it writes commits with the change, or not at all.
FOLLOWERS: tuple[Callable[[sa.Connection, Collection[Whose]], None], ...] = (raise_scores,)


@dataclass(frozen=True)
class Before:
    """A student's score just before a regrade replaces one of their results."""

    regrade_id: int
    outline: Outline
    student: str
    score: float | None


def grade_changed(connection: sa.Connection, exercise_id: int, student: str | None) -> None:
    """Call it after any write that may change this student's grade or, with no student, anyone's."""
    grades_changed(connection, [(exercise_id, student)])


def grades_changed(connection: sa.Connection, grades: Collection[Whose]) -> None:
    for follow in FOLLOWERS:
        follow(connection, grades)


_LATEST_REGRADE = sa.select(sa.func.max(regrades.c.id)).where(regrades.c.exercise_id == exercises.c.id)
_LOCK_STUDENT = (
    sa.select(_LATEST_REGRADE.scalar_subquery(), versions.c.outline)
    .join_from(exercises, students, students.c.course == exercises.c.course)
    .join(versions, (versions.c.exercise_id == exercises.c.id) & (versions.c.number == exercises.c.version))
    .where(exercises.c.id == sa.bindparam("exercise"), students.c.id == sa.bindparam("student"))
    .with_for_update(of=students)
)


def before_regrade(connection: sa.Connection, exercise_id: int, student: str) -> Before | None:
    """It locks the student, so that their results are replaced one at a time."""
    row = connection.execute(_LOCK_STUDENT, {"exercise": exercise_id, "student": student}).first()
    if row is None or row[0] is None:
        return None
    outline = Outline.from_json(row.outline)
    return Before(row[0], outline, student, grade_of(connection, exercise_id, outline, student).score)


def list_change(connection: sa.Connection, exercise_id: int, before: Before) -> None:
    after = grade_of(connection, exercise_id, before.outline, before.student).score
    if after == before.score:
        return
    whose = {"regrade_id": before.regrade_id, "student": before.student}
    if not connection.execute(regrade_changes.update().filter_by(**whose).values(after=after)).rowcount:
        connection.execute(regrade_changes.insert().values(**whose, before=before.score, after=after))
