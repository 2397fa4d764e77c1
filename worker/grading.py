"""The heavy, pure work. Child processes import this, so it loads no database library."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, cast

from grader import Exercise, ExerciseError, Result
from grader.kinds.grading import assess, worked_solution
from grader.kinds.loading import build_exercise, parse_exercise
from grader.messages import Locale
from grader.store.answers import Outcome, StoredAnswer, traits_of
from grader.store.refusals import BadValue
from grader.store.versions import Variant, Version

if TYPE_CHECKING:
    from grader.kinds.generated import GeneratedExercise


@dataclass(frozen=True)
class Step:
    """A sentence of a worked solution, and the notation to set out below it, if any."""

    says: str
    shows: str


@dataclass(frozen=True)
class Solution:
    """The last step of `worked` shows the model answer."""

    model_answer: str
    worked: list[Step]
    warnings: list[str]
    drawing: str | None
    """SVG, for the kinds whose method is best seen as a picture."""


@dataclass(frozen=True)
class Preview:
    """`version.outline.public` is what students would be shown; `result` is in full."""

    version: Version
    solution: Solution
    result: Result | None


@lru_cache(maxsize=64)
def _compiled(definition: str) -> Exercise:
    return build_exercise(json.loads(definition))


def grade_answer(definition: str, answer: StoredAnswer) -> Outcome:
    report = assess(_compiled(definition), answer.value())
    stored = report.to_json()
    return Outcome(report.verdict, report.score, report.fingerprint, json.dumps(stored), traits_of(stored))


def make_variant(definition: str, seed: str) -> Variant:
    return Variant.of(build_exercise(_generating(definition).variant(seed)))


# Apart from `_compiled`, from which a class's variants would soon push it out.
@lru_cache(maxsize=16)
def _generating(definition: str) -> "GeneratedExercise":
    return cast("GeneratedExercise", _compiled(definition))


def prepare_version(source: bytes, locale: Locale) -> Version | BadValue:
    """Validates an exercise written in YAML or JSON. A refusal is returned, since raising means a fault."""
    exercise = _drafted(source, locale)
    return exercise if isinstance(exercise, BadValue) else Version.of(exercise)


def preview_exercise(source: bytes, answer: StoredAnswer | None, locale: Locale | None) -> Preview | BadValue:
    exercise = _drafted(source, locale or "en")
    if isinstance(exercise, BadValue):
        return exercise
    locale = locale or exercise.locale
    result = None if answer is None else assess(exercise, answer.value()).render("full", locale)
    return Preview(Version.of(exercise), _solution(exercise, locale), result)


def solve_exercise(definition: str, locale: Locale) -> Solution:
    return _solution(_compiled(definition), locale)


# An author tries several answers on one draft.
@lru_cache(maxsize=2)
def _drafted(source: bytes, locale: Locale) -> Exercise | BadValue:
    try:
        return build_exercise(parse_exercise(source))
    except ExerciseError as error:
        return BadValue(error.field, error.explain(locale))


def _solution(exercise: Exercise, locale: Locale) -> Solution:
    steps = [
        Step(says.render(locale), shows if isinstance(shows, str) else shows.render(locale))
        for says, shows in worked_solution(exercise)
    ]
    warnings = [each.render(locale) for each in exercise.warnings()]
    return Solution(exercise.model_answer, steps, warnings, _drawing(exercise))


def _drawing(exercise: Exercise) -> str | None:
    from grader.notation.files.svg import TooLargeToDraw  # grading has no use for Graphviz

    try:
        return exercise.drawing()
    except TooLargeToDraw:
        return None
