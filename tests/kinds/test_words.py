import re
from itertools import pairwise, product

import pytest
from hypothesis import given, settings

import grader
from grader.grammars.first_words import first_words
from grader.grammars.grammar import Grammar, Rule
from grader.kinds.grading import assess
from grader.limits import Budget
from tests.oracles.grammars import derived_words, grammar_text, grammars
from tests.oracles.results import codes, graded
from tests.oracles.trees import is_step

SORT = {"regex": "a|b*c", "words": ["a", "bbc", "ab", "ε"]}
SHORT = [word for length in range(4) for word in product("ab", repeat=length)]


def load(**fields):
    return grader.load_exercise({"kind": "words", **fields})


@pytest.mark.parametrize(
    "answer",
    [
        "out: eps; ab\nin: b b c, a",
        "in: a bbc\nout: ab ε",
        "in: a, bbc; out: ab, ε",
        "in: a, bbc out: ab, ε",
        'IN = {a, b²c}\nOUT = {"ab", ""}',
        "Exercice 1\nMots du langage : a et bbc.\nMots n’appartenant pas au langage : ab, λ.",
        "Acceptés\n- a\n- bbc\nRejetés\n- ab\n- ε",
        "members: [a, bbc]\nnon-members: [ab, ε]",
        "in L: a, bbc\nnot in L: ab, ε",
        "a, bbc ∈ L\nab ∉ L\nε∉L",
        "$a \\in L$\n$bbc \\in L$\n$ab \\notin L$\n$\\varepsilon \\notin L$",
        "a: yes\nbbc -> oui\nab is not in the language\nε non",
        "| word | in L? |\n|---|---|\n| a | ✓ |\n| bbc | yes |\n| ab | ✗ |\n| ε | N |",
        "in\tout\na\tab\n\tε\nbbc",
        "a is in the language\nbbc accepted\nab rejected\nε out",
        "in a, bbc\nout ab, ε",
        {"in": ["a", ["b", "b", "c"]], "out": ["ab", ""]},
        {"a": True, "bbc": True, "ab": False, "": False},
    ],
)
def test_spellings(answer):
    task = load(**SORT)
    result = graded(task, answer)
    assert (result.verdict, result.fingerprint) == ("correct", graded(task, grader.solve(task)).fingerprint)


@pytest.mark.parametrize(
    ("grammar", "members", "answer", "verdict"),
    [
        ("S -> a S b | ε", 1, "in: a a b b", "correct"),
        ("S -> a S b | ε", 2, "in: ab aabb", "correct"),
        ("S -> a S b | ε", 2, "in: a^3 b^3, (ab)^1, ε", "correct"),
        ("S -> a S b | ε", 2, "in: ab, aabb, aab", "incorrect"),
        ("S -> a S b | ε", 2, "in: ab, a b", "incorrect"),
        ("S -> a S b | ε", 2, "ab, aabb", "invalid"),
        ("S -> a S b | ε", 1, "in: ab\nperhaps: aab", "invalid"),
        ("S -> a S b | ε", 1, "in: a^{999999}b^{999999}", "too_large"),
        ("S -> a | b", 2, "in: a b", "correct"),
        ("E -> id + E | id", 2, "in: id + id, id", "correct"),
        ("E -> id + E | id", 1, "in: id + id", "correct"),
        ("L -> x , L | x", 2, "in: x,x, x", "correct"),
        ("L -> x , L | x", 2, "in: x, x; x", "correct"),
        ("L -> x , L | x", 2, "in: x, x\nin: x", "correct"),
        ("L -> x , L | x", 2, "in: x, x, x", "invalid"),
        ("S -> 0 S | 1", 2, "in:\n0 1\n1", "correct"),
        ("S -> i S | n", 2, "in: in, n", "correct"),
        ("Z -> S $\nS -> a S | b", 2, "in: ab$, b", "correct"),
    ],
)
def test_giving_words(grammar, members, answer, verdict):
    assert graded(load(grammar=grammar, members=members), answer).verdict == verdict


@settings(max_examples=40)
@given(grammars(["a", "b"]))
def test_sorting_by_a_grammar_and_its_proofs(rules):
    language = derived_words(rules, 3)
    words = ["".join(word) or "ε" for word in SHORT]
    task = load(grammar=grammar_text(rules), alphabet=["a", "b", *["$"] * (rules[0][0] == "Z")], words=words)
    result = graded(task, "out: " + ", ".join(words))
    assert {tuple(finding.word) for finding in result.findings} == language
    assert result.score == (not language)
    unmarked = [(left, tuple(symbol for symbol in right if symbol != "$")) for left, right in rules]
    for finding in result.findings:
        forms = finding.proof["forms"]
        assert (forms[0], forms[-1]) == ([rules[0][0]], finding.word)
        assert all(is_step(unmarked, *pair) for pair in pairwise(forms))
    first = first_words(Grammar(tuple(Rule(*rule) for rule in unmarked), rules[0][0]), 5, Budget())
    assert [word for word in first if len(word) < 4] == [word for word in SHORT if word in language][:5]


@settings(max_examples=40)
@given(grammars())
def test_the_model_answer_is_read_back_whatever_the_terminals(rules):
    for count in range(1, min(3, len(derived_words(rules, 4))) + 1):
        terminals = sorted({s for _, right in rules for s in right} - {left for left, _ in rules})
        task = load(grammar=grammar_text(rules), terminals=terminals, members=count)
        assert graded(task, grader.solve(task)).read_as == grader.solve(task)


@pytest.mark.parametrize("regex", ["(ab|b)*a?", "a*b*", "(a|b)(a|b)b", "b|a(a|b)*a"])
def test_the_first_words_of_a_regex(regex):
    words = ["".join(word) for word in SHORT]
    sides = [[w or "ε" for w in words if bool(re.fullmatch(regex, w)) == side][:3] for side in (True, False)]
    solution = grader.solve(load(reference={"regex": regex}, members=3, non_members=3))
    assert solution == f"in: {', '.join(sides[0])}\nout: {', '.join(sides[1])}\n"


@pytest.mark.parametrize(
    ("answer", "score", "found"),
    [
        ("in: a, bbc, ε\nout: ab", 0.5, {"extra_word"}),
        ("in: a, bbc, ab, ε", 0, {"extra_word"}),
        ("in: a, bbc, ab, ε\nout: a, bbc, ab, ε", 0, {"both_sides"}),
        ("in: a\nout: ab, ε", 0.5, {"unsorted_word"}),
        ("in: a, bc\nout: ab, ε", 0, {"syntax_error"}),
    ],
)
def test_wrong_sortings(answer, score, found):
    result = graded(load(**SORT), answer)
    assert (result.score, codes(result)) == (score, found)


def test_a_hint_names_one_misplaced_word_and_a_secret_stays_secret():
    automaton = "state a b\n->p q p\n*q q p"
    report = assess(load(automaton=automaton, words=["a", "ab", "bba"]), "in: ab\nout: a, bba")
    assert [(finding.word, finding.proof) for finding in report.render("hint", "en").findings] == [
        (["a"], None)
    ]
    runs = [finding.proof["states"] for finding in report.render("full", "en").findings]
    assert runs == [[["p"], ["q"]], [["p"], ["q"], ["p"]], [["p"], ["p"], ["p"], ["q"]]]
    secret = load(reference={"grammar": "Hidden -> a Hidden | b"}, members=1, non_members=1)
    assert "Hidden" not in graded(secret, "in: a\nout: ab").model_dump_json() + str(secret.public())


def test_a_word_to_sort_may_have_a_letter_of_its_own():
    task = load(regex="a*", words=["aa", "ab"])
    assert grader.solve(task) == "in: aa\nout: ab\n"
    assert "words.foreign_letters" in [warning.key for warning in task.warnings()]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"regex": "a|b", "members": 3}, "members"),
        ({"regex": "a*", "non_members": 1}, "non_members"),
        ({"grammar": "S -> a | b", "members": 3}, "members"),
        ({"regex": "a"}, "words"),
        ({"regex": "a", "words": ["a"], "members": 1}, "words"),
        ({"regex": "a", "alphabet": ["a"], "words": ["b"]}, "words"),
        ({"regex": "a", "grammar": "S -> a", "members": 1}, "regex"),
        ({"members": 1}, "reference"),
    ],
)
def test_refusals(fields, field):
    with pytest.raises(grader.ExerciseError) as refusal:
        load(**fields)
    assert refusal.value.field == field
