"""Helpers for testing that one answer, written in many ways, gets one result."""

from functools import cache

import grader
from grader.kinds.grading import assess

EXPRESSIONS = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id\n"


@cache
def exercise(kind, **fields):
    return grader.load_exercise({"kind": kind, **fields})


def outcome(exercise, answer):
    return assess(exercise, answer).render("full", "en")


def assert_correct(exercise, answer):
    result = outcome(exercise, answer)
    assert result.verdict == "correct", (result.findings, result.read_as)


def assert_refused(exercise, answer, line, column, says):
    result = outcome(exercise, answer)
    assert result.verdict == "invalid", result
    (finding,) = result.findings
    assert says in finding.message
    assert (finding.line, finding.column) == (line, column), finding.message
