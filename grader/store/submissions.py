"""Reading submissions and their results."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from grader import Result
from grader.feedback.report import Report
from grader.messages import Locale
from grader.store.access import Actor
from grader.store.answers import StoredAnswer
from grader.store.database import Database
from grader.store.exercises import StoredExercise, get_exercise, load_exercise
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import NotFound
from grader.store.rules import IS_PENDING, is_late
from grader.store.tables import Status, exercises, results, submissions
from grader.store.versions import Outline


@dataclass(frozen=True)
class Grading:
    version: int
    graded_at: datetime
    report: str
    """JSON with nothing hidden; show it through `show_report` only."""


@dataclass(frozen=True)
class Submission:
    id: str
    exercise: StoredExercise
    student: str
    submitted_at: datetime
    status: Status
    latest: Grading | None

    @property
    def late(self) -> bool:
        return is_late(self.exercise.outline, self.submitted_at)


def show_report(report: str, actor: Actor, outline: Outline, locale: Locale | None) -> Result:
    """As much of a report as the actor may see, by the exercise's present `feedback`."""
    level = "full" if actor.sees_secrets else outline.feedback
    return Report.from_json(json.loads(report)).render(level, locale or outline.locale)


_WITH_LATEST = sa.select(
    *submissions.c["seq", "id", "student", "submitted_at", "status"],
    *results.c["version", "graded_at", "report"],
).outerjoin_from(
    submissions,
    results,
    (results.c.submission_seq == submissions.c.seq) & (results.c.claim == submissions.c.result_claim),
)
_BY_ID = (
    _WITH_LATEST.add_columns(*exercises.c)
    .join(exercises, exercises.c.id == submissions.c.exercise_id)
    .where(submissions.c.id == sa.bindparam("id"))
)


def get_submission(database: Database, actor: Actor, submission_id: str) -> Submission:
    with database.read() as connection:
        row = connection.execute(_BY_ID, {"id": submission_id}).mappings().first()
    # Someone else's submission looks like none at all.
    if row is None or not actor.reaches(row["course"], row["student"]):
        raise NotFound(f"There is no submission '{submission_id}'.")
    return _submission(row, load_exercise(database, *(row[column] for column in exercises.c)))


def list_submissions(
    database: Database,
    actor: Actor,
    course: str,
    slug: str,
    window: Window,
    *,
    student: str | None = None,
    verdict: str | None = None,
    status: Status | None = None,
) -> Page[Submission]:
    exercise = get_exercise(database, actor, course, slug)
    wanted = {
        "exercise_id": exercise.id,
        "student": actor.narrow(student),
        "verdict": verdict,
        "status": status,
    }
    query = _WITH_LATEST.where(
        *(submissions.c[name] == value for name, value in wanted.items() if value is not None)
    )
    with database.read() as connection:
        page = fetch_page(connection, query, submissions.c.seq, window)
    return page.map(lambda row: _submission(row, exercise))


def list_gradings(
    database: Database, actor: Actor, submission_id: str, window: Window
) -> tuple[Submission, Page[Grading]]:
    submission = get_submission(database, actor, submission_id)
    query = results.select().join(submissions).where(submissions.c.id == submission_id)
    with database.read() as connection:
        return submission, fetch_page(connection, query, results.c.claim, window).map(_grading)


def get_answer(database: Database, actor: Actor, submission_id: str) -> StoredAnswer:
    get_submission(database, actor, submission_id)
    query = sa.select(submissions.c.answer_format, submissions.c.answer).filter_by(id=submission_id)
    with database.read() as connection:
        return StoredAnswer(*connection.execute(query).one())


def still_pending(database: Database, submission_ids: Collection[str]) -> set[str]:
    # Filtering on the status here would tempt the planner to walk the whole queue.
    query = sa.select(submissions.c.id, IS_PENDING).where(submissions.c.id.in_(submission_ids))
    with database.read() as connection:
        return {submission_id for submission_id, pending in connection.execute(query) if pending}


def _submission(row: sa.RowMapping, exercise: StoredExercise) -> Submission:
    latest = None if row["report"] is None else _grading(row)
    return Submission(
        row[submissions.c.id], exercise, row["student"], row["submitted_at"], Status(row["status"]), latest
    )


def _grading(row: sa.RowMapping) -> Grading:
    return Grading(row[results.c.version], row["graded_at"], row["report"])
