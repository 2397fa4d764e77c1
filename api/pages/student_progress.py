"""Where a student stands, for templates. Staff, who have no standing, see that of a newcomer."""

from dataclasses import dataclass
from typing import Any

from grader.store import exercises, history
from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.history import Standing
from grader.store.paging import Window
from grader.store.rules import Grade
from grader.store.submissions import Submission, show_report
from grader.store.tables import Status, now

_MOST_ATTEMPTS = 30


@dataclass(frozen=True)
class Attempt:
    """`outcome` is a verdict, `pending` or `failed`. Only an answer that was read has a score."""

    submission: Submission
    outcome: str
    score: float | None


def attempt_of(submission: Submission, actor: Actor) -> Attempt:
    if submission.latest is None:
        return Attempt(submission, "failed" if submission.status is Status.FAILED else "pending", None)
    result = show_report(submission.latest.report, actor, submission.exercise.outline, None)
    score = result.score if submission.group_score is None else submission.group_score
    return Attempt(submission, result.verdict, score if result.verdict in ("correct", "incorrect") else None)


def state_of(standing: Standing) -> str:
    if standing.grade.score == 1:
        return "done"
    if standing.attempts_left == 0:
        return "closed"
    if _is_past_due(standing):
        return "overdue"
    return "begun" if standing.grade.attempts or standing.grade.score is not None else "new"


def standings_context(database: Database, actor: Actor, course: str) -> dict[str, Any]:
    """The exercises that are due first come first."""
    if actor.student:
        record = history.get_history(database, actor, course)
        standings = record.standings
    else:
        actor.require(Role.STUDENT, course)
        record, standings = None, [_of_newcomer(each) for each in exercises.all_exercises(database, course)]
    ordered = sorted(standings, key=lambda each: (each.due is None, each.due))
    return {"record": record, "standings": [(each, state_of(each)) for each in ordered]}


def progress_context(database: Database, actor: Actor, course: str, slug: str) -> dict[str, Any]:
    if actor.student:
        standing = history.get_standing(database, actor, course, slug)
        page = history.list_history(database, actor, course, Window(limit=_MOST_ATTEMPTS), slug=slug)
        attempts, has_older = [attempt_of(each, actor) for each in page.items], page.next is not None
    else:
        standing = _of_newcomer(exercises.get_exercise(database, actor, course, slug))
        attempts, has_older = [], False
    return {
        "standing": standing,
        "is_past_due": _is_past_due(standing),
        "attempts": attempts,
        "has_older": has_older,
    }


def _is_past_due(standing: Standing) -> bool:
    return standing.due is not None and standing.due < now()


def _of_newcomer(exercise: exercises.StoredExercise) -> Standing:
    return Standing(exercise, Grade(), exercise.outline.due, exercise.outline.max_attempts, None, None, [])
