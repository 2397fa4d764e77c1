"""Grading for tests: a fault of ours is raised, and what holds of every result is checked."""

import json

from grader.feedback.report import Report
from grader.kinds.grading import assess
from grader.messages import LOCALES


def graded(exercise, answer):
    report = assess(exercise, answer)
    stored = Report.from_json(json.loads(json.dumps(report.to_json())))
    for level in ("verdict", "hint", "full"):
        for locale in LOCALES:
            assert stored.render(level, locale) == report.render(level, locale)
    result = report.render("full", "en")
    assert (result.score == 1) == (result.verdict == "correct")
    assert result.findings or result.verdict == "correct"
    return result


def codes(result):
    return {finding.code for finding in result.findings}


def counterexamples(result):
    """The missing word and the extra word, each a tuple or None."""
    words = {finding.code: tuple(finding.word) for finding in result.findings if finding.word is not None}
    return words.get("missing_word"), words.get("extra_word")
