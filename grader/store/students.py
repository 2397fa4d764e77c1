"""A course's students, as other operations look them up."""

from dataclasses import dataclass

import sqlalchemy as sa

from grader.store.refusals import NotFound
from grader.store.tables import students
from grader.store.values import checked_line


@dataclass(frozen=True)
class Student:
    """`id` is what keys and submissions name; `name` is for display."""

    id: str
    name: str | None = None
    email: str | None = None


STUDENTS = sa.select(students.c.id, students.c.name, students.c.email)


def find_student(connection: sa.Connection, course: str, student: str, *, lock: bool = False) -> Student:
    query = STUDENTS.filter_by(course=course, id=checked_line("student", student))
    row = connection.execute(query.with_for_update() if lock else query).first()
    if row is None:
        raise NotFound(f"There is no student '{student}' in the course '{course}'.")
    return Student(*row)
