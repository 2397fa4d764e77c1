"""A course's list of students, and their personal links. A link is a student's key, as `/enter/{key}`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from grader.messages import Locale
from grader.store.access import Actor, Role
from grader.store.audit import record
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.keys import add_key, revoke_keys
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import BadValue
from grader.store.roster_file import RosterError, read_roster
from grader.store.students import STUDENTS, Student, find_student
from grader.store.tables import courses, exercises, extensions, keys, overrides, students, submissions
from grader.store.values import checked_line
from grader.store.variant_tables import variants


@dataclass(frozen=True)
class Member(Student):
    has_link: bool = False


@dataclass(frozen=True)
class Link:
    """It cannot be read again, only issued anew."""

    student: Student
    key: str

    @property
    def path(self) -> str:
        return f"/enter/{self.key}"


@dataclass(frozen=True)
class RosterImport:
    """`id_column` is the heading that gave the ids. Those `absent` from the file stay in the course."""

    id_column: str
    added: list[Student]
    changed: list[Student]
    unchanged: int
    absent: list[str]
    links: list[Link]


def import_roster(
    database: Database,
    actor: Actor,
    course: str,
    file: bytes,
    *,
    id_column: str | None = None,
    dry_run: bool = False,
    locale: Locale = "en",
) -> RosterImport:
    """Takes the whole file or none of it. Whoever never had a link gets one; a revoked one stays revoked."""
    actor.require(Role.INSTRUCTOR, course)
    with database.read() as connection:
        find_course(connection, course)
        known = _everyone(connection, course)
    try:
        heading, listed = read_roster(file, known, id_column)
    except RosterError as error:
        raise BadValue("file", error.message.render(locale)) from None
    with database.read() if dry_run else database.write() as connection:
        if not dry_run:
            _lock_roster(connection, course)
            known = _everyone(connection, course)
        listed = [_merged(each, known.get(each.id)) for each in listed]
        news = [each for each in listed if each != known.get(each.id)]
        links = []
        if not dry_run:
            for student in news:
                _write(database, connection, actor, course, student, known.get(student.id))
            linked = set(connection.scalars(sa.select(keys.c.student).filter_by(course=course)))
            links = [_link(connection, actor, course, each) for each in listed if each.id not in linked]
    return RosterImport(
        id_column=heading,
        added=[each for each in news if each.id not in known],
        changed=[each for each in news if each.id in known],
        unchanged=len(listed) - len(news),
        absent=sorted(known.keys() - {each.id for each in listed}),
        links=links,
    )


def put_student(database: Database, actor: Actor, course: str, student: Student) -> tuple[Student, bool]:
    """Adds or updates one student, and tells whether they are new. What is left out is kept."""
    actor.require(Role.LMS, course)
    for field, value in vars(student).items():
        if value is not None:
            checked_line(field, value)
    with database.write() as connection:
        _lock_roster(connection, course)
        row = connection.execute(STUDENTS.filter_by(course=course, id=student.id)).first()
        old = Student(*row) if row else None
        student = _merged(student, old)
        if student != old:
            _write(database, connection, actor, course, student, old)
    return student, old is None


def remove_student(database: Database, actor: Actor, course: str, student: str) -> None:
    """Undoes a mistaken entry. No one who has a submission or a manual score can be removed."""
    actor.require(Role.INSTRUCTOR, course)
    ours = sa.select(exercises.c.id).filter_by(course=course)
    with database.write() as connection:
        _lock_roster(connection, course)
        if not database.is_sqlite:  # waits for any first submission that is on its way in
            connection.execute(sa.text("LOCK TABLE students IN SHARE ROW EXCLUSIVE MODE"))
        old = find_student(connection, course, student, lock=True)
        for table in (submissions, overrides):
            theirs = sa.exists().where(table.c.exercise_id.in_(ours), table.c.student == student)
            if connection.scalar(sa.select(theirs)):
                raise BadValue(
                    "student", f"student: '{student}' has work or a grade here; revoke their link instead"
                )
        revoke_keys(connection, actor, course, keys.c.student == student)
        for table in (extensions, variants):
            connection.execute(table.delete().filter_by(student=student).where(table.c.exercise_id.in_(ours)))
        connection.execute(students.delete().filter_by(course=course, id=student))
        record(connection, actor, course, "student.removed", student=student, name=old.name, email=old.email)


def list_roster(database: Database, actor: Actor, course: str, window: Window) -> Page[Member]:
    """Everyone who was imported or added, was given a key, or has submitted; by id."""
    actor.require(Role.LMS, course)
    live = sa.select(keys.c.student).filter_by(course=course, role=Role.STUDENT, revoked_at=None)
    query = STUDENTS.filter_by(course=course).add_columns(students.c.id.in_(live).label("has_link"))
    with database.read() as connection:
        find_course(connection, course)
        return fetch_page(connection, query, students.c.id, window).map(lambda row: Member(**row))


def names_of(database: Database, actor: Actor, course: str, ids: Collection[str]) -> dict[str, str]:
    """The name, or else the id, of each of these students who is in the course."""
    actor.require(Role.LMS, course)
    query = STUDENTS.filter_by(course=course).where(students.c.id.in_(ids))
    with database.read() as connection:
        return {row.id: row.name or row.id for row in connection.execute(query)}


def issue_links(database: Database, actor: Actor, course: str, ids: Collection[str]) -> Sequence[Link]:
    """A new link for each of these students. Their earlier links, keys and sessions stop working."""
    actor.require(Role.INSTRUCTOR, course)
    with database.write() as connection:
        _lock_roster(connection, course)
        chosen = [find_student(connection, course, each) for each in dict.fromkeys(ids)]
        for student in chosen:
            revoke_keys(connection, actor, course, keys.c.student == student.id)
        return [_link(connection, actor, course, student) for student in chosen]


def revoke_link(database: Database, actor: Actor, course: str, student: str) -> None:
    """Revokes every key of the student's. Their work and grades stay."""
    actor.require(Role.INSTRUCTOR, course)
    with database.write() as connection:
        _lock_roster(connection, course)
        find_student(connection, course, student)
        revoke_keys(connection, actor, course, keys.c.student == student)


def _lock_roster(connection: sa.Connection, course: str) -> None:
    """One change to a roster at a time, or two could leave a student with two links."""
    find_course(connection, course)
    connection.execute(courses.select().filter_by(id=course).with_for_update(key_share=True))


def _everyone(connection: sa.Connection, course: str) -> dict[str, Student]:
    return {row.id: Student(*row) for row in connection.execute(STUDENTS.filter_by(course=course))}


def _merged(new: Student, old: Student | None) -> Student:
    return Student(new.id, new.name or old.name, new.email or old.email) if old else new


def _write(
    database: Database,
    connection: sa.Connection,
    actor: Actor,
    course: str,
    new: Student,
    old: Student | None,
) -> None:
    insert = database.insert_if_new(students).returning(students.c.id)
    if old is not None or connection.scalar(insert, {"course": course, **vars(new)}) is None:
        connection.execute(
            students.update().filter_by(course=course, id=new.id).values(name=new.name, email=new.email)
        )
    details: dict[str, Any] = {
        "name": new.name,
        "email": new.email,
        "before": old and {"name": old.name, "email": old.email},
    }
    record(
        connection, actor, course, "student.changed" if old else "student.added", student=new.id, **details
    )


def _link(connection: sa.Connection, actor: Actor, course: str, student: Student) -> Link:
    return Link(student, add_key(connection, actor, course, Role.STUDENT, student.id)[1])
