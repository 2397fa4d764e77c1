"""Comparison and transformation of grammars, against the enumeration of their words."""

from random import Random

import pytest

from grader.grammars.grammar import Grammar, Rule
from grader.grammars.left_recursion import left_cycle, left_recursive
from grader.grammars.requirements import transformations
from grader.languages import equivalence
from grader.languages.equivalence import compare_languages, language_of
from grader.languages.inclusion import first_rejected
from grader.languages.simulation import proves_inclusion
from grader.limits import Budget
from grader.notation.grammar import read_grammar
from tests.oracles.grammars import Analysis, derived_words

AB = ("a", "b")
EXPRESSIONS = "E -> E + T | T; T -> T * F | F; F -> ( E ) | i"
TEXTBOOK = [
    "E -> T X; X -> + T X | ε; T -> F Y; Y -> * F Y | ε; F -> ( E ) | i",
    "S -> a S b S | b S a S | ε",
    "S -> ( L ) | a; L -> L , S | S",
    "S -> A a | b; A -> A c | S d | ε",
    "S -> i E t S R | a; R -> e S | ε; E -> b",
]


def grammar(text):
    return read_grammar(text.replace("; ", "\n")).grammar


def random_grammar(random):
    names = "SAB"[: random.randint(1, 3)]
    rules = [
        Rule(name, tuple(random.choices("ab" * 2 + names, k=random.choice([0, 1, 1, 2, 2, 3]))))
        for name in names
        for _ in range(random.randint(1, 3))
    ]
    return Grammar(tuple(dict.fromkeys(rules)), "S")


def mutant(given, random):
    rules = list(given.rules)
    index = random.randrange(len(rules))
    left, right = rules[index]
    cut = random.randint(0, len(right))
    put = random.choice([(), *((symbol,) for symbol in given.terminals + given.nonterminals)])
    changed = Rule(left, right[:cut] + put + right[cut + random.randint(0, 1) :])
    rules[index : index + 1] = random.choice([[changed], [changed], [rules[index], changed]])
    return Grammar(tuple(dict.fromkeys(rules)), given.start)


def words(given, length):
    return derived_words(sorted(given.rules, key=lambda rule: rule.left != given.start), length)


def first(found):
    return min(found, key=lambda word: (len(word), word), default=None)


def compared(reference, answer):
    alphabet = tuple(sorted({*reference.terminals, *answer.terminals}))
    outcome = compare_languages(*(language_of(g, alphabet, Budget()) for g in (reference, answer)), Budget())
    spelled = [w and tuple(alphabet[x] for x in w) for w in (outcome.missing, outcome.extra)]
    return outcome, spelled


def check(reference, answer, length):
    outcome, spelled = compared(reference, answer)
    right, given = words(reference, length), words(answer, length)
    for word, expected in zip(spelled, (first(right - given), first(given - right)), strict=True):
        assert (word if word is not None and len(word) <= length else None) == expected, (reference, answer)
    for size, counts in enumerate(outcome.counts[: length + 1]):
        sets = (right - given, given - right, right & given)
        assert counts == tuple(sum(len(word) == size for word in found) for found in sets)
    return outcome


@pytest.fixture
def _short_sweeps(monkeypatch):
    monkeypatch.setattr(equivalence, "_FURTHER_STEPS", 0)
    monkeypatch.setattr(equivalence, "_RANDOM_STEPS", 10_000)


@pytest.mark.usefixtures("_short_sweeps")
def test_random_grammars_are_compared_as_by_enumeration():
    random = Random(1)
    outcomes = [check(given := random_grammar(random), mutant(given, random), 6) for _ in range(250)]
    assert 25 < sum(outcome.proved for outcome in outcomes) < 225


@pytest.mark.usefixtures("_short_sweeps")
@pytest.mark.parametrize("text", TEXTBOOK)
def test_mutants_of_textbook_grammars_are_caught(text):
    random, given = Random(2), grammar(text)
    outcomes = [check(given, mutant(given, random), 5) for _ in range(15)]
    assert any(outcome.first_difference is not None for outcome in outcomes)


def test_wrong_guesses_never_make_a_false_proof():
    random, proofs = Random(3), 0
    for _ in range(250):
        given = random_grammar(random)
        inner, outer = (language_of(g, AB, Budget()).turned for g in (given, mutant(given, random)))
        guesses = dict.fromkeys(inner.nonterminals, outer.nonterminals)
        if proves_inclusion(inner, outer, guesses, Budget()):
            proofs += 1
            assert words(inner, 6) <= words(outer, 6)
    assert proofs > 50


def test_inclusion_in_a_regular_language_gives_the_first_word_outside():
    random = Random(4)
    dfa = language_of(grammar("S -> b S | a A | ε; A -> b S | ε"), AB, Budget()).dfa
    for _ in range(100):
        given = random_grammar(random)
        found = first_rejected(given, dfa, AB, Budget())
        word = None if found is None or len(found) > 6 else tuple(AB[x] for x in found)
        assert word == first(w for w in words(given, 6) if "aa" in "".join(w))


@pytest.mark.parametrize(
    ("reference", "answer"),
    [
        (EXPRESSIONS, TEXTBOOK[0]),
        (EXPRESSIONS, "E -> T + E | T; T -> F * T | F; F -> ( E ) | i"),
        (EXPRESSIONS, "E -> E + E | E * E | ( E ) | i"),
        (TEXTBOOK[2], "S -> ( S M ) | a; M -> , S M | ε"),
        (TEXTBOOK[3], "S -> A a | b; A -> b d B | B; B -> c B | a d B | ε"),
        ("S -> a S a | b S b | a | b | ε", "S -> a A | b B | ε; A -> S a | ε; B -> S b | ε"),
    ],
)
def test_the_usual_transformations_are_proved(reference, answer):
    assert compared(grammar(reference), grammar(answer))[0].proved


def test_a_difference_past_the_bound_is_found_by_sampling():
    long = " ".join("a" * 70)
    _, (missing, extra) = compared(grammar("S -> a S b | c"), grammar(f"S -> a S b | c | {long} c"))
    assert (missing, extra) == (None, (*"a" * 70, "c"))


def starts_itself(given):
    nullable = Analysis(given.rules).nullable
    starts = {(a, x) for a, right in given.rules for i, x in enumerate(right) if nullable >= set(right[:i])}
    for _ in given.nonterminals:
        starts |= {(a, c) for a, b in starts for other, c in starts if b == other}
    return [name for name in given.nonterminals if (name, name) in starts]


def test_left_recursion_is_that_of_the_definition():
    random = Random(5)
    for _ in range(300):
        given = random_grammar(random)
        assert left_recursive(given) == starts_itself(given)
        assert [name for name in given.nonterminals if left_cycle(given, name)] == starts_itself(given)


@pytest.mark.parametrize("require", [["no_left_recursion", "left_factored"], ["ll1"]])
def test_each_transformation_keeps_the_language(require):
    random, solved = Random(6), 0
    for _ in range(120):
        given = random_grammar(random)
        steps = transformations(given, require, Budget(40_000))
        if not steps:
            continue
        solved += 1
        assert all(words(step.result, 4) == words(given, 4) for step in steps)
        result = steps[-1].result
        if "ll1" in require:
            rules = sorted(result.rules, key=lambda rule: rule.left != result.start)
            assert all(len(cell) == 1 for cell in Analysis(rules).table.values())
        else:
            assert not starts_itself(result)
            assert len({(left, right[:1]) for left, right in result.rules}) == len(result.rules)
    assert solved > 15
