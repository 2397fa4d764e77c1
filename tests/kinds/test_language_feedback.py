"""Runs, repairs, misconceptions and scores for regular languages, checked by simulation and brute force."""

import random
import re
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import grader
from grader.kinds.grading import assess
from tests.oracles.automata import Machine, differences, machines
from tests.oracles.regexes import regexes, text, words
from tests.oracles.results import graded

AB = ("a", "b")


def task(kind, reference, **options):
    field = "regex" if isinstance(reference, str) else "automaton"
    given = reference if isinstance(reference, str) else reference.table()
    return grader.load_exercise({"kind": kind, "alphabet": AB, "reference": {field: given}, **options})


def finding(result, code):
    return next((finding for finding in result.findings if finding.code == code), None)


def neighbours(machine, start, *, deterministic):
    """Every (machine, start) one change away."""
    states = range(machine.size)
    found = [(replace(machine, accepting=machine.accepting ^ {state}), start) for state in states]
    found += [(machine, state) for state in states if state != start]
    for edge in product(states, AB if deterministic else (*AB, "ε"), states):
        found.append((replace(machine, edges=machine.edges ^ {edge}), start))
        if edge in machine.edges:
            found += [
                (replace(machine, edges=machine.edges - {edge} | {(*edge[:2], q)}), start) for q in states
            ]
    return [pair for pair in found if not deterministic or pair[0].is_deterministic()]


def applied(machine, edits):
    start = 0
    for edit in edits:
        state, old, new = (int(edit[role][1:]) if role in edit else None for role in ("state", "old", "new"))
        if edit["change"] == "move_start":
            start = new
        elif edit["change"].startswith("make"):
            assert (state in machine.accepting) == (edit["change"] == "make_rejecting")
            machine = replace(machine, accepting=machine.accepting ^ {state})
        else:
            added = {(state, edit["symbol"], new)} if new is not None else set()
            machine = replace(machine, edges=machine.edges - {(state, edit["symbol"], old)} | added)
    return machine, start


def is_right(reference, machine, start):
    return differences(reference, machine, (0, start)) == (None, None)


@pytest.mark.parametrize("kind", ["dfa", "nfa"])
@settings(max_examples=60)
@given(data=st.data())
def test_a_repair_is_right_and_has_the_fewest_changes(kind, data):
    deterministic = kind == "dfa"
    reference = answer = data.draw(machines(AB, deterministic=deterministic, most=4))
    for _ in range(2):
        options = [
            machine for machine, start in neighbours(answer, 0, deterministic=deterministic) if not start
        ]
        answer = data.draw(st.sampled_from(options))
    assume(not is_right(reference, answer, 0))
    edits = finding(graded(task(kind, reference), answer.table()), "repair").edits
    mended, start = applied(answer, edits)
    assert is_right(reference, mended, start)
    assert mended.is_deterministic() or not deterministic
    takes_one = any(is_right(reference, *pair) for pair in neighbours(answer, 0, deterministic=deterministic))
    assert len(edits) == (1 if takes_one else 2)


def random_dfa(size, chance):
    edges = {
        (p, x, p + 1 if x == "a" and p + 1 < size else chance.randrange(size))
        for p in range(size)
        for x in AB
    }
    return Machine(AB, size, frozenset(chance.sample(range(size), size // 2)), frozenset(edges))


@pytest.mark.parametrize("kind", ["dfa", "nfa"])
@pytest.mark.parametrize("size", [5, 12, 30])
def test_one_slip_is_always_found_and_earns_most_of_the_marks(kind, size):
    chance = random.Random(size)
    reference = random_dfa(size, chance)
    exercise = task(kind, reference)
    slips = [machine for machine, start in neighbours(reference, 0, deterministic=True) if not start]
    for answer in chance.sample(slips, 12):
        result = graded(exercise, answer.table())
        assert result.verdict == "correct" or len(finding(result, "repair").edits) == 1
        assert result.verdict == "correct" or 0.6 <= result.score <= 0.95
        assert graded(exercise, answer.table(chance)).score == result.score


def test_a_repair_also_meets_the_requirements():
    exercise = task("dfa", "(a|b)*abb", complete=True)
    result = graded(exercise, "state a b\n->0 1 0,1\n1 1 2\n2 1 3\n*3 1 -")
    assert sorted(edit["change"] for edit in finding(result, "repair").edits) == ["add_move", "remove_move"]
    assert not finding(
        graded(task("dfa", "a*", minimal=True), "state a b\n->*0 1 -\n1 1 -\n2 2 2\n3 3 3"), "repair"
    )


@given(machines(AB, deterministic=False), machines(AB, deterministic=False))
def test_a_run_is_that_of_the_student_s_own_automaton(reference, answer):
    for found in graded(task("nfa", reference), answer.table()).findings:
        if found.word is not None:
            states = [answer.closure({0})]
            for symbol in found.word:
                states.append(answer.step(states[-1], symbol))
            assert [set(names) for names in found.proof["states"]] == [{f"q{q}" for q in s} for s in states]
            assert bool(states[-1] & answer.accepting) == (found.code == "extra_word")


@pytest.mark.parametrize(
    ("reference", "answer", "slip"),
    [
        ("(a|b)*abb", "(a|b)abb", "repetition"),
        ("(a|b)*abb", "(a|b)+abb", "repetition"),
        ("a*b", "a*b*", "repetition"),
        ("(a|b)*abb", "a|b*abb", "brackets"),
        ("(a|b)*abb", "(a|b*)abb", "brackets"),
        ("(ab)*b", "ab*b", "brackets"),
        ("a(a|b)b", "aa|bb", "brackets"),
        ("ab*", "(ab)*", "brackets"),
        ("(a|b)*abb", "(a|b)*aba", "letter"),
        ("(a|b)*abb", "(a|b)*abbb", "letter"),
        ("(a|b)*a(a|b){2}", "(a|b)a(a|b){2}", "repetition"),
        ("(ab){2}b", "(ab){2}a", "letter"),
    ],
)
@pytest.mark.parametrize("written", ["{}", "({0})|({0})"], ids=["as the student did", "otherwise"])
def test_one_slip_in_a_regex(reference, answer, slip, written):
    exercise = task("regex", written.format(reference))
    (edit,) = finding(graded(exercise, answer), "repair").edits
    assert edit["change"] == slip
    for word in map("".join, words(AB, 7)):
        assert bool(re.fullmatch(edit["new"], word)) == bool(re.fullmatch(reference, word))


@pytest.mark.parametrize(
    ("reference", "answer", "slip"),
    [
        ("(ab)*b", "(ab)b", "repetition"),
        ("(a|b)*a(a|b){12}", "(a|b)*a(a|b){11}", "repetition"),
        ("~(ab)", "ab", None),
        ("a*&b*", "a*|b*", None),
    ],
)
def test_the_authors_regex_is_the_repair_only_one_slip_away(reference, answer, slip):
    repair = finding(graded(task("regex", reference), answer), "repair")
    assert (repair and (repair.edits[0]["change"], repair.edits[0]["new"])) == (slip and (slip, reference))


@given(regexes(AB), regexes(AB))
def test_a_mended_regex_is_graded_correct(reference, answer):
    exercise = task("regex", text(reference))
    repair = finding(graded(exercise, text(answer)), "repair")
    assert repair is None or graded(exercise, repair.edits[0]["new"]).verdict == "correct"


@pytest.mark.parametrize(
    ("kind", "answer", "secret"),
    [("dfa", "state a b\n->p q p\nq q r\nr q s\n*s q s", "to `p`"), ("regex", "(a|b)+abb", "(a|b)*")],
)
def test_a_hint_keeps_the_repair_to_itself(kind, answer, secret):
    report = assess(task(kind, "(a|b)*abb"), answer)
    assert secret in report.render("full", "en").model_dump_json()
    hinted = report.render("hint", "en")
    assert secret not in hinted.model_dump_json()
    assert finding(hinted, "repair").edits is None


@pytest.mark.parametrize(
    ("reference", "answer", "cause"),
    [
        ("(ab)*", "(ab)+", "empty_word"),
        ("Σ*aΣ*", "b*", "complement"),
        ("Σ*abb", "bbaΣ*", "reversed"),
        ("Σ*abb", "Σ*abbΣ*", "accepts_any_continuation"),
        ("Σ*a", "b*a", "stops_at_first_match"),
        ("abb", "ε|a|ab|abb", "accepts_prefixes"),
        ("Σ*abaΣ*", "(b|a+bb)*a+baΣ*", None),
        ("Σ*aabΣ*", "(b|ab)*aaa*bΣ*b", None),
        ("Σ*ab", "(b|a+bΣ)*a+b", "no_going_back"),
    ],
)
def test_a_misconception_is_named_only_for_just_that_language(reference, answer, cause):
    found = finding(graded(task("regex", reference), answer), "misconception")
    assert (found and found.cause) == cause


@pytest.mark.parametrize("reference", ["Σ*aΣ*", "Σ+", "Σ*abb", "ε", "~(abba)"])
@pytest.mark.parametrize(
    "answer",
    [
        "state a b\n->*0 0 0",
        "state a b\n->0 0 0",
        "state a b\n->*0 1 0\n*1 2 0\n*2 3 0\n*3 4 0\n*4 5 0\n*5 0 0",
    ],
)
def test_accepting_everything_or_nothing_earns_nothing(reference, answer):
    assert graded(task("dfa", reference), answer).score == 0


def parse_count(tree, word):
    """Up to 2, from the definition of each operator."""
    match tree:
        case ("symbol", symbols) | ("class", symbols):
            return int(len(word) == 1 and word[0] in symbols)
        case (sign,):
            return int({"ε": not word, "∅": False, "Σ": len(word) == 1}[sign])
        case ("?", body):
            return min(2, parse_count(body, word) + (not word))
        case ("|", left, right):
            return min(2, parse_count(left, word) + parse_count(right, word))
        case (".", left, right):
            return min(
                2,
                sum(parse_count(left, word[:n]) * parse_count(right, word[n:]) for n in range(len(word) + 1)),
            )
        case (sign, body):
            cuts = range(1, len(word) + 1)
            ways = sum(parse_count(body, word[:n]) * parse_count(("*", body), word[n:]) for n in cuts)
            ways += not word and (sign == "*" or parse_count(body, ()) > 0)
            return min(2, ways * (2 if parse_count(body, ()) else 1))


@given(regexes(AB))
def test_ambiguity_is_decided_with_the_first_word_that_has_two_parses(tree):
    assume("count" not in str(tree))
    found = finding(graded(task("regex", text(tree), unambiguous=True), text(tree)), "ambiguous")
    first = next((word for word in words(AB, 4) if parse_count(tree, word) > 1), None)
    assert first == (tuple(found.word) if found and len(found.word) <= 4 else None)


def test_an_ambiguous_regex_handed_back_earns_nothing():
    exercise = grader.load_exercise({"kind": "regex", "regex": "(a|b)*a(a|b)*", "unambiguous": True})
    result = graded(exercise, "(a|b)* a (a|b)*")
    assert result.score == 0
    assert sorted(finding(result, "ambiguous").proof["readings"]) == ["a₁ a₃", "a₃ a₄"]
