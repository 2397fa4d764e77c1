"""The gradebook and an exercise's statistics. `rules` tells what a grade is."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

import sqlalchemy as sa

from grader.feedback.result import Verdict
from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.exercises import StoredExercise, all_exercises, get_exercise
from grader.store.paging import Page, Window, fetch_page
from grader.store.rules import Grade, grades_of, scores_of
from grader.store.students import STUDENTS, Student
from grader.store.tables import Status, students, submissions

_VERDICTS: tuple[str, ...] = get_args(Verdict)
_BINS = 10
_EXPORT_BATCH = 500


@dataclass(frozen=True)
class GradebookRow:
    """`grades` has the exercises at which the student has a submission or a manual score."""

    student: str
    name: str | None
    email: str | None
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
        self.exercises = all_exercises(database, course)

    def has_names(self) -> bool:
        named = sa.exists().where(students.c.course == self._course, students.c.name.is_not(None))
        with self._database.read() as connection:
            return bool(connection.scalar(sa.select(named)))

    def page(self, window: Window) -> Page[GradebookRow]:
        roster = STUDENTS.filter_by(course=self._course)
        with self._database.read() as connection:
            page = fetch_page(connection, roster, students.c.id, window).map(lambda row: Student(**row))
            grades: defaultdict[str, dict[str, Grade]] = defaultdict(dict)
            for exercise in self.exercises if page.items else ():
                between = page.items[0].id, page.items[-1].id
                for student, grade in grades_of(connection, exercise.id, exercise.outline, between).items():
                    grades[student][exercise.slug] = grade
        return page.map(lambda student: _row(student, grades[student.id]))

    def batches(self) -> Iterator[Page[GradebookRow]]:
        """Every row. No connection is held between batches, so a slow reader costs nothing."""
        page = self.page(Window(limit=_EXPORT_BATCH))
        yield page
        while page.next:
            page = self.page(Window(page.next, _EXPORT_BATCH))
            yield page


def exercise_stats(database: Database, actor: Actor, course: str, slug: str) -> Stats:
    exercise = get_exercise(database, actor, course, slug, Role.LMS)
    with database.read() as connection:
        return stats_of(connection, exercise)


def stats_of(connection: sa.Connection, exercise: StoredExercise) -> Stats:
    # Counted side by side, since grouping would sort every row.
    count, sent = sa.func.count(), submissions.c
    wanted = [*(sent.status == each for each in Status), *(sent.verdict == each for each in _VERDICTS)]
    counts = connection.execute(
        sa.select(*map(count.filter, wanted)).where(sent.exercise_id == exercise.id)
    ).one()
    statuses: dict[str, int] = dict(zip(Status, counts, strict=False))
    verdicts = zip(_VERDICTS, counts[len(Status) :], strict=True)
    everyone = scores_of(connection, exercise.id, exercise.outline).values()
    scores = [score for score in everyone if score is not None]
    bins = Counter(min(int(score * _BINS), _BINS - 1) for score in scores)
    return Stats(
        submissions=sum(statuses.values()),
        statuses=statuses,
        verdicts={verdict: number for verdict, number in verdicts if number},
        students=len(everyone),
        solved=scores.count(1),
        mean_score=sum(scores) / len(scores) if scores else None,
        histogram=[bins[index] for index in range(_BINS)],
    )


def _row(student: Student, grades: dict[str, Grade]) -> GradebookRow:
    total = round(sum((grade.points or 0.0 for grade in grades.values()), 0.0), 6)
    return GradebookRow(student.id, student.name, student.email, grades, total)
