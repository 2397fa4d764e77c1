"""The automaton of a regex."""

from collections.abc import Sequence

from grader.automata.determinize import subsets
from grader.automata.dfa import DFA, intersection
from grader.automata.minimize import minimize
from grader.automata.nfa import EPSILON, NFA
from grader.automata.positions import positions, positions_dfa
from grader.automata.regex import (
    BINARY,
    COMPLEMENT,
    CONCAT,
    EMPTY_WORD,
    INTERSECT,
    OPTION,
    STAR,
    UNION,
    Regex,
    expanded,
    members,
)
from grader.limits import Budget

EMBEDDED = -9  # a leaf that stands for a whole automaton
_SMALL = 400  # nodes; followpos grows with their square, so a larger regex goes through an ε-automaton


def regex_dfa(regex: Regex, alphabet: tuple[str, ...], budget: Budget) -> DFA:
    regex = expanded(regex)
    if INTERSECT in regex or COMPLEMENT in regex:
        return _boolean_dfa(regex, alphabet, budget)
    if len(regex) <= _SMALL:
        return positions_dfa(positions(regex), len(alphabet), budget)
    return subsets(regex_nfa(regex, alphabet, budget), budget)[0]


def regex_nfa(regex: Regex, alphabet: tuple[str, ...], budget: Budget, embedded: Sequence[NFA] = ()) -> NFA:
    """An ε-automaton of linear size for an expanded regex, whose EMBEDDED leaves are `embedded`, in order."""
    budget.spend(8 * len(regex))
    moves: list[dict[int, list[int]]] = [{}, {}]
    linked: set[tuple[int, int, int]] = set()
    inner = list(embedded)

    def link(source: int, symbol: int, target: int) -> None:
        if (source, symbol, target) not in linked:
            linked.add((source, symbol, target))
            moves[source].setdefault(symbol, []).append(target)

    def new_state() -> int:
        moves.append({})
        return len(moves) - 1

    ends = [(0, 1)]  # built from the root down: the two states between which each next subtree goes
    for node in reversed(regex):
        source, target = ends.pop()
        if node >= 0:
            budget.spend(30 * node.bit_count())  # each move makes a tuple and a list
            for symbol in members(node):
                link(source, symbol, target)
        elif node == UNION:
            ends += [(source, target)] * 2
        elif node == CONCAT:
            middle = new_state()
            ends += [(source, middle), (middle, target)]
        elif node in (EMPTY_WORD, OPTION):
            link(source, EPSILON, target)
            if node == OPTION:
                ends.append((source, target))
        elif node == EMBEDDED:
            part, base = inner.pop(), len(moves)
            budget.spend(8 * part.size * len(alphabet))
            moves += [{} for _ in range(part.size)]
            for p, symbol, q in part.edges():
                link(base + p, symbol, base + q)
            for state in part.starts:
                link(source, EPSILON, base + state)
            for state in sorted(part.accepting):
                link(base + state, EPSILON, target)
        else:
            enter = new_state()
            leave = enter if node == STAR else new_state()
            link(source, EPSILON, enter)
            link(leave, EPSILON, target)
            if leave != enter:
                link(leave, EPSILON, enter)
            ends.append((enter, leave))
    return NFA(alphabet, [str(state) for state in range(len(moves))], (0,), frozenset({1}), moves)


def _boolean_dfa(regex: Regex, alphabet: tuple[str, ...], budget: Budget) -> DFA:
    """Replace each intersection and complement, innermost first, by the automaton of its language."""
    nodes: list[int] = []
    embedded: list[NFA] = []
    starts: list[tuple[int, int]] = []  # where each finished subtree begins, in those two lists

    def take_operand() -> DFA:
        start, first = starts.pop()
        nfa = regex_nfa(tuple(nodes[start:]), alphabet, budget, embedded[first:])
        del nodes[start:], embedded[first:]
        return minimize(subsets(nfa, budget)[0], budget)

    for node in regex:
        if node in (INTERSECT, COMPLEMENT):
            dfa = take_operand()
            dfa = dfa.complement() if node == COMPLEMENT else intersection(take_operand(), dfa, budget)
            starts.append((len(nodes), len(embedded)))
            nodes.append(EMBEDDED)
            embedded.append(NFA.from_dfa(dfa, alphabet, without=dfa.dead_state()))
            continue
        if node >= EMPTY_WORD:
            starts.append((len(nodes), len(embedded)))
        elif node in BINARY:
            starts.pop()
        nodes.append(node)
    return take_operand()
