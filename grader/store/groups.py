"""Wrong answers grouped by fingerprint or by misconception, and marks given to a whole group.

A mark reaches every `incorrect` answer of its group, later ones too. It belongs to a question (see
`versions.question_of`), because a fingerprint means nothing, and deserves another score, under another one.
So it outlives a new title or due date. After a change of question it stays with the results that it was given
for, until a regrade replaces them.
"""

import json
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.answers import StoredAnswer
from grader.store.audit import record
from grader.store.changes import grade_changed
from grader.store.database import Database
from grader.store.exercises import StoredExercise, get_exercise
from grader.store.paging import Page, Window, fetch_page, fetch_ranked
from grader.store.refusals import BadValue, NotFound
from grader.store.submissions import Submission, load_submissions, with_traits
from grader.store.tables import exercises, marks, now, submissions, traits
from grader.store.values import checked_line, checked_score, checked_text

By = Literal["fingerprint", "misconception"]

_LONGEST_SAMPLE = 20_000  # bytes


@dataclass(frozen=True)
class Mark:
    """Students see the `comment`. It is not `current` once the exercise asks something else."""

    id: str
    by: By
    label: str
    comment: str | None
    score: float | None
    set_at: datetime
    current: bool


@dataclass(frozen=True)
class Group:
    """`label` is the fingerprint or the misconception's cause. `sample` is the group's first submission."""

    by: By
    label: str
    students: int
    submissions: int
    sample: Submission
    answer: str
    """The sample as it was typed; for a file, a mapping or a very long text, as it was read."""
    mark: Mark | None


def list_groups(
    database: Database, actor: Actor, course: str, slug: str, by: By, window: Window
) -> Page[Group]:
    """Those with the most students first, among the answers to the exercise's present question."""
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    with database.read() as connection:
        page = fetch_ranked(connection, tally(exercise, by), window)
        seqs = [row["first"] for row in page.items]
        samples = load_submissions(connection, exercise, seqs)
        short = (submissions.c.answer_format == "text") & (
            sa.func.length(submissions.c.answer) <= _LONGEST_SAMPLE
        )
        texts = sa.select(submissions.c.seq, submissions.c.answer).where(submissions.c.seq.in_(seqs), short)
        typed = {seq: str(StoredAnswer("text", data).value()) for seq, data in connection.execute(texts)}
        given = marks.select().filter_by(exercise_id=exercise.id, question=exercise.question, sort=by)
        marked = {row["label"]: _mark(row, exercise) for row in connection.execute(given).mappings()}

    def group(row: sa.RowMapping) -> Group:
        sample = samples[row["first"]]
        answer = typed.get(row["first"]) or (sample.latest and json.loads(sample.latest.report)["read_as"])
        label = row["label"]
        return Group(by, label, row["students"], row["submissions"], sample, answer or "", marked.get(label))

    return page.map(group)


def tally(exercise: StoredExercise, sort: str) -> sa.Select[str, int, int, int]:
    """For each label of a sort of trait: its students, its submissions and the first of them."""
    students = sa.func.count(traits.c.student.distinct()).label("students")
    first = sa.func.min(traits.c.submission_seq).label("first")
    query = sa.select(traits.c.label, students, sa.func.count().label("submissions"), first)
    return (
        query.where(with_traits(exercise, sort))
        .group_by(traits.c.label)
        .order_by(students.desc(), first, traits.c.label)
    )


def set_mark(
    database: Database,
    actor: Actor,
    course: str,
    slug: str,
    by: By,
    label: str,
    *,
    comment: str | None = None,
    score: float | None = None,
) -> Mark:
    """Replaces the group's mark. `score`, from 0 to 1, takes the place of the grader's, even a higher one."""
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    given = {
        "comment": checked_text("comment", comment),
        "score": None if score is None else checked_score(score),
    }
    if given["comment"] is None and score is None:
        raise BadValue("comment", "comment: a mark needs a comment or a score")
    group = {"exercise_id": exercise.id, "question": exercise.question, "sort": by}
    group["label"] = checked_line("label", label)
    with database.write() as connection:
        connection.execute(exercises.select().filter_by(id=exercise.id).with_for_update(key_share=True))
        old = connection.execute(marks.delete().filter_by(**group).returning(marks)).first()
        if old is None and connection.execute(traits.select().filter_by(**group).limit(1)).first() is None:
            raise NotFound(f"No wrong answer to '{slug}', as it now stands, has the {by} '{label}'.")
        insert = marks.insert().values(
            id=old.id if old else secrets.token_hex(8), set_at=now(), **group, **given
        )
        row = connection.execute(insert.returning(marks)).mappings().one()
        before = old and {"comment": old.comment, "score": old.score}
        details = {
            "by": by,
            "label": label,
            "comment": row["comment"],
            "score": row["score"],
            "before": before,
        }
        record(connection, actor, course, "mark.set", exercise=slug, **details)
        if row["score"] != (old and old.score):
            grade_changed(connection, exercise.id, None)
    return _mark(row, exercise)


def remove_mark(database: Database, actor: Actor, course: str, slug: str, mark_id: str) -> None:
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    removal = marks.delete().filter_by(exercise_id=exercise.id, id=checked_line("mark", mark_id))
    with database.write() as connection:
        old = connection.execute(removal.returning(marks)).first()
        if old is None:
            raise NotFound(f"There is no mark '{mark_id}' at '{slug}'.")
        before = {"comment": old.comment, "score": old.score}
        record(
            connection,
            actor,
            course,
            "mark.removed",
            exercise=slug,
            by=old.sort,
            label=old.label,
            before=before,
        )
        if old.score is not None:
            grade_changed(connection, exercise.id, None)


def list_marks(database: Database, actor: Actor, course: str, slug: str, window: Window) -> Page[Mark]:
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    with database.read() as connection:
        page = fetch_page(connection, marks.select().filter_by(exercise_id=exercise.id), marks.c.id, window)
    return page.map(lambda row: _mark(row, exercise))


def _mark(row: sa.RowMapping, exercise: StoredExercise) -> Mark:
    is_current = row["question"] == exercise.question
    return Mark(row["id"], row["sort"], row["label"], row["comment"], row["score"], row["set_at"], is_current)
