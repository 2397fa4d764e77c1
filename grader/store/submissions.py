"""Reading submissions and their results."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from grader import Result
from grader.feedback.report import Report
from grader.messages import Locale
from grader.store.access import Actor, Role
from grader.store.answers import StoredAnswer
from grader.store.database import Database
from grader.store.exercises import StoredExercise, get_exercise, load_exercise
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import NotFound
from grader.store.rules import GROUP_SCORE, IS_PENDING, WITH_EXTENSION, WITH_MARK, own_due
from grader.store.tables import Status, exercises, extensions, marks, results, submissions, traits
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
    due: datetime | None
    """The student's own."""
    comments: tuple[str, ...] = ()
    """Given by an instructor to the groups that the latest result is in."""
    group_score: float | None = None
    """Given likewise. In the grade, it takes the place of the result's score."""

    @property
    def late(self) -> bool:
        return self.due is not None and self.submitted_at > self.due


def show_report(report: str, actor: Actor, outline: Outline, locale: Locale | None) -> Result:
    """As much of a report as the actor may see, by the exercise's present `feedback`."""
    level = "full" if actor.sees_secrets else outline.feedback
    return Report.from_json(json.loads(report)).render(level, locale or outline.locale)


_WITH_LATEST = (
    sa.select(
        *submissions.c["seq", "id", "student", "submitted_at", "status", "verdict", "exercise_id"],
        extensions.c.due,
        *results.c["version", "graded_at", "report"],
    )
    .outerjoin_from(
        submissions,
        results,
        (results.c.submission_seq == submissions.c.seq) & (results.c.claim == submissions.c.result_claim),
    )
    .outerjoin(extensions, WITH_EXTENSION)
)
_MARKS = (
    sa.select(traits.c.submission_seq, marks.c.comment)
    .join_from(traits, marks, WITH_MARK)
    .where(traits.c.submission_seq.in_(sa.bindparam("seqs", expanding=True)))
    .order_by(marks.c.sort, marks.c.label)
)
_GROUP_SCORES = (
    _MARKS.with_only_columns(traits.c.submission_seq, GROUP_SCORE)
    .order_by(None)
    .group_by(traits.c.submission_seq)
)
_BY_ID = (
    _WITH_LATEST.add_columns(*exercises.c)
    .join(exercises, exercises.c.id == submissions.c.exercise_id)
    .where(submissions.c.id == sa.bindparam("id"))
)


def get_submission(database: Database, actor: Actor, submission_id: str) -> Submission:
    with database.read() as connection:
        row = connection.execute(_BY_ID, {"id": submission_id}).mappings().first()
        given = _marks_given(connection, [row] if row else [])
    # Someone else's submission looks like none at all.
    if row is None or not actor.reaches(row["course"], row["student"]):
        raise NotFound(f"There is no submission '{submission_id}'.")
    return _submission(row, load_exercise(database, *(row[column] for column in exercises.c)), given)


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
    fingerprint: str | None = None,
    misconception: str | None = None,
    newest_first: bool = False,
) -> Page[Submission]:
    """Oldest first. `fingerprint` and `misconception` keep the members of a group, for instructors only."""
    groups = {"fingerprint": fingerprint, "misconception": misconception}
    exercise = get_exercise(
        database, actor, course, slug, Role.INSTRUCTOR if any(groups.values()) else Role.STUDENT
    )
    wanted = {"student": actor.narrow(student), "verdict": verdict, "status": status}
    which = [submissions.c[name] == value for name, value in wanted.items() if value is not None]
    members = sa.select(traits.c.submission_seq)
    which += [
        submissions.c.seq.in_(members.where(with_traits(exercise, sort), traits.c.label == label))
        for sort, label in groups.items()
        if label
    ]
    with database.read() as connection:
        return fetch_submissions(connection, [exercise], which, window, descending=newest_first)


def with_traits(exercise: StoredExercise, sort: str) -> sa.ColumnElement[bool]:
    """The traits of one sort among the answers to the exercise's present question."""
    return sa.and_(
        traits.c.exercise_id == exercise.id, traits.c.question == exercise.question, traits.c.sort == sort
    )


def fetch_submissions(
    connection: sa.Connection,
    among: Sequence[StoredExercise],
    which: Sequence[sa.ColumnElement[bool]],
    window: Window,
    *,
    descending: bool = False,
) -> Page[Submission]:
    """It checks no permission."""
    by_id = {exercise.id: exercise for exercise in among}
    query = _WITH_LATEST.where(submissions.c.exercise_id.in_(by_id), *which)
    page = fetch_page(connection, query, submissions.c.seq, window, descending=descending)
    given = _marks_given(connection, page.items)
    return page.map(lambda row: _submission(row, by_id[row["exercise_id"]], given))


def load_submissions(
    connection: sa.Connection, exercise: StoredExercise, seqs: Collection[int]
) -> dict[int, Submission]:
    """It checks no permission."""
    rows = connection.execute(_WITH_LATEST.where(submissions.c.seq.in_(seqs))).mappings().all()
    given = _marks_given(connection, rows)
    return {row["seq"]: _submission(row, exercise, given) for row in rows}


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


_Given = tuple[tuple[str, ...], float | None]


def _marks_given(connection: sa.Connection, rows: Sequence[sa.RowMapping]) -> dict[int, _Given]:
    """The comments and the group score of each submission that has a mark."""
    wrong = {"seqs": [row["seq"] for row in rows if row["verdict"] == "incorrect"]}
    comments: dict[int, list[str | None]] = {}
    for seq, comment in connection.execute(_MARKS, wrong) if wrong["seqs"] else ():
        comments.setdefault(seq, []).append(comment)
    return {
        seq: (tuple(dict.fromkeys(filter(None, comments.get(seq, ())))), score)
        for seq, score in (connection.execute(_GROUP_SCORES, wrong) if comments else ())
    }


def _submission(row: sa.RowMapping, exercise: StoredExercise, given: Mapping[int, _Given]) -> Submission:
    return Submission(
        row[submissions.c.id],
        exercise,
        row["student"],
        row["submitted_at"],
        Status(row["status"]),
        None if row["report"] is None else _grading(row),
        own_due(exercise.outline, row["due"]),
        *given.get(row["seq"], ((), None)),
    )


def _grading(row: sa.RowMapping) -> Grading:
    return Grading(row[results.c.version], row["graded_at"], row["report"])
