"""How the letters of an automaton can be chained, whatever states and ε-moves lie between them."""

from collections import Counter
from dataclasses import dataclass

from grader.automata.closures import closure
from grader.automata.minimize import numbered
from grader.automata.nfa import EPSILON, NFA
from grader.limits import Budget

BOUNDARY = -1  # the letter of node 0, which stands both before a word and after it


@dataclass(frozen=True, slots=True)
class LetterGraph:
    """A node for each move on a symbol. Node 0 leads to those that come first, and follows the last."""

    letters: list[int]
    follow: list[frozenset[int]]

    def pairs(self) -> Counter[tuple[int, int]]:
        letters = self.letters
        return Counter((letters[p], letters[q]) for p, after in enumerate(self.follow) for q in after)


def letter_counts(nfa: NFA) -> Counter[int]:
    return Counter(symbol for _, symbol, _ in nfa.edges() if symbol != EPSILON)


def letter_graph(nfa: NFA, budget: Budget) -> LetterGraph:
    reading = [edge for edge in nfa.edges() if edge[1] != EPSILON]
    leaving: list[list[int]] = [[0] * (state in nfa.accepting) for state in range(nfa.size)]
    for node, (source, _, _) in enumerate(reading, 1):
        leaving[source].append(node)
    follow = []
    for states in (nfa.starts, *([target] for _, _, target in reading)):
        closed = closure(nfa, frozenset(states), budget)
        follow.append(frozenset(node for state in closed for node in leaving[state]))
        budget.spend(2 * len(follow[-1]))
    return LetterGraph([BOUNDARY, *(symbol for _, symbol, _ in reading)], follow)


def isomorphic(left: LetterGraph, right: LetterGraph, budget: Budget) -> bool:
    """Colour the nodes of both by their neighbours; where that leaves a choice, try each match in turn."""
    size = len(left.letters)
    if size != len(right.letters) or sum(map(len, left.follow)) != sum(map(len, right.follow)):
        return False
    after = [*map(list, left.follow), *([size + node for node in nodes] for nodes in right.follow)]
    before: list[list[int]] = [[] for _ in after]
    for source, targets in enumerate(after):
        for target in targets:
            before[target].append(source)
    cost = 10 * len(after) + sum(map(len, after))
    pending: list[tuple[list[int], tuple[int, ...]]] = [(left.letters + right.letters, ())]
    while pending:
        colours, matched = pending.pop()
        colours = numbered((colour, node in matched) for node, colour in enumerate(colours))
        refined = None
        while refined != colours:
            budget.spend(cost)
            refined, colour_of = colours, colours.__getitem__
            colours = numbered(
                (colour, tuple(sorted(map(colour_of, targets))), tuple(sorted(map(colour_of, sources))))
                for colour, targets, sources in zip(colours, after, before, strict=True)
            )
        counts = Counter(colours[:size])
        if counts != Counter(colours[size:]):
            continue
        ours, theirs = (sorted(range(base, base + size), key=colours.__getitem__) for base in (0, size))
        image = dict(zip(ours, theirs, strict=True))
        if all({image[target] for target in after[node]} == set(after[image[node]]) for node in ours):
            return True
        node = next(node for node in ours if counts[colours[node]] > 1)
        pending += [(colours, (node, other)) for other in theirs if colours[other] == colours[node]]
    return False
