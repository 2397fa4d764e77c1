"""Partitions of the states of a deterministic automaton that may be partial, or have unreachable states."""

from collections.abc import Iterable, Iterator, Sequence

from grader.automata.dfa import DFA, Word
from grader.automata.minimize import numbered, refine
from grader.automata.nfa import NFA
from grader.limits import Budget


def totalled(nfa: NFA, budget: Budget) -> DFA:
    """Every state under its own number, and then a dead state that takes the missing moves.

    Refinement needs no start, so unlike other DFAs this one is not numbered from it.
    """
    budget.spend(nfa.size * (1 + len(nfa.alphabet)))
    dead = [nfa.size]
    moves = [[row.get(symbol, dead)[0] for row in nfa.moves] + dead for symbol in range(len(nfa.alphabet))]
    return DFA(moves, [state in nfa.accepting for state in range(nfa.size + 1)])


def rounds(dfa: DFA, budget: Budget) -> Iterator[list[int]]:
    """Moore's partitions, from accepting against rejecting to the first that is stable."""
    before, classes = None, numbered(dfa.accepting)
    while classes != before:
        yield classes
        budget.spend(dfa.size * (2 + len(dfa.moves)))
        before, classes = classes, refine(dfa, classes)


def blocks(classes: Sequence[int], states: Iterable[int]) -> list[list[int]]:
    """The `states`, grouped by class."""
    members: dict[int, list[int]] = {}
    for state in states:
        members.setdefault(classes[state], []).append(state)
    return list(members.values())


def distinguishing_word(dfa: DFA, first: int, second: int, budget: Budget) -> Word | None:
    """The first word that is accepted from just one of two states."""
    pairs = [(first, second)]
    parents = [(0, 0)]
    seen = set(pairs)
    for index, (p, q) in enumerate(pairs):
        if dfa.accepting[p] != dfa.accepting[q]:
            word = []
            while index:
                index, symbol = parents[index]
                word.append(symbol)
            return tuple(reversed(word))
        budget.spend(4 + 4 * len(dfa.moves))
        for symbol, column in enumerate(dfa.moves):
            if (pair := (column[p], column[q])) not in seen:
                seen.add(pair)
                pairs.append(pair)
                parents.append((index, symbol))
    return None
