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

Query = sa.Select[*tuple[Any, ...]]


@dataclass(frozen=True, slots=True)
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
    connection: sa.Connection, exercise_id: int, outline: Outline, between: tuple[str, str] | None = None
) -> dict[str, Grade]:
    """Of those with a submission or a manual score: all, or a range, which is one stretch of an index."""
    first, last = between or (None, None)
    values = {"exercise": exercise_id, "due": outline.due, "first": first, "last": last}
    earned, manual = _queries(outline.grade_policy, outline.due is not None, between is not None)

    def points(score: float | None) -> float | None:
        return None if score is None else round(score * outline.points, 6)

    grades = {
        student: Grade(score, points(score), attempts, pending, late)
        for score, student, attempts, pending, late in connection.execute(earned, values).all()
    }
    for student, score in connection.execute(manual, values):
        grade = grades.get(student, Grade())
        grades[student] = replace(grade, score=score, points=points(score), overridden=True)
    return grades


@cache
def _queries(policy: str, has_due: bool, is_range: bool) -> tuple[Query, Query]:
    def ours(table: sa.Table) -> sa.ColumnElement[bool]:
        whose = table.c.student.between(sa.bindparam("first"), sa.bindparam("last"))
        return (table.c.exercise_id == sa.bindparam("exercise")) & (whose if is_range else sa.true())

    sent = submissions.c
    rows: sa.FromClause = submissions
    late: sa.ColumnElement[bool] = sa.false()
    if has_due:
        rows = rows.outerjoin(extensions, WITH_EXTENSION)
        past_extension = extensions.c.due.is_(None) | (sent.submitted_at > extensions.c.due)
        late = (sent.submitted_at > sa.bindparam("due")) & past_extension
    marked = (
        sa.select(traits.c.submission_seq.label("seq"), GROUP_SCORE.label("score"))
        .join_from(marks, traits, WITH_MARK)
        .where(marks.c.exercise_id == sa.bindparam("exercise"), marks.c.score.is_not(None), ours(traits))
        .group_by(traits.c.submission_seq)
        .subquery()
    )

    def by_student(greatest: sa.ColumnElement[Any], source: sa.FromClause) -> Query:
        counts = (sa.func.count().filter(which) for which in (USES_ATTEMPT, IS_PENDING, late))
        pick = sa.func.max(greatest).filter(WAS_READ & ~late).label("pick")
        query = sa.select(pick, sent.student, *(count.label(None) for count in counts))
        return query.select_from(source).where(ours(submissions)).group_by(sent.student)

    if policy == "best":
        worth = sa.func.coalesce(marked.c.score, sent.score)
        earned = by_student(worth, rows.outerjoin(marked, marked.c.seq == sent.seq))
    else:
        picks, last = by_student(sent.seq, rows).subquery(), submissions.alias()
        earned = (
            sa.select(sa.func.coalesce(marked.c.score, last.c.score), *list(picks.c)[1:])
            .outerjoin_from(picks, last, last.c.seq == picks.c.pick)
            .outerjoin(marked, marked.c.seq == picks.c.pick)
        )
    return earned, sa.select(overrides.c.student, overrides.c.score).where(ours(overrides))
