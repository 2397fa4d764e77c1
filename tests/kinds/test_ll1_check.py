from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader import load_exercise
from grader.kinds.grading import assess
from tests.oracles.grammars import Analysis, grammar_text, grammars
from tests.oracles.lookaheads import check_derivation, parsed
from tests.oracles.results import graded

CLASHING, PLAIN = "S -> a | a B b | ( B , b ); B -> b | ε", "S -> a S b | ε"
YES = [
    "Yes.",
    "oui",
    "**Oui**, la grammaire est LL(1).",
    "The grammar is LL(1).",
    "No conflicts, so it is LL(1).",
    "Pas de conflit",
    "LL(1)",
    "Is the grammar LL(1)? yes",
    "Exercice 2\nRéponse : vrai",
    "No left recursion.\nFIRST(a S b) ∩ FOLLOW(S) = ∅\nDonc G est bien LL(1)",
    "yes\nM[S, a] = S -> a S b\nM[S, b] = S -> ε\nM[S, $] = S -> ε",
    "Oui car il n’y a pas de conflit",
    {"ll1": True},
]
NO = [
    "non\nM[B,b]\nM[S,a]",
    "No: M[S, a], M[B, b].",
    "no (S, a) and (B, b)",
    "La grammaire n’est pas LL(1) : conflits en M[S, a] et M[B, b]",
    "M[S, a]\nM[B, b]",
    "no: (S, a) since S -> a | a B b, and (B, b)",
    "LL(1)\nConflicts: {(S, a), (B, b)}",
    "not LL(1)\n- S, a\n- B: b",
    "No, it isn't.\nM[S][a]: common prefix\nM[B][b]: FIRST/FOLLOW\nAfter factoring it is LL(1).",
    "no\nM[S, a] = S -> a\nM[S, a] = S -> a B b\nM[S, (] = S -> ( B , b )\nM[B, b] = b | ε\nM[B, ,] = B -> ε",
    "M[S, a] = {S -> a, S -> a B b}\nM[B, b] = {B -> b, B -> ε}\nDonc elle n'est pas LL(1).",
    "no\nM[S, a] = S -> a\nM[B, b] = B -> ε",
    "Non\n$M[S, a]$ \\\\ $M[B, \\text{b}]$",
    {"ll1": False, "conflicts": [["S", "a"], "M[B, b]"]},
    '{"ll1": "no", "conflicts": [["S", "a"], ["B", "b"]]}',
]


def exercise_for(grammar):
    return load_exercise({"kind": "ll1_check", "grammar": grammar_text(parsed(grammar))})


@pytest.mark.parametrize(
    ("grammar", "answer"), [*((PLAIN, answer) for answer in YES), *((CLASHING, answer) for answer in NO)]
)
def test_forms(grammar, answer):
    result = graded(exercise_for(grammar), answer)
    assert result.verdict == "correct", result


@pytest.mark.parametrize(
    ("answer", "line"),
    [
        ("yes\nno", 2),
        ("yes\nM[S, a]", 1),
        ("no\nM[S, z]", 2),
        ("no\nM[X, a]", 2),
        ("no\nM[S, a\nM[B, b]", 2),
        ("no\nM[S, a] and also M[B b]", 2),
        ("no\nthere is a conflict for B on b", 2),
        ("no\nM[S, a]\nM[B, b] has no conflict", 3),
        ("perhaps", 1),
    ],
)
def test_what_is_not_understood_is_not_graded(answer, line):
    result = graded(exercise_for(CLASHING), answer)
    assert (result.verdict, result.findings[0].line) == ("invalid", line)


@settings(max_examples=60)
@given(grammars(), st.randoms(use_true_random=True))
def test_claims_are_compared_with_the_table(rules, random):
    naive = Analysis(rules)
    exercise = load_exercise({"kind": "ll1_check", "grammar": grammar_text(rules)})
    clashes = {cell for cell, held in naive.table.items() if len(held) > 1}
    assert assess(exercise, "yes").score == (not clashes)
    assert assess(exercise, "no").score == (0.1 if clashes else 0)
    every = sorted((name, symbol) for name in naive.first for symbol in [*naive.terminals, "$"])
    for cells in (clashes, clashes ^ {random.choice(every)}):
        lines = (f"M[{row}, {column}]" for row, column in random.sample(sorted(cells), len(cells)))
        result = assess(exercise, "\n".join(["no", *lines])).render("full", "fr")
        assert (result.verdict == "correct") == (bool(cells) and cells == clashes)
        assert {tuple(f.at) for f in result.findings if f.code == "wrong_cell"} == cells ^ clashes
        for found in filter(lambda found: found.proof, result.findings):
            check_derivation(rules, ["PREDICT", found.proof["rule"]], found.at[1:], found.proof)


@pytest.mark.parametrize(
    ("grammar", "conflict", "origin", "words"),
    [
        ("S -> a b c | a b", "first_first", "common_prefix", "common prefix `a b`"),
        ("S -> A | a; A -> a", "first_first", None, "FIRST/FIRST"),
        ("S -> A a; A -> ε | a", "first_follow", None, "`A -> a` can start with `a`"),
        ("S -> A | ε; A -> ε", "follow_follow", None, "derive ε"),
        ("S -> S a | b", "first_first", "left_recursion", "through `S -> S a`."),
        ("S -> A a | b; A -> S", "first_first", "left_recursion", "`S -> A a`, `A -> S`."),
        ("S -> A S a | b; A -> ε", "first_first", "left_recursion", "erased"),
    ],
)
def test_each_conflict_is_explained(grammar, conflict, origin, words):
    report = assess(exercise_for(grammar), "yes")
    _, found = report.render("full", "en").model_dump()["findings"]
    assert (found["conflict"], found.get("origin")) == (conflict, origin)
    assert words in found["message"]
    assert [(hint.code, hint.at) for hint in report.render("hint", "en").findings] == [("not_ll1", None)]


def test_naming_every_cell_earns_no_more_than_a_bare_no():
    cells = "".join(f"M[{row}, {column}]\n" for row in "SB" for column in "ab(,)$")
    assert graded(exercise_for(CLASHING), cells).score == 0.1


def test_no_mangled_answer_raises():
    random, exercise = Random(1), exercise_for(CLASHING)
    texts = [answer for answer in YES + NO if isinstance(answer, str)]
    for _ in range(600):
        one, other = random.choices(texts, k=2)
        cut, start = random.randrange(len(one)), random.randrange(len(other))
        text = one[:cut] + other[start : start + 6] + one[cut + random.randrange(3) :]
        assert assess(exercise, text).verdict in ("correct", "incorrect", "invalid")
