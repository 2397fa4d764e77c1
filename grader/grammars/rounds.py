"""The fixed points as they are worked by hand: go through the rules, again and again."""

from collections.abc import Iterable, Iterator, Mapping, Set
from typing import NamedTuple, TypeAlias

from grader.grammars.first_k import Word
from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget

WordSets: TypeAlias = dict[str, set[Word]]


class Addition(NamedTuple):
    nonterminal: str
    words: set[Word]
    rule: Rule


def first_rounds(grammar: Grammar, k: int, budget: Budget) -> Iterator[list[Addition]]:
    """What each round adds, up to the last that adds something. FIRST holds ε."""
    first: WordSets = {name: set() for name in grammar.nonterminals}
    while True:
        additions = []
        for rule in grammar.rules:
            if new := _starts(rule.right, first, {()}, k, budget) - first[rule.left]:
                first[rule.left] |= new
                additions.append(Addition(rule.left, new, rule))
        if not additions:
            return
        yield additions


def follow_rounds(grammar: Grammar, first: WordSets, k: int, budget: Budget) -> Iterator[list[Addition]]:
    """Likewise, once the start symbol has its end marker."""
    follow: WordSets = {name: set() for name in grammar.nonterminals}
    follow[grammar.start].add(() if grammar.has_end_marker else (grammar.end_marker,))
    while True:
        additions, has_grown = [], False
        for rule in grammar.rules:
            for position, name in enumerate(rule.right, 1):
                if name not in follow:
                    continue
                if new := _starts(rule.right[position:], first, follow[rule.left], k, budget) - follow[name]:
                    follow[name] |= new
                    has_grown = True
                    additions += [Addition(name, new - {()}, rule)] if any(new) else []
        if not has_grown:
            return
        if additions:
            yield additions


def gathered(grammar: Grammar, rounds: Iterable[list[Addition]]) -> WordSets:
    sets: WordSets = {name: set() for name in grammar.nonterminals}
    for additions in rounds:
        for name, words, _ in additions:
            sets[name] |= words
    return sets


def _starts(
    symbols: tuple[str, ...], first: Mapping[str, Set[Word]], then: Set[Word], k: int, budget: Budget
) -> set[Word]:
    budget.spend(5 + len(symbols))
    whole: set[Word] = set()
    short: set[Word] = {()}
    for ends in (*(first.get(symbol, {(symbol,)}) for symbol in symbols), then):
        budget.spend(2 * len(short) * len(ends))
        words = {(start + end)[:k] for start in short for end in ends}
        short = {word for word in words if len(word) < k}
        whole |= words - short
    return whole | short
