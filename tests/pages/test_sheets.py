"""Sheets and drawings, with no browser."""

import json

import pytest

import grader
from grader.feedback.drawings import MOST_NODES, shown_tree, tree_svg
from grader.grammars.trees import Tree
from grader.kinds import sheets
from grader.kinds.sheets.by_kind import sheet_of
from grader.messages import LOCALES
from grader.notation.trees import show_tree
from tests.test_cases import CASES

XYZ = {"grammar": "X -> x Y z\nY -> y"}
PQR = {"automaton": "state x y\n->p q r\n*q - r\nr - -"}


def public(**fields):
    return json.dumps(grader.load_exercise(fields).public())


def test_every_acceptance_case_has_a_sheet_and_a_review():
    kinds = set()
    for case in (each.values[0] for each in CASES):
        if "answer" not in case or "refused" in case["expect"]:
            continue
        exercise = grader.load_exercise(case["exercise"])
        fields, result = json.dumps(exercise.public()), grader.grade(exercise, case["answer"])
        assert all(json.dumps(sheets.describe(fields, locale)) for locale in LOCALES)
        assert len(sheets.review(fields, result)["findings"]) == len(result.findings)
        assert sheets.transcribe(fields, case["answer"], "en").keys() & {"rows", "problem"}
        kinds.add(exercise.kind)
    assert len(kinds) > 20


@pytest.mark.parametrize("locale", LOCALES)
@pytest.mark.parametrize(
    "fields",
    [
        {"kind": "dfa", **PQR},
        {"kind": "nfa", **PQR},
        {"kind": "regex", "regex": "xyz", "plus": "union"},
        {"kind": "determinize", **PQR},
        {"kind": "minimize", "ask": "classes", **PQR},
        {"kind": "minimize", "ask": ["classes", "automaton"], **PQR},
        {"kind": "arden", **PQR},
        {"kind": "first_follow", **XYZ},
        {"kind": "ll1_analysis", "input": "xyz", **XYZ},
        {"kind": "derivation", "input": "xyz", **XYZ},
        {"kind": "parse_tree", "input": "xyz", **XYZ},
        {"kind": "ambiguity", "grammar": "X -> x Y z | Z z\nY -> y\nZ -> x y", "ask": ["word", "trees"]},
        {"kind": "words", "members": 1, **XYZ},
        {"kind": "grammar", **XYZ},
        {"kind": "lexer", "reference": {"tokens": {"A": "a"}}},
    ],
    ids=lambda fields: fields["kind"],
)
def test_the_example_of_a_notation_can_be_read(fields, locale):
    example = sheets.describe(public(**fields), locale)["example"].removesuffix("…")
    result = grader.grade(grader.load_exercise(fields), example)
    assert result.verdict in ("correct", "incorrect"), result.findings


def test_a_kind_with_no_sheet_of_its_own_gets_its_givens_and_a_text_field():
    sheet = sheet_of({"kind": "yet_to_come", "grammar": "S -> a S | ε", "input": "a a"})
    assert [given.sort for given in sheet.givens] == ["rules", "text"]
    assert sheet.givens[0].rows == [("1", "S", "a S"), ("2", "S", "ε")]
    assert (sheet.grids, sheet.task.key) == ((), "sheet.task_any")


def test_requirements_are_said_in_words():
    fields = public(kind="dfa", reference={"regex": "ab"}, minimal=True, dead_state="drop", max_states=3)
    assert sheets.describe(fields, "en")["requirements"][1:] == [
        "It must be minimal.",
        "Leave out the dead state, if there is one.",
        "It may have at most 3 states.",
    ]


@pytest.mark.parametrize(
    ("fields", "answer"),
    [
        ({"kind": "dfa", **PQR}, "state x ε\n->p p p"),
        ({"kind": "ll1_table", **XYZ}, "M[X, ε] = 1"),
        ({"kind": "regex", "regex": "x"}, "a = x\na a"),
    ],
)
def test_an_answer_that_the_grids_would_cut_is_not_carried_into_them(fields, answer):
    assert sheets.transcribe(public(**fields), answer, "en") == {
        "problem": "Part of it has no place in this editor."
    }


def test_a_wrong_step_is_marked_in_the_derivation_as_read():
    fields = {"kind": "derivation", "grammar": "S -> a S | b", "input": "aab"}
    result = grader.grade(grader.load_exercise(fields), "S => a S => a a b")
    steps = sheets.review(public(**fields), result)["steps"]
    assert [(step["text"], step["mark"]) for step in steps] == [
        ("S", None),
        ("⇒ a S", None),
        ("⇒ a a b", "wrong"),
    ]


@pytest.mark.parametrize("label", ["E'", "[", "]", "a b", "'", '"', ",", "ε", "", "<x>", "it's ]", ".."])
def test_a_tree_is_found_again_from_how_it_was_shown(label):
    tree = Tree.of("S", Tree.of(label), Tree.of(label or "T", Tree.of(label)), Tree.of("b"))
    assert shown_tree(show_tree(tree)) == tree


def test_what_is_no_tree_or_too_large_is_not_drawn():
    assert [shown_tree(text) for text in ("", "a b", "[S a", "[S a]]")] == [None] * 4
    assert tree_svg(Tree.of("S", *[Tree.of("a")] * MOST_NODES)) is None
