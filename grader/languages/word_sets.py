"""All the words of each length that a grammar derives, kept as shared acyclic automata.

A set of words of one length is a number, and equal sets have the same number: comparing billions of words
is comparing two integers. Recursion here is as deep as a word is long, which callers bound.
"""

from collections.abc import Sequence
from typing import TypeAlias

from grader.automata.dfa import Word
from grader.grammars.components import components
from grader.grammars.grammar import Grammar
from grader.grammars.reduction import binary, size_of
from grader.limits import Budget

NO_WORD, EMPTY_WORD = 0, 1
_Product: TypeAlias = tuple[int, int]  # each word of the first set, followed by each of the second


class WordSets:
    def __init__(self) -> None:
        self._moves: list[tuple[tuple[int, int], ...]] = [(), ()]  # (symbol, the set of what follows it)
        self._numbers: dict[tuple[tuple[int, int], ...], int] = {}
        self._unions: dict[frozenset[_Product], int] = {}
        self._common: dict[tuple[int, int], int] = {}
        self.counts = [0, 1]

    def letter(self, symbol: int) -> int:
        return self._number(((symbol, EMPTY_WORD),))

    def _number(self, moves: tuple[tuple[int, int], ...]) -> int:
        number = self._numbers.setdefault(moves, len(self._moves))
        if number == len(self._moves):
            self._moves.append(moves)
            self.counts.append(sum([self.counts[rest] for _, rest in moves]))
        return number

    def union(self, products: Sequence[_Product], budget: Budget) -> int:
        """The products have words of one length, and none has an empty set in it."""
        if len(products) == 1 and products[0][1] == EMPTY_WORD:
            return products[0][0]
        key = frozenset(products)
        number = self._unions.get(key)
        if number is None:
            following: dict[int, list[_Product]] = {}
            cost = 16
            for head, tail in key:
                moves = self._moves[head]
                cost += 2 + 4 * len(moves)
                for symbol, rest in moves:
                    product = (tail, EMPTY_WORD) if rest == EMPTY_WORD else (rest, tail)
                    following.setdefault(symbol, []).append(product)
            budget.spend(cost)
            if following:
                number = self._number(
                    tuple([(symbol, self.union(following[symbol], budget)) for symbol in sorted(following)])
                )
            else:
                number = EMPTY_WORD if key else NO_WORD
            self._unions[key] = number
        return number

    def common(self, first: int, second: int, budget: Budget) -> int:
        """How many words are in both sets."""
        if first == second:
            return self.counts[first]
        if (first, second) not in self._common:
            others = dict(self._moves[second])
            budget.spend(10 + 3 * len(others))
            self._common[first, second] = sum(
                self.common(rest, others[symbol], budget)
                for symbol, rest in self._moves[first]
                if symbol in others
            )
        return self._common[first, second]

    def first_outside(self, inner: int, outer: int, budget: Budget) -> Word | None:
        """The first word of `inner`, in alphabet order, that `outer` lacks."""
        if self.common(inner, outer, budget) == self.counts[inner]:
            return None
        word = []
        while inner != EMPTY_WORD:
            others = dict(self._moves[outer])
            for symbol, rest in self._moves[inner]:
                outer = others.get(symbol, NO_WORD)
                if self.common(rest, outer, budget) < self.counts[rest]:
                    word.append(symbol)
                    inner = rest
                    break
        return tuple(word)


class Words:
    """`of[symbol][length]` is a set of `sets`. Each call of `grow` adds a length."""

    def __init__(self, grammar: Grammar, alphabet: Sequence[str], sets: WordSets, budget: Budget) -> None:
        budget.spend(40 * size_of(grammar))
        grammar = binary(grammar)
        self._sets = sets
        self._letters = {symbol: sets.letter(index) for index, symbol in enumerate(alphabet)}
        nullable = grammar.nullable
        self.of = {
            name: [EMPTY_WORD if name in nullable else NO_WORD] for name in (*alphabet, *grammar.rules_of)
        }
        self.of_start = self.of[grammar.start]
        # A symbol whose neighbour is erased hands up words of the same length, so it is worked out first.
        whole: dict[str, list[str]] = {name: [] for name in self.of}
        for left, right in grammar.rules:
            whole[left] += [x for i, x in enumerate(right) if nullable.issuperset(right[:i] + right[i + 1 :])]
        self._groups = []
        for group in components(whole):
            if group[0] in grammar.rules_of:
                rights = [rule.right for name in group for rule in grammar.rules_of[name]]
                pairs = [(self.of[right[0]], self.of[right[1]]) for right in rights if len(right) == 2]
                members = set(group)
                below = [self.of[x] for name in group for x in whole[name] if x not in members]
                self._groups.append((group, pairs, below))

    def grow(self, budget: Budget) -> None:
        """If the budget runs out, the lengths before this one stay good, but no more may be added."""
        length = len(self.of_start)
        budget.spend(len(self._letters))
        for symbol, letter in self._letters.items():
            self.of[symbol].append(letter if length == 1 else NO_WORD)
        for group, pairs, below in self._groups:
            budget.spend(10 + len(group) + 2 * len(below) + len(pairs) * (3 + length))
            products = [(sets[length], EMPTY_WORD) for sets in below if sets[length]]
            for heads, tails in pairs:
                products += [
                    (heads[cut], tails[length - cut])
                    for cut in range(1, length)
                    if heads[cut] and tails[length - cut]
                ]
            words = self._sets.union(products, budget)
            for name in group:
                self.of[name].append(words)
