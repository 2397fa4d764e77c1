"""How a class is getting on with an exercise."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.exercises import StoredExercise, get_exercise
from grader.store.grades import Stats, stats_of
from grader.store.groups import tally
from grader.store.rules import WAS_READ
from grader.store.tables import students, submissions, versions

Step = Literal["hour", "day"]
PlaceSort = Literal["cell", "set", "step"]

_ATTEMPT_BINS = 10
_MOST_PLACES = 500  # of each sort
_HOURLY_UP_TO = timedelta(days=2)
_PLACE_SORTS: tuple[PlaceSort, ...] = ("set", "cell", "step")


@dataclass(frozen=True)
class Progress:
    """How many students had submitted, and had been correct, by the end of the step that starts `at`."""

    at: datetime
    started: int
    solved: int


@dataclass(frozen=True)
class Place:
    """A cell `[row, column]`, a set such as `["FOLLOW", "B"]`, or a first wrong step `["3"]`.

    The counts are of those that got it wrong. A mistake carried from an earlier one is left out.
    """

    sort: PlaceSort
    at: list[str]
    students: int
    submissions: int


@dataclass(frozen=True)
class Insights:
    """Beyond `stats`, these go by the grader's verdicts, late ones included.

    `attempts_until_correct[i]` students were first correct at attempt i + 1; the tenth entry holds all later
    ones. `progress` leaves out the steps (in UTC) in which nothing changed. `outdated` submissions answer
    an earlier question, and are in neither the heat map nor the groups until a regrade.
    """

    stats: Stats
    enrolled: int
    attempts_until_correct: list[int]
    never_correct: int
    progress_step: Step
    progress: list[Progress]
    heat_map: list[Place]
    outdated: int


def exercise_insights(database: Database, actor: Actor, course: str, slug: str) -> Insights:
    exercise = get_exercise(database, actor, course, slug, Role.INSTRUCTOR)
    enrolled = sa.select(sa.func.count()).select_from(students).filter_by(course=course)
    with database.read() as connection:
        paths = connection.execute(_paths(exercise)).all()
        solved = [(moment, attempts) for _, moment, attempts in paths if moment is not None]
        bins = Counter(min(attempts, _ATTEMPT_BINS) for _, attempts in solved)
        step, progress = _progress([path[0] for path in paths], [moment for moment, _ in solved])
        return Insights(
            stats=stats_of(connection, exercise),
            enrolled=connection.execute(enrolled).scalar_one(),
            attempts_until_correct=[bins[index + 1] for index in range(_ATTEMPT_BINS)],
            never_correct=len(paths) - len(solved),
            progress_step=step,
            progress=progress,
            heat_map=list(_places(connection, exercise)),
            outdated=_count_outdated(connection, exercise),
        )


def _paths(exercise: StoredExercise) -> sa.Select[datetime, datetime, int]:
    """For each student: when they started, when they were first correct, and at which attempt."""
    sent, correct = submissions.c, submissions.c.verdict == "correct"
    ours = sent.exercise_id == exercise.id
    firsts = (
        sa.select(
            sent.student,
            sa.func.min(sent.submitted_at).label("started"),
            sa.func.min(sent.submitted_at).filter(correct).label("solved"),
            sa.func.min(sent.seq).filter(correct).label("seq"),
        )
        .where(ours)
        .group_by(sent.student)
        .subquery()
    )
    attempts = sa.select(sa.func.count()).where(
        ours, sent.student == firsts.c.student, sent.seq <= firsts.c.seq
    )
    return sa.select(firsts.c.started, firsts.c.solved, attempts.where(WAS_READ).scalar_subquery())


def _progress(starts: Sequence[datetime], solutions: Sequence[datetime]) -> tuple[Step, list[Progress]]:
    is_hourly = bool(starts) and max([*starts, *solutions]) - min(starts) <= _HOURLY_UP_TO

    def by_step(moments: Sequence[datetime]) -> Counter[datetime]:
        return Counter(
            each.replace(hour=each.hour if is_hourly else 0, minute=0, second=0, microsecond=0)
            for each in moments
        )

    new_starts, new_solutions = by_step(starts), by_step(solutions)
    points, started, solved = [], 0, 0
    for at in sorted(new_starts | new_solutions):
        started, solved = started + new_starts[at], solved + new_solutions[at]
        points.append(Progress(at, started, solved))
    return "hour" if is_hourly else "day", points


def _places(connection: sa.Connection, exercise: StoredExercise) -> Iterator[Place]:
    for sort in _PLACE_SORTS:
        for row in connection.execute(tally(exercise, sort).limit(_MOST_PLACES)):
            yield Place(sort, json.loads(row.label), row.students, row.submissions)


def _count_outdated(connection: sa.Connection, exercise: StoredExercise) -> int:
    earlier = sa.select(versions.c.number).filter_by(exercise_id=exercise.id)
    numbers = connection.scalars(earlier.where(versions.c.question != exercise.question)).all()
    query = sa.select(sa.func.count()).where(
        submissions.c.exercise_id == exercise.id, submissions.c.version.in_(numbers)
    )
    return connection.execute(query).scalar_one() if numbers else 0
