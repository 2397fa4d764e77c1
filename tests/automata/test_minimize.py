from hypothesis import given
from hypothesis import strategies as st

import grader
from grader.automata.dfa import DFA, explore
from grader.automata.minimize import equivalence_classes
from grader.limits import Budget
from tests.oracles.automata import machines
from tests.oracles.regexes import words


def refined(dfa):
    classes = dfa.accepting
    for _ in range(dfa.size):
        rows = [(classes[q], *(classes[column[q]] for column in dfa.moves)) for q in range(dfa.size)]
        numbers = {}
        classes = [numbers.setdefault(row, len(numbers)) for row in rows]
    return classes


@given(st.integers(1, 60), st.sampled_from([0, 0.03, 1]), st.randoms(use_true_random=True))
def test_classes_are_those_of_plain_refinement(size, jumps, random):
    """Near chains split slowly, which calls for Hopcroft; random moves stay with Moore. States have twins."""
    moves = [
        [random.randrange(size) if random.random() < jumps else (state + 1) % size for _ in range(2)]
        for state in range(size)
    ]
    accepting = {size - 1, random.randrange(size)}
    states, columns = explore(
        (0, 0), 2, lambda state: [(to, random.randrange(3)) for to in moves[state[0]]], Budget()
    )
    dfa = DFA(columns, [state in accepting for state, _ in states])
    assert equivalence_classes(dfa, Budget()) == refined(dfa)


@given(st.booleans().flatmap(lambda deterministic: machines(("b", "a"), deterministic=deterministic)))
def test_minimal_dfas_agree_with_automata_lib(machine):
    fields = {"kind": "dfa", "alphabet": machine.alphabet, "automaton": machine.table()}
    dfa = grader.load_exercise(fields).language.dfa
    assert dfa.size == machine.minimal_size()
    for word in words(machine.alphabet, 4):
        assert dfa.accepts(map(machine.alphabet.index, word)) == machine.accepts(word)
