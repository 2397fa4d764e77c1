"""The moves that the subset construction follows, one at a time."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from grader.automata.nfa import EPSILON, NFA
from grader.limits import Budget

States: TypeAlias = frozenset[int]


def move(nfa: NFA, states: Iterable[int], symbol: int, budget: Budget) -> States:
    """The states one move away, with no closure."""
    rows = [nfa.moves[state].get(symbol, ()) for state in states]
    budget.spend(4 + len(rows) + sum(map(len, rows)))
    return frozenset().union(*rows)


def source_of(nfa: NFA, states: States, symbol: int, target: int) -> int:
    """The first of the states that has this move."""
    return min(state for state in states if target in nfa.moves[state].get(symbol, ()))


def layers(nfa: NFA, states: States, budget: Budget) -> Iterator[States]:
    """The states themselves, then those that each further ε-move adds."""
    reached: set[int] = set()
    while states:
        yield states
        reached |= states
        states = move(nfa, states, EPSILON, budget) - reached


def closure(nfa: NFA, states: States, budget: Budget) -> States:
    closed = nfa.closure(states)
    budget.spend(4 + sum(2 + len(nfa.moves[state].get(EPSILON, ())) for state in closed))
    return closed


def epsilon_path(nfa: NFA, sources: States, target: int, budget: Budget) -> list[int]:
    """The states along a shortest path of ε-moves to a state of the closure of `sources`."""
    path: list[int] = []
    for layer in reversed(list(layers(nfa, sources, budget))):
        if path:
            path.append(source_of(nfa, layer, EPSILON, path[-1]))
        elif target in layer:
            path.append(target)
    return path[::-1]
