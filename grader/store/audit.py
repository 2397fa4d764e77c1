"""The record of who changed what."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.paging import Page, Window, fetch_page
from grader.store.tables import audit, keys, now

Action = Literal[
    "exercise.created",  # version
    "exercise.changed",  # version, fields
    "key.made",  # key, role, label
    "key.revoked",  # key, role, label
    "student.added",  # name, email
    "student.changed",  # name, email, before
    "student.removed",  # name, email
    "student.erased",  # submissions
    "override.set",  # score, reason, before
    "override.removed",  # before
    "mark.set",  # by, label, comment, score, before
    "mark.removed",  # by, label, before
    "extension.set",  # due, extra_attempts, before
    "extension.removed",  # before
    "regrade.started",  # regrade, version, submissions
]


@dataclass(frozen=True)
class AuditEntry:
    """`actor` is the id of a key, and `actor_label` that key's label. `details` depend on the action."""

    at: datetime
    actor: str
    actor_label: str | None
    role: Role
    action: str
    exercise: str | None
    student: str | None
    details: dict[str, Any]


def record(
    connection: sa.Connection,
    actor: Actor,
    course: str,
    action: Action,
    *,
    exercise: str | None = None,
    student: str | None = None,
    **details: object,
) -> None:
    """Call it in the change's own transaction."""
    who = {"actor": actor.id, "role": actor.role, "at": now()}
    what = {"course": course, "action": action, "exercise": exercise, "student": student}
    connection.execute(
        audit.insert(), who | what | {"details": json.dumps(details, default=datetime.isoformat)}
    )


def list_audit(
    database: Database,
    actor: Actor,
    course: str,
    window: Window,
    *,
    exercise: str | None = None,
    student: str | None = None,
) -> Page[AuditEntry]:
    """Newest first."""
    actor.require(Role.INSTRUCTOR, course)
    wanted = {"course": course, "exercise": exercise, "student": student}
    query = (
        sa.select(audit, keys.c.label)
        .outerjoin_from(audit, keys, keys.c.id == audit.c.actor)
        .where(*(audit.c[name] == value for name, value in wanted.items() if value is not None))
    )
    with database.read() as connection:
        find_course(connection, course)
        return fetch_page(connection, query, audit.c.seq, window, descending=True).map(_entry)


def _entry(row: sa.RowMapping) -> AuditEntry:
    who = row["actor"], row["label"], Role(row["role"])
    return AuditEntry(
        row["at"], *who, row["action"], row["exercise"], row["student"], json.loads(row["details"])
    )
