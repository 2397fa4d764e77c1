"""Everything that a course holds about one student: handing it over, and erasing it."""

import json
from base64 import b64encode
from typing import Any

import sqlalchemy as sa

from grader.store import tables
from grader.store.access import Actor, Role
from grader.store.answers import StoredAnswer
from grader.store.audit import record
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.exercises import all_exercises
from grader.store.integration_tables import deliveries, lti_scores
from grader.store.jobs import in_turn
from grader.store.refusals import NotFound
from grader.store.rules import WITH_MARK
from grader.store.submissions import show_report
from grader.store.tables import exercises, marks, regrades, results, students, submissions, traits
from grader.store.values import checked_line
from grader.store.variant_tables import variants

Record = dict[str, Any]

# Credentials, a variant's solution, and the workings of the queues.
_NOT_EXPORTED = {
    "digest",
    "seal",
    "definition",
    "question",
    "seq",
    "owner",
    "lease_until",
    "offered_at",
    "revision",
}


def rows_about(course: str, student: str) -> dict[sa.Table, sa.ColumnElement[bool]]:
    """A new table that tells of students belongs here, before any table that it refers to."""
    ours = sa.select(exercises.c.id).filter_by(course=course)

    def by_course(table: sa.Table) -> sa.ColumnElement[bool]:
        return (table.c.course == course) & (table.c.student == student)

    def by_exercise(table: sa.Table) -> sa.ColumnElement[bool]:
        return table.c.exercise_id.in_(ours) & (table.c.student == student)

    sent = sa.select(submissions.c.seq).where(by_exercise(submissions))
    regraded = sa.select(regrades.c.id).where(regrades.c.exercise_id.in_(ours))
    changes = tables.regrade_changes
    return {
        results: results.c.submission_seq.in_(sent),
        traits: traits.c.submission_seq.in_(sent),
        lti_scores: lti_scores.c.delivery.in_(sa.select(deliveries.c.id).where(by_course(deliveries))),
        changes: changes.c.regrade_id.in_(regraded) & (changes.c.student == student),
        **{
            table: by_exercise(table)
            for table in (submissions, tables.overrides, tables.extensions, variants)
        },
        **{table: by_course(table) for table in (deliveries, tables.sessions, tables.keys, tables.audit)},
        students: (students.c.course == course) & (students.c.id == student),
    }


def export_student(database: Database, actor: Actor, course: str, student: str) -> dict[str, list[Record]]:
    """By table. Feedback is as the student sees it, so that the export gives away no solution."""
    actor.require(Role.INSTRUCTOR, course)
    about = rows_about(course, checked_line("student", student))
    about[marks] = sa.select(traits.c.label).where(WITH_MARK, about[traits]).correlate(marks).exists()
    with database.read() as connection:
        _require_known(connection, course, student)
        found = {
            table.name: connection.execute(table.select().where(theirs).order_by(*table.primary_key))
            .mappings()
            .all()
            for table, theirs in about.items()
        }
    by_id = {each.id: each for each in all_exercises(database, course)}
    sent = {row["seq"]: row for row in found[submissions.name]}
    themself = Actor(actor.id, Role.STUDENT, course, student)

    def legible(row: sa.RowMapping) -> Record:
        fields = {name: value for name, value in row.items() if name not in _NOT_EXPORTED}
        if "exercise_id" in fields:
            fields["exercise"] = by_id[fields.pop("exercise_id")].slug
        if "submission_seq" in fields:
            fields["submission"] = sent[fields.pop("submission_seq")]["id"]
        if "report" in fields:
            outline = by_id[sent[row["submission_seq"]]["exercise_id"]].outline
            fields["result"] = show_report(fields.pop("report"), themself, outline, None).model_dump(
                mode="json"
            )
        for name in fields.keys() & {"details", "public"}:
            fields[name] = json.loads(fields[name])
        if "answer" in fields:
            answer = StoredAnswer(fields["answer_format"], fields["answer"]).value()
            fields["answer"] = b64encode(answer).decode() if isinstance(answer, bytes) else answer
        return fields

    return {name: [legible(row) for row in rows] for name, rows in sorted(found.items())}


def erase_student(database: Database, actor: Actor, course: str, student: str) -> None:
    """The audit log keeps that someone was erased, and not who."""
    actor.require(Role.INSTRUCTOR, course)
    about = rows_about(course, checked_line("student", student))
    with database.write() as connection:
        if not database.is_sqlite:
            # Waits for submissions, and then results, that are on their way in.
            connection.execute(sa.text("LOCK TABLE students IN EXCLUSIVE MODE"))
            connection.execute(in_turn(about[submissions]))
        _require_known(connection, course, student)
        erased = {table: connection.execute(table.delete().where(about[table])).rowcount for table in about}
        record(connection, actor, course, "student.erased", submissions=erased[submissions])
    if database.is_sqlite:
        with database.read() as connection:
            # The write-ahead log still holds the old pages. Emptying it holds up writers, so it waits little.
            connection.exec_driver_sql("PRAGMA busy_timeout = 2000")
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").all()
            connection.invalidate()


def _require_known(connection: sa.Connection, course: str, student: str) -> None:
    """Someone who was taken off the roster is still in the audit log."""
    find_course(connection, course)
    traces = (sa.exists().where(theirs) for theirs in rows_about(course, student).values())
    if not connection.scalar(sa.select(sa.or_(*traces))):
        raise NotFound(f"The course '{course}' holds nothing about '{student}'.")
