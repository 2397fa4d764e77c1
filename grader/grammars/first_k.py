"""FIRST, FOLLOW and PREDICT for k symbols of lookahead, with a shortest reason for each member.

Each rule gives inclusions `target ⊇ left · right`, cut to k symbols. Members are settled cheapest first, as
in Knuth's extension of Dijkstra's algorithm, so two members meet at most once in each inclusion.
As for k = 1, a word that is already k long does not ask whether what follows it is productive.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Literal, NamedTuple, TypeAlias

from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget

Word: TypeAlias = tuple[str, ...]
Node: TypeAlias = tuple[Literal["first", "follow"], str] | int  # a number stands for the end of a right side

_EMPTY: Node = 0
_UNREACHABLE = 1_000_000  # dearer than any derivation from the start symbol that is worth showing
_MEETING = 40  # steps


class Place(NamedTuple):
    """A symbol in the right side of a rule."""

    rule: Rule
    position: int


class Inclusion(NamedTuple):
    target: Node
    left: Node
    right: Node
    place: Place | None  # None within a right side, where no rule is applied
    context: int = 0  # rewritings that reach the rule, which `right` accounts for when it is used


@dataclass(eq=False, slots=True)
class Fact:
    """A member of a set, and the members that it is made of."""

    word: Word
    cost: int = 0  # rewritings
    place: Place | None = None
    left: "Fact | None" = None
    right: "Fact | None" = None  # None if `left` is k long already


Facts: TypeAlias = Mapping[Word, Fact]


@dataclass(frozen=True, slots=True)
class KSets:
    """A word of FOLLOW or PREDICT that is shorter than k ends the input."""

    k: int
    first: Mapping[str, Facts]  # of terminals too; () is ε
    follow: Mapping[str, Facts]  # () only in a grammar that writes its own end marker
    entered_by: Mapping[str, Place]  # the last step of a shortest way from the start symbol

    def first_of(self, symbols: Iterable[str], budget: Budget, then: Facts | None = None) -> Facts:
        """With `then`, the words that go on into that set."""
        found: Facts = {(): Fact(())}
        for symbol in symbols:
            if all(len(word) == self.k for word in found):
                break
            found = concatenate(found, self.first.get(symbol, {(symbol,): Fact((symbol,))}), self.k, budget)
        return found if then is None else concatenate(found, then, self.k, budget)

    def predict(self, rule: Rule, budget: Budget) -> Facts:
        found = self.first_of(rule.right, budget, self.follow[rule.left])
        return {word: fact for word, fact in found.items() if word}


def concatenate(lefts: Facts, rights: Facts, k: int, budget: Budget) -> dict[Word, Fact]:
    """Each word of `lefts` followed by each of `rights`, cut to k symbols."""
    found: dict[Word, Fact] = {}
    cuts: dict[int, dict[Word, Fact]] = {}
    for start, left in lefts.items():
        budget.spend(4)
        room = k - len(start)
        if room and room not in cuts:
            budget.spend(3 * len(rights))
            cuts[room] = {word[:room]: fact for word, fact in reversed(list(rights.items()))}
        ends: Mapping[Word, Fact | None] = cuts[room] if room else {(): None}
        budget.spend(10 * len(ends))
        for end, right in ends.items():
            word, cost = start + end, left.cost + (right.cost if right else 0)
            if word not in found or cost < found[word].cost:
                found[word] = Fact(word, cost, None, left, right)
    return found


def compute_k_sets(grammar: Grammar, k: int, budget: Budget) -> KSets:
    entered_by, depth = _ways_in(grammar)
    seeds: dict[Node, Word] = {("first", symbol): (symbol,) for symbol in grammar.terminals}
    seeds[_EMPTY] = ()
    seeds["follow", grammar.start] = () if grammar.has_end_marker else (grammar.end_marker,)
    facts = _least_solution(seeds, _inclusions(grammar, depth), k, budget)
    first = {symbol: facts["first", symbol] for symbol in (*grammar.nonterminals, *grammar.terminals)}
    return KSets(k, first, {name: facts["follow", name] for name in grammar.nonterminals}, entered_by)


def _ways_in(grammar: Grammar) -> tuple[dict[str, Place], dict[str, int]]:
    entered_by, depth, pending = {}, {grammar.start: 0}, [grammar.start]
    for name in pending:
        for rule in grammar.rules_of[name]:
            for position, symbol in enumerate(rule.right):
                if symbol in grammar.rules_of and symbol not in depth:
                    entered_by[symbol], depth[symbol] = Place(rule, position), depth[name] + 1
                    pending.append(symbol)
    return entered_by, depth


def _inclusions(grammar: Grammar, depth: Mapping[str, int]) -> Iterator[Inclusion]:
    numbers = count(1)
    for rule in grammar.rules:
        if not rule.right:
            yield Inclusion(("first", rule.left), _EMPTY, _EMPTY, Place(rule, 0))
        rest = _EMPTY
        for position, symbol in reversed(list(enumerate(rule.right))):
            place = Place(rule, position)
            if symbol in grammar.rules_of:
                context = depth.get(rule.left, _UNREACHABLE)
                yield Inclusion(("follow", symbol), rest, ("follow", rule.left), place, context)
            if not position:
                yield Inclusion(("first", rule.left), ("first", symbol), rest, place)
            elif rest == _EMPTY:
                rest = ("first", symbol)
            else:
                yield Inclusion(longer := next(numbers), ("first", symbol), rest, None)
                rest = longer


def _least_solution(
    seeds: Mapping[Node, Word], inclusions: Iterable[Inclusion], k: int, budget: Budget
) -> defaultdict[Node, dict[Word, Fact]]:
    as_left: defaultdict[Node, list[Inclusion]] = defaultdict(list)
    as_right: defaultdict[Node, list[Inclusion]] = defaultdict(list)
    for inclusion in inclusions:
        budget.spend(10)
        as_left[inclusion.left].append(inclusion)
        as_right[inclusion.right].append(inclusion)
    settled: defaultdict[Node, dict[Word, Fact]] = defaultdict(dict)
    # By node and room: the members that leave that much room, and the distinct ways to fill it.
    starts: defaultdict[tuple[Node, int], list[Fact]] = defaultdict(list)
    ends: defaultdict[tuple[Node, int], dict[Word, Fact]] = defaultdict(dict)
    order = count()
    queue = [(0, next(order), node, Fact(word)) for node, word in seeds.items()]
    cheapest: dict[tuple[Node, Word], int] = {}

    def meet(inclusion: Inclusion, left: Fact, right: Fact | None) -> None:
        budget.spend(_MEETING)
        word = (left.word + right.word)[:k] if right else left.word
        cost = left.cost + (right.cost if right else inclusion.context) + (inclusion.place is not None)
        if cost < cheapest.get((inclusion.target, word), cost + 1):
            cheapest[inclusion.target, word] = cost
            fact = Fact(word, cost, inclusion.place, left, right)
            heapq.heappush(queue, (cost, next(order), inclusion.target, fact))

    while queue:
        _, _, node, fact = heapq.heappop(queue)
        if settled[node].setdefault(fact.word, fact) is not fact:
            continue
        budget.spend(len(as_left[node]))
        if room := k - len(fact.word):
            starts[node, room].append(fact)
        for inclusion in as_left[node]:
            for right in ends[inclusion.right, room].values() if room else [None]:
                meet(inclusion, fact, right)
        for room in range(1, k + 1) if as_right[node] else ():
            if ends[node, room].setdefault(fact.word[:room], fact) is fact:
                budget.spend(2 * len(as_right[node]))
                for inclusion in as_right[node]:
                    for left in starts.get((inclusion.left, room), ()):
                        meet(inclusion, left, fact)
    return settled
