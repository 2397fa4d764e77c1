"""Whether a regex has two parse trees for some word, decided on pairs of paths through its syntax tree."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from grader.automata.dfa import Word
from grader.automata.regex import BINARY, CONCAT, EMPTY_WORD, PLUS, STAR, UNION, Regex, expanded
from grader.limits import Budget

_Pair: TypeAlias = tuple[int, int, bool]  # where each path stands, and whether they have parted
_Link: TypeAlias = tuple[tuple[_Pair, int], int | None]  # the pair before, and the symbol read since
_Parents: TypeAlias = dict[tuple[_Pair, int], _Link | None]


@dataclass(frozen=True, slots=True)
class Ambiguity:
    """Nodes are indices into the expanded regex."""

    word: Word
    letters: tuple[list[int], list[int]]  # the leaf that reads each symbol, in each reading
    fork: int  # the node at which the readings part
    read_before: int  # symbols read by then
    branches: tuple[int | None, int | None]  # the child that each reading enters there; None if it leaves


def shortest_ambiguous(regex: Regex, symbols: int, budget: Budget) -> Word | None:
    """The first such word, by length and then alphabet order."""
    found = _Paths(expanded(regex), budget).search(symbols, None)
    return found.word if found else None


def ambiguity_on(regex: Regex, word: Sequence[int], budget: Budget) -> Ambiguity | None:
    return _Paths(expanded(regex), budget).search(0, word)


def is_ambiguous_on(regex: Regex, word: Sequence[int], budget: Budget) -> bool:
    return ambiguity_on(regex, word, budget) is not None


def subtree_starts(regex: Regex) -> list[int]:
    """For each node, the index at which its subtree begins."""
    starts: list[int] = []
    for index, node in enumerate(regex):
        start = index if node >= EMPTY_WORD else starts[-1]
        starts.append(starts[start - 1] if node in BINARY else start)
    return starts


class _Paths:
    """An automaton with one path for each parse tree. State i enters node i; size + i repeats a `+`."""

    def __init__(self, regex: Regex, budget: Budget) -> None:
        budget.spend(10 * len(regex))
        self.regex, self.budget, self.starts = regex, budget, subtree_starts(regex)
        size = len(regex)
        self.end = 2 * size
        self.after = [self.end] * size
        self.choices: dict[int, tuple[int, ...]] = {}  # ε-moves; letters and the end have none
        for index in reversed(range(size)):
            node, after, child = regex[index], self.after[index], index - 1
            if node == EMPTY_WORD:
                self.choices[index] = (after,)
            elif node in BINARY:
                left = self.starts[child] - 1
                self.choices[index] = (left, child) if node == UNION else (left,)
                self.after[left], self.after[child] = child if node == CONCAT else after, after
            elif node == PLUS:
                self.choices[index], self.choices[size + index] = (child,), (child, after)
                self.after[child] = size + index
            elif node < 0:
                self.choices[index] = (child, after)
                self.after[child] = index if node == STAR else after

    def search(self, symbols: int, word: Sequence[int] | None) -> Ambiguity | None:
        """Breadth first over words; or along one word, where a pair may come again at each position."""
        root = len(self.regex) - 1
        parents: _Parents = {}
        groups = [(0, self._settled([((root, root, False), None)], 0, parents))]
        for depth, pairs in groups:
            if (self.end, self.end, True) in pairs and (word is None or depth == len(word)):
                return self._traced(((self.end, self.end, True), depth), parents)
            reading = [pair for pair in pairs if self.end not in pair[:2]]
            following = 0 if word is None else depth + 1
            for symbol in range(symbols) if word is None else word[depth : depth + 1]:
                self.budget.spend(15 + 3 * len(reading))
                arrivals = [
                    ((self.after[p], self.after[q], parted), (((p, q, parted), depth), symbol))
                    for p, q, parted in reading
                    if (self.regex[p] & self.regex[q]) >> symbol & 1
                ]
                if settled := self._settled(arrivals, following, parents):
                    groups.append((following, settled))
        return None

    def _settled(
        self, arrivals: Sequence[tuple[_Pair, _Link | None]], depth: int, parents: _Parents
    ) -> list[_Pair]:
        """Follow ε-moves to the new pairs in which both paths stand before a letter or at the end."""
        settled = []
        pending = list(arrivals)
        for pair, link in pending:
            self.budget.spend(14)
            if (pair, depth) in parents:
                continue
            parents[pair, depth] = link
            p, q, parted = pair
            here = ((pair, depth), None)
            if p in self.choices and not parted:
                ways = self.choices[p]
                pending += [((way, way, False), here) for way in ways]
                pending += [((ways[0], ways[1], True), here)] if len(ways) > 1 else []
            elif p in self.choices:
                pending += [((way, q, True), here) for way in self.choices[p]]
            elif q in self.choices:
                pending += [((p, way, True), here) for way in self.choices[q]]
            else:
                settled.append(pair)
        return settled

    def _traced(self, key: tuple[_Pair, int], parents: _Parents) -> Ambiguity:
        moves: list[tuple[int, int, int]] = []
        fork = read_after = 0
        while (link := parents[key]) is not None:
            (p, q, parted), symbol = link[0][0], link[1]
            if symbol is not None:
                moves.append((symbol, p, q))
            elif key[0][2] and not parted:
                fork, read_after = p, len(moves)
            key = link[0]
        moves.reverse()
        node = fork % len(self.regex)
        first, second = self.choices[fork]
        return Ambiguity(
            tuple(move[0] for move in moves),
            ([move[1] for move in moves], [move[2] for move in moves]),
            node,
            len(moves) - read_after,
            (first, second if self.regex[node] == UNION else None),
        )
