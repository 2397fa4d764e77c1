"""The one place where a student's grade on an exercise is worked out.

1. A manual score is the grade, whatever was submitted.
2. Otherwise the submissions count that were read and were not late. An extension can only move `due` later.
3. Each is worth the score given to its group, if any: that of its fingerprint, or else the lowest among its
   misconceptions. Otherwise it is worth the grader's score.
4. The grade is the best of them or the last, by the exercise's policy.

Grades are never stored, so a new due date, policy or mark applies at once.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from typing import Any

import sqlalchemy as sa

from grader.store.tables import PENDING, extensions, marks, overrides, submissions, traits
from grader.store.versions import Outline

IS_PENDING = submissions.c.status.in_(PENDING)
WAS_READ = submissions.c.verdict.in_(("correct", "incorrect"))
# An answer reserves an attempt until it has a verdict, or else a burst of them could pass the limit.
USES_ATTEMPT = WAS_READ | (submissions.c.verdict.is_(None) & IS_PENDING)

WITH_EXTENSION = (extensions.c.exercise_id == submissions.c.exercise_id) & (
    extensions.c.student == submissions.c.student
)
WITH_MARK = sa.and_(
    *(marks.c[name] == traits.c[name] for name in ("exercise_id", "question", "sort", "label"))
)
# Over the marks of one submission.
GROUP_SCORE = sa.func.coalesce(
    sa.func.min(sa.case((marks.c.sort == "fingerprint", marks.c.score))), sa.func.min(marks.c.score)
)
_SCORING_MARK = (marks.c.exercise_id == sa.bindparam("exercise")) & marks.c.score.is_not(None)

Query = sa.Select[*tuple[Any, ...]]


# Not frozen: a gradebook makes tens of thousands, and freezing makes that several times as slow.
@dataclass(slots=True)
class Grade:
    """One student at one exercise. `score` and `points` are null until a submission counts."""

    score: float | None = None
    points: float | None = None
    attempts: int = 0
    pending: int = 0
    late: int = 0
    overridden: bool = False


def own_due(outline: Outline, extended: datetime | None) -> datetime | None:
    return outline.due and max(outline.due, extended or outline.due)


def own_max_attempts(outline: Outline, extra: int | None) -> int | None:
    return outline.max_attempts and outline.max_attempts + (extra or 0)


def grade_of(connection: sa.Connection, exercise_id: int, outline: Outline, student: str) -> Grade:
    return grades_of(connection, exercise_id, outline, (student, student)).get(student, Grade())


def grades_of(
    connection: sa.Connection, exercise_id: int, outline: Outline, between: tuple[str, str]
) -> dict[str, Grade]:
    """Of those with a submission or a manual score, in a range of students: one stretch of an index."""
    values = {"exercise": exercise_id, "due": outline.due, "first": between[0], "last": between[1]}
    earned, manual = _queries(connection.dialect.name, outline.grade_policy, outline.due is not None)

    def points(score: float | None) -> float | None:
        return None if score is None else round(score * outline.points, 6)

    grades = {
        student: Grade(score, points(score), attempts, pending, late)
        for score, student, attempts, pending, late in connection.execute(earned, values).all()
        if student is not None  # a mark that matched nothing
    }
    for student, score in connection.execute(manual, values):
        grade = grades.get(student, Grade())
        grades[student] = replace(grade, score=score, points=points(score), overridden=True)
    return grades


def scores_of(connection: sa.Connection, exercise_id: int, outline: Outline) -> dict[str, float | None]:
    """The scores of `grades_of`, for a whole class. It reads every submission, so it does no more."""
    values = {"exercise": exercise_id, "due": outline.due}
    has_marks = connection.execute(sa.select(marks.c.id).where(_SCORING_MARK).limit(1), values).first()
    queries = _queries(
        connection.dialect.name,
        outline.grade_policy,
        outline.due is not None,
        whole_class=True,
        has_marks=bool(has_marks),
    )
    earned, manual = (connection.execute(query, values).all() for query in queries)
    return {student: score for score, student in earned if student is not None} | dict(manual)


@cache
def _queries(
    dialect: str, policy: str, has_due: bool, *, whole_class: bool = False, has_marks: bool = True
) -> tuple[Query, Query]:
    def ours(table: sa.Table) -> sa.ColumnElement[bool]:
        whose = table.c.student.between(sa.bindparam("first"), sa.bindparam("last"))
        return (table.c.exercise_id == sa.bindparam("exercise")) & (sa.true() if whole_class else whose)

    sent = submissions.c
    extended = sa.exists().where(WITH_EXTENSION, extensions.c.due >= sent.submitted_at).correlate(submissions)
    late = (sent.submitted_at > sa.bindparam("due")) & ~extended if has_due else sa.false()
    marked = (
        sa.select(traits.c.submission_seq.label("seq"), GROUP_SCORE.label("score"))
        # An outer join makes SQLite start from the few marks rather than from the many traits.
        .outerjoin_from(marks, traits, WITH_MARK & ours(traits))
        .where(_SCORING_MARK)
        .group_by(traits.c.submission_seq)
        .subquery()
    )

    counted = {} if whole_class else {"attempts": USES_ATTEMPT, "pending": IS_PENDING, "late": late}
    # Within CASE, SQLite stops at the first false condition.
    labelled = (sa.case((it, 1)).label(name) for name, it in (counted | {"counts": WAS_READ & ~late}).items())
    rows = sa.select(sent.student, sent.seq, sent.score, *labelled).where(ours(submissions)).subquery()

    def by_student(greatest: sa.ColumnElement[Any]) -> Query:
        counts = (sa.func.count(rows.c[name]).label(name) for name in counted)
        pick = sa.func.max(greatest).filter(rows.c.counts.is_not(None)).label("pick")
        return sa.select(pick, rows.c.student, *counts).group_by(rows.c.student)

    def worth(score: sa.ColumnElement[Any]) -> sa.ColumnElement[Any]:
        return sa.func.coalesce(marked.c.score, score) if has_marks else score

    if policy == "best":
        earned, seq = by_student(worth(rows.c.score)).select_from(rows), rows.c.seq
    else:
        picks, last = by_student(rows.c.seq).subquery(), submissions.alias()
        earned, seq = sa.select(worth(last.c.score), *list(picks.c)[1:]), picks.c.pick
        earned = earned.outerjoin_from(picks, last, last.c.seq == seq)
    if has_marks:
        # Taking a new mark to cover one row, PostgreSQL would compare every pair. A full join it must hash.
        earned = earned.outerjoin(marked, marked.c.seq == seq, full=dialect != "sqlite")
    return earned, sa.select(overrides.c.student, overrides.c.score).where(ours(overrides))
