"""Single changes to an automaton."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from grader.automata.nfa import NFA

NOWHERE = -1


class Edit(NamedTuple):
    """A move goes from `old` to `new`, either of which may be NOWHERE; so does the start."""

    sort: Literal["move", "accepting", "start"]
    state: int = NOWHERE
    symbol: int = 0
    old: int = NOWHERE
    new: int = NOWHERE


def edited(nfa: NFA, edits: Iterable[Edit]) -> NFA:
    moves = list(nfa.moves)
    for sort, state, symbol, old, new in edits:
        if sort == "accepting":
            nfa = replace(nfa, accepting=nfa.accepting ^ {state})
        elif sort == "start":
            nfa = replace(nfa, starts=tuple(_swapped(nfa.starts, old, new)))
        else:
            row = moves[state] | {symbol: _swapped(moves[state].get(symbol, ()), old, new)}
            moves[state] = {read: targets for read, targets in row.items() if targets}
    return replace(nfa, moves=moves)


def _swapped(states: Iterable[int], old: int, new: int) -> list[int]:
    return [state for state in states if state not in (old, new)] + [new] * (new != NOWHERE)


def states_by_shape(nfa: NFA) -> list[int]:
    """An order that renaming does not change, so that a search that is cut short ends the same for all."""
    edges = list(nfa.edges())
    ranks: list[int] = [2 * (state not in nfa.starts) + (state in nfa.accepting) for state in range(nfa.size)]
    for _ in range(6):
        around: list[list[tuple[int, int, int]]] = [[] for _ in ranks]
        for source, symbol, target in edges:
            around[source].append((0, symbol, ranks[target]))
            around[target].append((1, symbol, ranks[source]))
        shapes = [(rank, *sorted(links)) for rank, links in zip(ranks, around, strict=True)]
        order = {shape: rank for rank, shape in enumerate(sorted(set(shapes)))}
        ranks = [order[shape] for shape in shapes]
        if len(order) == nfa.size:
            break
    return sorted(range(nfa.size), key=ranks.__getitem__)
