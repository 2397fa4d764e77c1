"""Earley's parser, for any context-free grammar. An end marker in the rules is a terminal like another."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

from grader.grammars.first_follow import compute_sets
from grader.grammars.grammar import Grammar
from grader.grammars.trees import EMPTY, Node, Tree
from grader.limits import Budget

_Item: TypeAlias = tuple[int, int]  # a dotted rule, and where in the word it began


class _DottedRules:
    """Numbered so that moving the dot adds 1."""

    def __init__(self, grammar: Grammar) -> None:
        self.sets = compute_sets(grammar, Budget())
        self.left: list[str] = []
        self.next: list[str | None] = []  # the symbol after the dot
        self.dot: list[int] = []
        self.starts: dict[str, list[tuple[int, set[str] | None]]] = {}  # with FIRST, unless nullable
        for left, right in dict.fromkeys(grammar.rules):
            first = None if self.sets.derives_epsilon(right) else self.sets.first_of(right)
            self.starts.setdefault(left, []).append((len(self.dot), first))
            self.left += [left] * (len(right) + 1)
            self.next += [*right, None]
            self.dot += range(len(right) + 1)


_dotted_rules = lru_cache(maxsize=16)(_DottedRules)


class _Column:
    """What ends at one place in the word, with the first two ways in which each was found.

    A first way rests only on what was found before it, so following first ways ends even on a cycle.
    """

    __slots__ = ("complete", "splits", "waiting")

    def __init__(self, splits: dict[_Item, list[int]]) -> None:
        self.splits = splits  # where the symbol before the dot began
        self.complete: dict[tuple[str, int], list[int]] = {}  # by left side and beginning: the dotted rules
        self.waiting: dict[str, list[_Item]] = {}  # by the nonterminal after the dot


class Chart:
    """All the parses of a word. One symbol of lookahead keeps the usual right recursion linear."""

    def __init__(self, grammar: Grammar, word: Sequence[str], budget: Budget) -> None:
        budget.spend(10 + len(grammar.rules))
        self._rules = _dotted_rules(grammar)
        self._start, self._size, self._budget = grammar.start, len(word), budget
        self._columns: list[_Column] = []
        scanned: dict[_Item, list[int]] = {(dotted, 0): [] for dotted, _ in self._rules.starts[grammar.start]}
        for symbol in (*word, None):
            self._columns.append(_Column(scanned))
            scanned = self._close(symbol)
            if not scanned:
                break

    @property
    def viable(self) -> int:
        """How many symbols were read before no rule could go on."""
        return len(self._columns) - 1

    @property
    def accepts(self) -> bool:
        return self.viable == self._size and (self._start, 0) in self._columns[-1].complete

    def trees(self, most: int = 2) -> list[Tree]:
        """None, one or two different trees."""
        if not self.accepts:
            return []
        first, is_ambiguous = self._tree(turn=False)
        return [first, self._tree(turn=True)[0]] if is_ambiguous and most > 1 else [first]

    def _close(self, lookahead: str | None) -> dict[_Item, list[int]]:
        """Predict and complete in the last column, and give the items that read the next symbol."""
        rules, here, column = self._rules, self.viable, self._columns[-1]
        splits, scanned = column.splits, {}
        agenda = list(splits)
        for item in agenda:
            dotted, origin = item
            symbol = rules.next[dotted]
            advancing: Sequence[_Item] = ()
            if symbol is None:
                left = rules.left[dotted]
                if lookahead is None or lookahead in rules.sets.follow[left]:
                    ways = column.complete.setdefault((left, origin), [])
                    ways.append(dotted)
                    if len(ways) == 1:
                        advancing = self._columns[origin].waiting.get(left, ())
            elif symbol in rules.starts:
                if symbol not in column.waiting:
                    self._budget.spend(len(rules.starts[symbol]))
                    for start, first in rules.starts[symbol]:
                        if (first is None or lookahead in first) and (start, here) not in splits:
                            splits[start, here] = []
                            agenda.append((start, here))
                column.waiting.setdefault(symbol, []).append(item)
                if (symbol, here) in column.complete:
                    advancing, origin = (item,), here
            elif symbol == lookahead:
                scanned[dotted + 1, origin] = [here]
            self._budget.spend(14 + 2 * len(advancing))
            for before, began in advancing:
                known = splits.get((before + 1, began))
                if known is None:
                    splits[before + 1, began] = [origin]
                    agenda.append((before + 1, began))
                elif len(known) == 1:
                    known.append(origin)
        return scanned

    def _tree(self, *, turn: bool) -> tuple[Tree, bool]:
        """Follow first ways; with `turn`, the second way at the first fork. Tell whether there was a fork."""
        rules, forked = self._rules, False

        def choose(ways: list[int]) -> int:
            nonlocal forked
            if len(ways) == 1 or forked:
                return ways[0]
            forked = True
            return ways[turn]

        nodes, pending = [], [(self._start, 0, self._size)]
        while pending:
            self._budget.spend(12)
            symbol, origin, end = pending.pop()
            if symbol not in rules.starts:
                nodes.append(Node(symbol, 0))
                continue
            last = choose(self._columns[end].complete[symbol, origin])
            length = rules.dot[last]
            nodes.append(Node(symbol, length or 1))
            if not length:
                nodes.append(Node(EMPTY, 0))
            for dotted in range(last, last - length, -1):
                split = choose(self._columns[end].splits[dotted, origin])
                pending.append((rules.next[dotted - 1] or EMPTY, split, end))
                end = split
        return Tree(tuple(nodes)), forked


def accepts(grammar: Grammar, word: Sequence[str], budget: Budget) -> bool:
    return Chart(grammar, word, budget).accepts


def parse_tree(grammar: Grammar, word: Sequence[str], budget: Budget) -> Tree | None:
    """One of the word's trees, and always the same."""
    return next(iter(Chart(grammar, word, budget).trees(1)), None)
