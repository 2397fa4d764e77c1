"""What a student is handed for an exercise: the givens, the task in words, and grids to fill.

A sheet is made from `Exercise.public()` alone, so it cannot hold a secret. `by_kind` describes each kind;
one that it does not list gets its givens and a text field. The functions here take and return plain data, so
that a service can run them in another process. Their `public` is those fields as JSON.
"""

import json
from functools import lru_cache
from typing import Any

from grader.errors import ReadError
from grader.feedback.drawings import graph_of
from grader.feedback.result import Result
from grader.kinds.exercise import limit_message
from grader.kinds.sheets.by_kind import sheet_of
from grader.kinds.sheets.illustration import illustrate
from grader.kinds.sheets.sheet import DoesNotFit, Sheet, rendered
from grader.limits import LimitExceeded
from grader.messages import Locale, say
from grader.notation.intake import Answer, open_answer


@lru_cache(maxsize=64)
def _sheet(public: str) -> Sheet:
    return sheet_of(json.loads(public))


def describe(public: str, locale: Locale) -> dict[str, Any]:
    sheet = _sheet(public)
    shown = ("givens", "task", "requirements", "grids", "symbols", "spaced", "example")
    return {name: rendered(getattr(sheet, name), locale) for name in shown}


def transcribe(public: str, answer: Answer, locale: Locale) -> dict[str, Any]:
    """An answer as the `rows` of each grid, or the `problem` that prevents it. Nothing is graded."""
    try:
        filled = _sheet(public).transcribe(open_answer(answer))
    except ReadError as error:
        return {"problem": error.explanation().render(locale)}
    except LimitExceeded as error:
        return {"problem": limit_message(error).render(locale)}
    except DoesNotFit:
        return {"problem": say("sheet.does_not_fit").render(locale)}
    return {"rows": filled.rows, "graph": filled.automaton and graph_of(filled.automaton)}


def review(public: str, result: Result) -> dict[str, Any]:
    """What can be drawn of a result, and where its findings are in the grids."""
    return illustrate(_sheet(public), result)


def without_pictures(result: Result) -> dict[str, Any]:
    """Shaped like a review, with nothing read or drawn."""
    findings = [finding.model_copy(update={"proof": None}) for finding in result.findings]
    return illustrate(Sheet(say("sheet.task_any")), result.model_copy(update={"findings": findings}))
