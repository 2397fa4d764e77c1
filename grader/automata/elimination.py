"""A regex for an automaton, by state elimination."""

import heapq
from typing import NamedTuple

from grader import limits
from grader.automata.nfa import EPSILON, NFA
from grader.automata.regex import CONCAT, EMPTY_SET, EMPTY_WORD, OPTION, PLUS, STAR, UNION, Regex
from grader.limits import Budget, LimitExceeded

_EPSILON: Regex = (EMPTY_WORD,)


class Removal(NamedTuple):
    """States are those of the trimmed automaton; the added start and end come after them."""

    state: int
    moves: list[tuple[int, Regex, int]]  # those that bypass it


def union(left: Regex, right: Regex) -> Regex:
    if left == right:
        return left
    if _EPSILON in (left, right):
        other = right if left == _EPSILON else left
        if other[-1] == PLUS:
            return (*other[:-1], STAR)
        return other if other[-1] in (STAR, OPTION) else (*other, OPTION)
    return (*left, *right, UNION)


def concat(left: Regex, right: Regex) -> Regex:
    if _EPSILON in (left, right):
        return right if left == _EPSILON else left
    return (*left, *right, CONCAT)


def star(body: Regex) -> Regex:
    if body == _EPSILON:
        return body
    return (*body[:-1], STAR) if body[-1] in (STAR, PLUS, OPTION) else (*body, STAR)


def eliminate_states(nfa: NFA, budget: Budget, removals: list[Removal] | None = None) -> Regex:
    """Remove first the state whose removal writes least, to keep the result short; log it in `removals`."""
    nfa = nfa.trimmed()
    start, end = nfa.size, nfa.size + 1
    leaving: list[dict[int, Regex]] = [{} for _ in range(end + 1)]
    entering: list[dict[int, Regex]] = [{} for _ in range(end + 1)]

    def link(source: int, label: Regex, target: int) -> None:
        if target in leaving[source]:
            label = union(leaving[source][target], label)
        budget.spend(20 + len(label) // 4)
        if len(label) > limits.REGEX_SIZE:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        leaving[source][target] = entering[target][source] = label

    def weight(state: int) -> int:
        ins, outs = entering[state], leaving[state]
        budget.spend(len(ins) + len(outs))
        return sum(map(len, ins.values())) * len(outs) + sum(map(len, outs.values())) * len(ins)

    for state in nfa.starts:
        link(start, _EPSILON, state)
    for source, symbol, target in nfa.edges():
        link(source, _EPSILON if symbol == EPSILON else (1 << symbol,), target)
    for state in sorted(nfa.accepting):
        link(state, _EPSILON, end)
    weights = {state: weight(state) for state in range(nfa.size)}
    queue = sorted((cost, state) for state, cost in weights.items())
    while queue:
        cost, state = heapq.heappop(queue)
        if weights.get(state) != cost:
            continue
        del weights[state]
        entering[state].pop(state, None)
        loop = star(leaving[state].pop(state, _EPSILON))
        for target in leaving[state]:
            del entering[target][state]
        for source, before in entering[state].items():
            del leaving[source][state]
            for target, after in leaving[state].items():
                link(source, concat(concat(before, loop), after), target)
        if removals is not None:
            removals.append(
                Removal(state, [(p, leaving[p][q], q) for p in entering[state] for q in leaving[state]])
            )
        for neighbour in entering[state] | leaving[state]:
            if neighbour in weights:
                weights[neighbour] = weight(neighbour)
                heapq.heappush(queue, (weights[neighbour], neighbour))
        entering[state], leaving[state] = {}, {}
    return leaving[start].get(end, (EMPTY_SET,))
