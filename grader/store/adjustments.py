"""What manual scores and extensions share: one row for a student at an exercise, set or removed on record."""

from collections.abc import Mapping
from typing import Any, Literal

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.audit import Action, record
from grader.store.changes import grade_changed
from grader.store.database import Database
from grader.store.exercises import get_exercise
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import NotFound
from grader.store.students import find_student
from grader.store.tables import extensions, overrides

Sort = Literal["override", "extension"]

_SORTS: dict[Sort, tuple[sa.Table, Action, Action]] = {
    "override": (overrides, "override.set", "override.removed"),
    "extension": (extensions, "extension.set", "extension.removed"),
}


def adjust(
    database: Database,
    actor: Actor,
    course: str,
    slug: str,
    student: str,
    sort: Sort,
    values: Mapping[str, Any] | None,
) -> None:
    """Replaces the student's row or, with no values, removes it."""
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    table, was_set, was_removed = _SORTS[sort]
    whose = {"exercise_id": exercise.id, "student": student}
    with database.write() as connection:
        find_student(connection, course, student, lock=True)
        old = connection.execute(table.delete().filter_by(**whose).returning(table)).mappings().first()
        if values is not None:
            connection.execute(table.insert().values(**whose, **values))
        elif old is None:
            raise NotFound(f"'{student}' has no {sort} at '{slug}'.")
        details = _chosen(dict(values or {})) | {"before": old and _chosen(dict(old))}
        action = was_removed if values is None else was_set
        record(connection, actor, course, action, exercise=slug, student=student, **details)
        grade_changed(connection, exercise.id, student)


def list_adjustments(
    database: Database, actor: Actor, course: str, slug: str, sort: Sort, window: Window
) -> Page[sa.RowMapping]:
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    table = _SORTS[sort][0]
    with database.read() as connection:
        return fetch_page(connection, adjustments_at(sort, exercise.id), table.c.student, window)


def adjustments_at(sort: Sort, exercise_id: int) -> sa.Select[*tuple[Any, ...]]:
    table = _SORTS[sort][0]
    return sa.select(*list(table.c)[1:]).where(table.c.exercise_id == exercise_id)


def _chosen(row: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in ("exercise_id", "student", "set_at")}
