"""Large answers are graded, and those past a limit are refused."""

import pytest

from grader import load_exercise, solve
from grader.kinds.grading import assess
from tests.oracles.results import counterexamples, graded


def counter(size, accepting):
    """A DFA that counts its letters modulo `size`."""
    rows = (f"{'*' * accepting(q)}{q} {(q + 1) % size} {(q + 1) % size}" for q in range(size))
    return "state a b\n->" + "\n".join(rows)


@pytest.mark.parametrize("kind", ["dfa", "nfa", "regex"])
def test_a_reference_of_thousands_of_states(kind):
    exercise, near = (load_exercise({"kind": kind, "regex": f"(a|b)*a(a|b){{{n}}}"}) for n in (11, 10))
    assert exercise.language.dfa.size == 4096
    assert assess(exercise, solve(exercise)).verdict == "correct"
    assert counterexamples(graded(exercise, solve(near))) == (("a", "b", *"a" * 10), ("a",) * 11)


def test_a_chain_of_ten_thousand_states():
    exercise = load_exercise({"kind": "dfa", "minimal": True, "regex": "a{10000}"})
    chain = "state a\n->" + "".join(f"{q} {q + 1}\n" for q in range(9999)) + "*9999 -"
    assert counterexamples(graded(exercise, chain)) == (("a",) * 10000, ("a",) * 9999)


def test_answers_of_fifty_thousand_states_are_graded():
    exercise = load_exercise({"kind": "dfa", "regex": "((a|b)(a|b))*"})
    assert assess(exercise, counter(50_000, lambda q: q % 2 == 0)).verdict == "correct"
    wrong = assess(exercise, counter(50_000, lambda q: q % 2 == 0 and q != 49_998))
    assert counterexamples(wrong.render("full", "en")) == (("a",) * 49_998, None)


@pytest.mark.parametrize(
    "answer",
    ["(a|b)*a(a|b){30}", "(a|b)*a(a|b){300}", "((a{999}){999}){999}", "a" * (2**20 + 1)],
    ids=["positions", "subsets", "regex size", "bytes"],
)
def test_an_answer_past_a_limit_is_refused(answer):
    result = graded(load_exercise({"kind": "regex", "regex": "a|b"}), answer)
    assert (result.verdict, result.findings[0].code) == ("too_large", "limit_exceeded")
