"""More time or more attempts for one student. An extension also brings in what they already sent late."""

from dataclasses import dataclass
from datetime import UTC, datetime

from grader.store.access import Actor, Role
from grader.store.adjustments import adjust, list_adjustments
from grader.store.database import Database
from grader.store.paging import Page, Window
from grader.store.refusals import BadValue

MOST_EXTRA_ATTEMPTS = 1_000_000


@dataclass(frozen=True)
class Extension:
    """`due` applies while it is later than the exercise's. `extra_attempts` add to `max_attempts`."""

    student: str
    due: datetime | None
    extra_attempts: int


def set_extension(
    database: Database,
    actor: Actor,
    course: str,
    slug: str,
    student: str,
    due: datetime | None = None,
    extra_attempts: int = 0,
) -> Extension:
    """Replaces any earlier extension. A `due` with no zone is in UTC."""
    actor.require(Role.INSTRUCTOR, course)
    if not 0 <= extra_attempts <= MOST_EXTRA_ATTEMPTS:
        raise BadValue("extra_attempts", f"extra_attempts: must be from 0 to {MOST_EXTRA_ATTEMPTS}")
    if due is not None:
        if not 1970 <= due.year < 9000:
            raise BadValue("due", "due: the year is out of range")
        due = due.astimezone(UTC) if due.tzinfo else due.replace(tzinfo=UTC)
    elif not extra_attempts:
        raise BadValue("due", "due: an extension needs a due date or extra attempts")
    adjust(
        database, actor, course, slug, student, "extension", {"due": due, "extra_attempts": extra_attempts}
    )
    return Extension(student, due, extra_attempts)


def remove_extension(database: Database, actor: Actor, course: str, slug: str, student: str) -> None:
    adjust(database, actor, course, slug, student, "extension", None)


def list_extensions(
    database: Database, actor: Actor, course: str, slug: str, window: Window
) -> Page[Extension]:
    page = list_adjustments(database, actor, course, slug, "extension", window)
    return page.map(lambda row: Extension(**row))
