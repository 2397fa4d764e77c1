"""No text makes a reader raise, and whatever is read can be written and read again to the same effect."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import grader
from grader.errors import ReadError
from grader.limits import LimitExceeded
from grader.notation.grammar import read_grammar
from tests.notation import (
    test_automaton_text,
    test_cells_text,
    test_regex_text,
    test_sets_text,
    test_trace_text,
)
from tests.notation.forms import EXPRESSIONS, outcome

PIECES = st.one_of(
    st.sampled_from(
        [
            *"ab01 \n\t|,;(){}[]<>$\\\"'=-*+.:#_^&/~`ET?!%\r",
            "->",
            "→",
            "←",
            "ε",
            "∅",
            "Σ",
            "₁",
            "²",
            "٣",
            "\ud800",
        ]
    ),
    st.sampled_from(
        ["id", "E'", "\\to", "\\text{", "FIRST(", "M[", "match", "error", "final:", "start", "eps", "  "]
    ),
    st.characters(),
)


def forms_of(test):
    (mark,) = test.pytestmark
    return [form for form in mark.args[1] if isinstance(form, str)]


@st.composite
def damaged(draw, texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        stop = start + draw(st.sampled_from([0, 0, 1, 1, 2, 5, 30]))
        text = text[:start] + "".join(draw(st.lists(PIECES, max_size=3))) + text[stop:]
    return text


READERS = {
    "automaton": (test_automaton_text.ENDS_IN_AB, test_automaton_text.FORMS),
    "regex": (test_regex_text.ENDS_IN_ABB, test_regex_text.FORMS),
    "sets": (test_sets_text.SETS, forms_of(test_sets_text.test_every_form_is_read)),
    "cells": (test_cells_text.TABLE, forms_of(test_cells_text.test_every_form_is_read)),
    "trace": (test_trace_text.TRACE, forms_of(test_trace_text.test_every_form_is_read_and_means_the_same)),
}


@pytest.mark.parametrize("reader", READERS)
@given(data=st.data())
def test_a_damaged_answer_gets_a_result_that_stands_by_its_reading(reader, data):
    exercise, forms = READERS[reader]
    answer = data.draw(damaged(forms) | st.lists(PIECES, max_size=20).map("".join))
    result = outcome(exercise, answer)
    assert result.model_dump_json()
    if result.verdict == "invalid":
        finding = result.findings[0]
        lines = answer.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        assert finding.line is None or 1 <= finding.column <= len(lines[finding.line - 1]) + 1
    elif result.read_as:
        again = outcome(exercise, result.read_as)
        assert (again.verdict, again.score, again.fingerprint) == (
            result.verdict,
            result.score,
            result.fingerprint,
        )


@given(
    st.binary(max_size=60),
    st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"<?xml", b"{"]),
)
def test_any_bytes_get_a_result(tail, head):
    for exercise, _ in READERS.values():
        assert outcome(exercise, head + tail).findings


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | PIECES,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["FIRST", "E", "id", "rows", "stack", "states", "regex", 1]), inner, max_size=3
        )
    ),
    max_leaves=8,
)


@given(VALUES)
def test_any_value_gets_a_result(value):
    for exercise, _ in READERS.values():
        assert outcome(exercise, value).findings


@given(
    damaged([EXPRESSIONS, "S→aSb|ab/ε", "<a b> ::= 'x' <c>\n<c> ::= | \"y\"", "$S \\to aS \\mid \\epsilon$"])
)
def test_a_damaged_grammar_is_read_or_refused(text):
    with contextlib.suppress(ReadError, LimitExceeded):
        assert read_grammar(text, ["a", "b", "id", "+", "(", ")"]).grammar.rules
    try:
        exercise = grader.load_exercise({"kind": "ll1_table", "grammar": text})
    except grader.ExerciseError as error:
        refused = error.field
    else:
        refused = None
        assert outcome(exercise, grader.solve(exercise)).verdict == "correct"
    assert refused in (None, "grammar")


@pytest.mark.parametrize("field", ["automaton", "regex"])
@given(data=st.data())
def test_a_damaged_reference_is_read_or_refused(field, data):
    text = data.draw(damaged(READERS[field][1]))
    try:
        grader.load_exercise({"kind": "nfa" if field == "automaton" else field, field: text})
    except grader.ExerciseError as error:
        refused = error.field
    else:
        refused = None
    assert refused in (None, field)
