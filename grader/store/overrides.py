"""Manual scores. One is the student's grade until it is removed, whatever is submitted or regraded."""

from dataclasses import dataclass
from datetime import datetime

from grader.store.access import Actor, Role
from grader.store.adjustments import adjust, list_adjustments
from grader.store.database import Database
from grader.store.paging import Page, Window
from grader.store.refusals import BadValue
from grader.store.tables import now
from grader.store.values import checked_score, checked_text


@dataclass(frozen=True)
class Override:
    """`score` is from 0 to 1, so it follows the exercise's `points`. The student sees the `reason`."""

    student: str
    score: float
    reason: str
    set_at: datetime


def set_override(
    database: Database, actor: Actor, course: str, slug: str, student: str, score: float, reason: str
) -> Override:
    actor.require(Role.INSTRUCTOR, course)
    why = checked_text("reason", reason)
    if why is None:
        raise BadValue("reason", "reason: a manual score needs one")
    override = Override(student, checked_score(score), why, now())
    values = {"score": override.score, "reason": why, "set_at": override.set_at}
    adjust(database, actor, course, slug, student, "override", values)
    return override


def remove_override(database: Database, actor: Actor, course: str, slug: str, student: str) -> None:
    adjust(database, actor, course, slug, student, "override", None)


def list_overrides(
    database: Database, actor: Actor, course: str, slug: str, window: Window
) -> Page[Override]:
    return list_adjustments(database, actor, course, slug, "override", window).map(
        lambda row: Override(**row)
    )
