"""Grades and statistics, worked out from the submissions."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.exercises import StoredExercise, get_exercise, load_exercise
from grader.store.paging import Page, Window, fetch_page
from grader.store.rules import IS_PENDING, USES_ATTEMPT, counted_rows, late_rows
from grader.store.tables import Status, exercises, students, submissions

_BINS = 10
_EXPORT_BATCH = 500


@dataclass(frozen=True)
class Grade:
    """One student at one exercise. `score` and `points` are null until a submission counts."""

    score: float | None
    points: float | None
    attempts: int
    pending: int
    late: int


@dataclass(frozen=True)
class GradebookRow:
    student: str
    grades: dict[str, Grade]
    total: float


@dataclass(frozen=True)
class Stats:
    """`solved`, `mean_score` and `histogram` (ten equal bins) are about students' grades."""

    submissions: int
    statuses: dict[str, int]
    verdicts: dict[str, int]
    students: int
    solved: int
    mean_score: float | None
    histogram: list[int]


class Gradebook:
    """A course's students against its exercises, read a page of students at a time."""

    def __init__(self, database: Database, actor: Actor, course: str) -> None:
        actor.require(Role.LMS, course)
        self._database = database
        self._course = course
        with database.read() as connection:
            find_course(connection, course)
            rows = connection.execute(exercises.select().filter_by(course=course).order_by("slug")).all()
        self.exercises = [load_exercise(database, *row) for row in rows]

    def page(self, window: Window) -> Page[GradebookRow]:
        roster = sa.select(students.c.id).filter_by(course=self._course)
        with self._database.read() as connection:
            page = fetch_page(connection, roster, students.c.id, window).map(lambda row: str(row["id"]))
            grades: defaultdict[str, dict[str, Grade]] = defaultdict(dict)
            for exercise in self.exercises if page.items else ():
                for student, grade in _grades(connection, exercise, page.items[0], page.items[-1]):
                    grades[student][exercise.slug] = grade
        return page.map(lambda student: _row(student, grades[student]))

    def batches(self) -> Iterator[Page[GradebookRow]]:
        """Every row. No connection is held between batches, so a slow reader costs nothing."""
        page = self.page(Window(limit=_EXPORT_BATCH))
        yield page
        while page.next:
            page = self.page(Window(page.next, _EXPORT_BATCH))
            yield page


def exercise_stats(database: Database, actor: Actor, course: str, slug: str) -> Stats:
    exercise = get_exercise(database, actor, course, slug, Role.LMS)
    states = submissions.c.status, submissions.c.verdict
    tally = sa.select(*states, sa.func.count()).filter_by(exercise_id=exercise.id).group_by(*states)
    statuses: Counter[str] = Counter(dict.fromkeys(Status, 0))
    verdicts: Counter[str] = Counter()
    with database.read() as connection:
        for status, verdict, count in connection.execute(tally):
            statuses[status] += count
            if verdict is not None:
                verdicts[verdict] += count
        everyone = connection.scalars(_by_policy(exercise, _scores(exercise))).all()
    scores = [score for score in everyone if score is not None]
    bins = Counter(min(int(score * _BINS), _BINS - 1) for score in scores)
    return Stats(
        submissions=statuses.total(),
        statuses=dict(statuses),
        verdicts=dict(verdicts),
        students=len(everyone),
        solved=scores.count(1),
        mean_score=sum(scores) / len(scores) if scores else None,
        histogram=[bins[index] for index in range(_BINS)],
    )


def _grades(
    connection: sa.Connection, exercise: StoredExercise, first: str, last: str
) -> Iterator[tuple[str, Grade]]:
    """For a range of students, which is one stretch of the index."""
    query = _scores(exercise).where(submissions.c.student.between(first, last))
    query = query.add_columns(
        submissions.c.student,
        _count(USES_ATTEMPT).label("attempts"),
        _count(IS_PENDING).label("pending"),
        _count(late_rows(exercise.outline)).label("late"),
    )
    for row in connection.execute(_by_policy(exercise, query)):
        score = row[0]
        points = None if score is None else round(score * exercise.outline.points, 6)
        yield row.student, Grade(score, points, row.attempts, row.pending, row.late)


def _scores(exercise: StoredExercise) -> sa.Select[*tuple[Any, ...]]:
    """A row a student, led by their best score or the `seq` of their last, for `_by_policy`."""
    column = submissions.c.score if exercise.outline.grade_policy == "best" else submissions.c.seq
    pick = sa.func.max(sa.case((counted_rows(exercise.outline), column))).label("pick")
    return sa.select(pick).where(submissions.c.exercise_id == exercise.id).group_by(submissions.c.student)


def _by_policy(exercise: StoredExercise, query: sa.Select[*tuple[Any, ...]]) -> sa.Select[*tuple[Any, ...]]:
    """`query` with the grade's score as its first column."""
    if exercise.outline.grade_policy == "best":
        return query
    picks, last = query.subquery(), submissions.alias()
    return sa.select(last.c.score, *list(picks.c)[1:]).outerjoin_from(picks, last, last.c.seq == picks.c.pick)


def _count(rows: sa.ColumnElement[bool]) -> sa.ColumnElement[int]:
    return sa.func.count(sa.case((rows, 1)))


def _row(student: str, grades: dict[str, Grade]) -> GradebookRow:
    return GradebookRow(student, grades, round(sum(grade.points or 0.0 for grade in grades.values()), 6))
