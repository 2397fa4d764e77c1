"""The heavy, pure work. Child processes import this, so it loads no database library."""

import json
from functools import lru_cache

from grader import Exercise, ExerciseError
from grader.kinds.grading import assess
from grader.kinds.loading import build_exercise, parse_exercise
from grader.messages import Locale
from grader.store.answers import Outcome, StoredAnswer
from grader.store.refusals import BadValue
from grader.store.versions import Version


@lru_cache(maxsize=64)
def _compiled(definition: str) -> Exercise:
    return build_exercise(json.loads(definition))


def grade_answer(definition: str, answer: StoredAnswer) -> Outcome:
    report = assess(_compiled(definition), answer.value())
    return Outcome(report.verdict, report.score, report.fingerprint, json.dumps(report.to_json()))


def prepare_version(source: bytes, locale: Locale) -> Version | BadValue:
    """Validates an exercise written in YAML or JSON. A refusal is returned, since raising means a fault."""
    try:
        exercise = build_exercise(parse_exercise(source))
    except ExerciseError as error:
        return BadValue(error.field, error.explain(locale))
    return Version.of(exercise)
