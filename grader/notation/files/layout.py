"""What drawings share: where states go, what they are called, and which moves share an edge."""

import re
from collections import Counter

from grader.automata.nfa import EPSILON, NFA


def printable(text: str) -> str:
    return "".join(sign if sign.isprintable() else "\ufffd" for sign in text)


def node_ids(nfa: NFA) -> list[str]:
    """The states' names if they can all serve as identifiers."""
    names = list(nfa.names)
    if len(set(names)) == len(names) and all(re.fullmatch(r"[A-Za-z0-9]+", name) for name in names):
        return names
    return [f"n{state}" for state in range(nfa.size)]


def labelled_edges(nfa: NFA, *, all_joined: bool = False) -> list[tuple[int, list[str], int]]:
    """Each edge as (source, symbols, target). A sign has its own edge, lest it be taken for punctuation."""
    edges: dict[tuple[int, int, str], list[str]] = {}
    for source, symbol, target in sorted(nfa.edges()):
        text = "ε" if symbol == EPSILON else nfa.alphabet[symbol]
        edges.setdefault((source, target, "" if all_joined or text.isalnum() else text), []).append(text)
    return [(source, symbols, target) for (source, target, _), symbols in edges.items()]


def grid_positions(nfa: NFA) -> list[tuple[int, float]]:
    """(column, row) of each state: columns by distance from the start, each centred on the tallest."""
    columns = dict.fromkeys(nfa.starts, 0)
    pending = list(columns)
    for state in pending:
        for _, targets in sorted(nfa.moves[state].items()):
            for target in targets:
                if target not in columns:
                    columns[target] = columns[state] + 1
                    pending.append(target)
    last = max(columns.values(), default=-1)
    unreachable = [state for state in range(nfa.size) if state not in columns]
    columns |= {state: last + 1 + index // 3 for index, state in enumerate(unreachable)}
    heights = Counter(columns.values())
    tallest = max(heights.values(), default=0)
    filled: Counter[int] = Counter()
    positions = {}
    for state, column in columns.items():
        positions[state] = column, filled[column] + (tallest - heights[column]) / 2
        filled[column] += 1
    return [positions[state] for state in range(nfa.size)]
