"""Courses."""

from dataclasses import dataclass

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import NotFound
from grader.store.tables import courses, now


@dataclass(frozen=True)
class Course:
    id: str
    title: str


def put_course(database: Database, actor: Actor, course: Course) -> bool:
    """Makes or renames a course, and tells whether it is new."""
    actor.require(Role.INSTRUCTOR, course.id)
    insert = database.insert_if_new(courses).values(id=course.id, title=course.title, created_at=now())
    with database.write() as connection:
        if connection.scalar(insert.returning(courses.c.id)):
            return True
        connection.execute(courses.update().where(courses.c.id == course.id).values(title=course.title))
    return False


def get_course(database: Database, actor: Actor, course: str) -> Course:
    actor.require(Role.STUDENT, course)
    with database.read() as connection:
        return find_course(connection, course)


def list_courses(database: Database, actor: Actor, window: Window) -> Page[Course]:
    query = sa.select(courses.c.id, courses.c.title)
    if actor.role is not Role.ADMIN:
        query = query.where(courses.c.id == actor.course)
    with database.read() as connection:
        return fetch_page(connection, query, courses.c.id, window).map(lambda row: Course(**row))


def find_course(connection: sa.Connection, course: str) -> Course:
    title = connection.scalar(sa.select(courses.c.title).where(courses.c.id == course))
    if title is None:
        raise NotFound(f"There is no course '{course}'.")
    return Course(course, title)
