"""An answer's way to its result."""

import logging
from dataclasses import replace

from grader.errors import ReadError
from grader.feedback.deferred import defer_findings
from grader.feedback.report import Note, Report
from grader.feedback.result import Finding, Result
from grader.feedback.worked import WorkedStep
from grader.kinds.exercise import Exercise, limit_message
from grader.limits import Budget, LimitExceeded
from grader.messages import locale_of, say
from grader.notation.intake import Answer, open_answer

logger = logging.getLogger(__name__)


def grade(exercise: Exercise, answer: Answer, locale: str | None = None) -> Result:
    """Grade text, the bytes of a file or a mapping. The result has every finding, and no answer raises."""
    try:
        report = _judge(exercise, answer)
    except Exception:
        # A fault of ours must cost the student nothing: `invalid` uses up no attempt.
        logger.exception("could not grade an answer to a %s exercise", exercise.kind)
        report = Report("invalid", notes=[Note("internal_error", say("grading.internal_error"))])
    language = locale_of(locale, exercise.locale)
    if report.later is None:
        return report.render("full", language)

    def findings() -> list[Finding]:
        try:
            return report.completed().findings("full", language)
        except Exception:
            logger.exception("could not work out the hints for a %s exercise", exercise.kind)
            return report.findings("full", language)

    return defer_findings(report.result([], "full", language), findings)


def solve(exercise: Exercise) -> str:
    """A model answer, as text that `grade` marks correct."""
    return exercise.model_answer


def worked_solution(exercise: Exercise) -> list[WorkedStep]:
    """The method, and then the model answer."""
    try:
        steps = exercise.worked()
    except LimitExceeded:
        steps = [WorkedStep(say("grading.too_long_to_show"))]
    return [*steps, WorkedStep(say("grading.model_answer"), exercise.model_answer)]


def assess(exercise: Exercise, answer: Answer) -> Report:
    """Like `grade`, but in no language yet, and a fault of ours is raised so that a service can try again."""
    return _judge(exercise, answer).completed()


def _judge(exercise: Exercise, answer: Answer) -> Report:
    try:
        report = exercise.assess(open_answer(answer), Budget())
    except ReadError as error:
        return Report("invalid", notes=[unreadable(error)])
    except LimitExceeded as error:
        return Report(
            "too_large", notes=[Note("limit_exceeded", limit_message(error), {"limit": error.name})]
        )
    if exercise.scoring == "all_or_nothing" and report.verdict != "correct":
        return replace(report, score=0.0, account=say("scores.all_or_nothing"))
    return report


def unreadable(error: ReadError) -> Note:
    place = {} if error.line is None else {"line": error.line, "column": error.column}
    return Note(error.code, error.explanation(), place)
