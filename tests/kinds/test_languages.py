"""dfa, nfa and regex exercises."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader import ExerciseError, load_exercise, solve
from tests.oracles.automata import differences, machines
from tests.oracles.regexes import ALPHABETS, language, regexes, text, words
from tests.oracles.results import codes, counterexamples, graded

alphabets = st.sampled_from(ALPHABETS)


def exercise_for(kind, machine, **options):
    reference = {"automaton": machine.table()}
    return load_exercise({"kind": kind, "alphabet": machine.alphabet, "reference": reference, **options})


@given(alphabets, st.booleans(), st.data(), st.randoms(use_true_random=True))
def test_an_automaton_gets_the_first_counterexamples(alphabet, deterministic, data, random):
    reference, answer = (data.draw(machines(alphabet, deterministic=deterministic)) for _ in range(2))
    exercise = exercise_for("dfa" if deterministic else "nfa", reference)
    result, right = graded(exercise, answer.table()), graded(exercise, reference.table(random))
    expected = differences(reference, answer)
    assert counterexamples(result) == expected
    assert result.verdict == ("correct" if expected == (None, None) else "incorrect")
    assert right.verdict == graded(exercise, solve(exercise)).verdict == "correct"
    assert (result.fingerprint == right.fingerprint) == (expected == (None, None))
    renamed = graded(exercise, answer.table(random))
    assert (renamed.score, renamed.fingerprint) == (result.score, result.fingerprint)


@given(alphabets, st.data())
def test_a_regex_gets_the_first_counterexamples(alphabet, data):
    reference, answer = data.draw(regexes(alphabet, boolean=True)), data.draw(regexes(alphabet))
    exercise = load_exercise({"kind": "regex", "alphabet": alphabet, "reference": {"regex": text(reference)}})
    result = graded(exercise, text(answer))
    assert result.verdict == ("correct" if counterexamples(result) == (None, None) else "incorrect")
    ours, theirs = language(reference, alphabet, 4), language(answer, alphabet, 4)
    for word, wrong in zip(counterexamples(result), (ours - theirs, theirs - ours), strict=True):
        first = next((word for word in words(alphabet, 4) if word in wrong), None)
        assert first == (word if word is not None and len(word) <= 4 else None)
    reread = graded(exercise, result.read_as)
    assert (reread.score, reread.fingerprint) == (result.score, result.fingerprint)


@given(alphabets.flatmap(lambda alphabet: machines(alphabet, deterministic=False, most=4)))
def test_an_automaton_is_solved_as_a_regex(machine):
    solution = solve(exercise_for("regex", machine))
    exercise = load_exercise({"kind": "nfa", "alphabet": machine.alphabet, "regex": solution})
    assert graded(exercise, machine.table()).verdict == "correct"


@given(
    machines(("b", "a"), deterministic=True, most=4),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["either", "keep", "drop"]),
    st.sampled_from([None, 2, 3]),
)
def test_dfa_requirements(machine, minimal, complete, dead_state, most):
    options = {"minimal": minimal, "complete": complete, "dead_state": dead_state, "max_states": most}
    dead = {q for q in machine.reachable() if not machine.reachable(q) & machine.accepting}
    has_gap = any(not machine.targets({q}, x) for q in machine.reachable() for x in machine.alphabet)
    needs_dead = bool(dead) or has_gap
    must_be_complete = complete or (minimal and dead_state == "keep")
    fewest = max(1, machine.minimal_size() - (needs_dead and not must_be_complete))
    is_contradictory = minimal and complete and dead_state == "drop" and needs_dead and 0 not in dead
    if is_contradictory or fewest > (most or fewest):
        with pytest.raises(ExerciseError, match=r"dead_state|max_states"):
            exercise_for("dfa", machine, **options)
        return
    is_reducible = (
        len(machine.reachable()) < machine.size
        or any(
            differences(machine, machine, pq) == (None, None) for pq in combinations(range(machine.size), 2)
        )
        or (dead_state == "drop" and dead - {0})
    )
    faults = {
        "not_minimal": minimal and is_reducible,
        "not_complete": must_be_complete and not machine.is_complete(),
        "too_many_states": most and machine.size > most,
    }
    result = graded(exercise_for("dfa", machine, **options), machine.table())
    assert codes(result) - {"repair"} == {code for code, found in faults.items() if found}
    assert result.verdict == ("incorrect" if any(faults.values()) else "correct")


@given(machines(("b", "a"), deterministic=False))
def test_choices_and_epsilon_moves_where_they_are_forbidden(machine):
    for kind, options, code, is_allowed in [
        ("dfa", {}, "not_deterministic", machine.is_deterministic()),
        ("nfa", {"epsilon": False}, "wrong_construction", not machine.has_epsilon()),
    ]:
        result = graded(exercise_for(kind, machine, **options), machine.table())
        assert (result.verdict, codes(result) - {"repair"}) == (
            ("correct", set()) if is_allowed else ("incorrect", {code})
        )


@given(machines(("b", "a"), deterministic=False))
def test_an_nfa_may_have_as_many_states_as_its_reference(machine):
    exercise = exercise_for("nfa", machine, max_states=machine.size)
    assert graded(exercise, machine.table()).verdict == "correct"
    assert codes(graded(exercise, machine.table() + "spare - -" + " -" * machine.has_epsilon())) == {
        "too_many_states"
    }


@pytest.mark.parametrize("kind", ["dfa", "nfa", "regex"])
@pytest.mark.parametrize("alphabet", [[], ["a"]])
def test_the_empty_language_is_not_the_empty_word(kind, alphabet):
    nothing, epsilon = (load_exercise({"kind": kind, "alphabet": alphabet, "regex": sign}) for sign in "∅ε")
    assert counterexamples(graded(nothing, solve(epsilon))) == (None, ())
    assert counterexamples(graded(epsilon, solve(nothing))) == ((), None)
    assert graded(nothing, solve(nothing)).verdict == "correct"
