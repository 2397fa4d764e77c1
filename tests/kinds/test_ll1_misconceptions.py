"""Each answer here was worked by hand with the faulty method."""

import pytest

from grader import load_exercise
from tests.oracles.grammars import grammar_text, trace_text
from tests.oracles.lookaheads import parsed
from tests.oracles.results import graded

OPTIONAL = "S -> A B c; A -> a | ε; B -> b | ε"
TAIL = "S -> A B; A -> a; B -> b | ε"
VANISHING = "S -> A b; A -> B; B -> a | ε"
NESTED = "S -> a S b | ε"


def causes(kind, grammar, answer, **options):
    exercise = load_exercise({"kind": kind, "grammar": grammar_text(parsed(grammar)), **options})
    result = graded(exercise, answer)
    assert result.verdict == "incorrect"
    return [found.cause for found in result.findings if found.cause]


@pytest.mark.parametrize(
    ("cause", "grammar", "sort", "sets"),
    [
        ("epsilon_in_follow", TAIL, "follow", "S: $; A: b $ ε; B: $"),
        ("no_end_marker", TAIL, "follow", "S: ∅; A: b; B: ∅"),
        ("end_marker_everywhere", OPTIONAL, "follow", "S: $; A: b c $; B: c $"),
        ("follow_not_inherited", TAIL, "follow", "S: $; A: b; B: ∅"),
        ("follow_only_when_last", TAIL, "follow", "S: $; A: b; B: $"),
        ("follow_inherited_backwards", "S -> A c B; A -> a; B -> A", "follow", "S: $ c; A: c; B: c"),
        ("follow_always_inherited", "S -> A c; A -> B b; B -> a", "follow", "S: $; A: c $; B: b c $"),
        ("stops_at_nullable", OPTIONAL, "follow", "S: $; A: b; B: c"),
        ("stops_at_nullable", OPTIONAL, "first", "S: a; A: a ε; B: b ε"),
        ("epsilon_leaks_into_first", OPTIONAL, "first", "S: a b c ε; A: a ε; B: b ε"),
        ("only_direct_epsilon", VANISHING, "first", "S: a; A: a; B: a ε"),
        ("no_epsilon_in_first", OPTIONAL, "first", "S: a b c; A: a; B: b"),
        ("one_pass", "S -> A | s; A -> a", "first", "S: s; A: a"),
        ("one_pass", "S -> a B; A -> C; B -> A; C -> c", "follow", "S: $; A: $; B: $; C: ∅"),
        (None, OPTIONAL, "first", "S: a b; A: a ε; B: b ε"),
        (None, OPTIONAL, "first", "S: a"),
        (None, "S -> a", "follow", "S: ∅"),
    ],
)
def test_sets(cause, grammar, sort, sets):
    answer = "\n".join([sort, *sets.split("; ")])
    assert causes("first_follow", grammar, answer, ask=sort) == [cause] * bool(cause)


@pytest.mark.parametrize(
    ("cause", "answer", "options"),
    [
        ("epsilon_in_first", "FIRST(S) = {a, ε}", {"ask": "first", "epsilon_in_first": False}),
        ("no_follow_entries", "PREDICT(1) = {a}\nPREDICT(2) = {}", {"ask": "predict"}),
        ("one_symbol_only", "FIRST(S) = {a, ε}\nFOLLOW(S) = {b, $}", {"k": 2}),
        ("no_end_marker", "FIRST(S) = {aa, ab, ε}\nFOLLOW(S) = {ε, b, bb}", {"k": 2}),
        ("short_words_left_out", "FIRST(S) = {aa, ab}\nFOLLOW(S) = {b$, bb}", {"k": 2}),
    ],
)
def test_sets_under_options(cause, answer, options):
    assert causes("first_follow", NESTED, answer, **options) == [cause]


@pytest.mark.parametrize(
    ("cause", "grammar", "cells"),
    [
        ("no_follow_entries", NESTED, "Sa1"),
        ("nullable_under_first_only", VANISHING, "Sa1 Sb1 Aa2 Ba3 Bb4"),
        ("nullable_under_follow_only", VANISHING, "Sa1 Sb1 Ab2 Ba3 Bb4"),
        ("stops_at_nullable", VANISHING, "Sa1 Aa2 Ab2 Ba3 Bb4"),
        ("first_of_left_side", "S -> a | b", "Sa1 Sa2 Sb1 Sb2"),
        ("follow_for_every_rule", "S -> a", "Sa1 S$1"),
        ("no_end_column", NESTED, "Sa1 Sb2"),
        ("epsilon_column", NESTED, "Sa1 Sε2"),
        ("epsilon_everywhere", "S -> a b S | ε", "Sa1 Sb2 S$2"),
        ("conflicts_hidden", "S -> a | a b | b", "Sa2 Sb3"),
        (None, NESTED, "Sa1 S$2"),
    ],
)
def test_tables(cause, grammar, cells):
    answer = "\n".join(f"M[{row}, {column}] = {number}" for row, column, number in cells.split())
    assert causes("ll1_table", grammar, answer) == [cause] * bool(cause)


@pytest.mark.parametrize(
    ("cause", "grammar", "word", "rows"),
    [
        ("pushed_in_wrong_order", "S -> a b", "a b", "$S,ab$,1 $ab,ab$,error"),
        ("accepts_at_end_of_input", "S -> a S | ε", "a", "$S,a$,1 $Sa,a$,match $S,$,accept"),
        ("accepts_on_empty_stack", "S -> a", "a a", "$S,aa$,1 $a,aa$,match $,a$,accept"),
        ("epsilon_by_default", "S -> a b | ε", "b", "$S,b$,2 $,b$,error"),
        (None, "S -> a b", "a b", "$S,ab$,1 $ba,ab$,error"),
    ],
)
def test_traces(cause, grammar, word, rows):
    answer = trace_text([row.split(",") for row in rows.split()])
    assert causes("ll1_trace", grammar, answer, input=word) == [cause] * bool(cause)


@pytest.mark.parametrize(
    ("cause", "cells"),
    [("only_first_first", "M[S, a] M[S, b]"), ("only_common_prefixes", "M[S, a]"), (None, "M[B, b]")],
)
def test_conflicts(cause, cells):
    assert causes("ll1_check", "S -> a | a c | B b | b; B -> b | ε", f"no {cells}") == [cause] * bool(cause)
