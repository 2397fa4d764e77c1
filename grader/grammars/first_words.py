"""The first few words of a grammar's language, and of its complement."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby, islice, product

from grader.grammars.earley import accepts
from grader.grammars.grammar import Grammar
from grader.grammars.trees import Form
from grader.limits import Budget


def first_words(grammar: Grammar, most: int, budget: Budget) -> list[Form]:
    """By length and then alphabetically; fewer only if the language has no more.

    The first words of a concatenation are made of first words, so each nonterminal keeps only that many.
    """
    found: dict[str, list[Form]] = {name: [] for name in grammar.nonterminals}
    users: dict[str, list[int]] = {name: [] for name in grammar.nonterminals}
    useful = [rule for rule in grammar.rules if rule.left in grammar.reachable]
    for number, rule in enumerate(useful):
        for symbol in dict.fromkeys(rule.right):
            users.setdefault(symbol, []).append(number)
    stale = dict.fromkeys(range(len(useful)))
    while stale:
        latest, stale = stale, {}
        for number in latest:
            left, right = useful[number]
            words: list[Form] = [()]
            for symbol in right:
                ends = found.get(symbol, [(symbol,)])
                budget.spend(10 * len(words))
                words = _merged([_joined(word, ends, budget) for word in words], most)
            budget.spend(20 + 8 * len(found[left]))
            words = _merged([words, found[left]], most)
            if words != found[left]:
                found[left] = words
                stale |= dict.fromkeys(users[left])
    return found[grammar.start]


def _joined(start: Form, ends: Iterable[Form], budget: Budget) -> Iterator[Form]:
    for end in ends:
        budget.spend(15 + len(start) + len(end))
        yield start + end


def _merged(ordered: Iterable[Iterable[Form]], most: int) -> list[Form]:
    merged = heapq.merge(*ordered, key=lambda word: (len(word), word))
    return [word for word, _ in islice(groupby(merged), most)]


def first_non_members(grammar: Grammar, alphabet: Sequence[str], most: int, budget: Budget) -> list[Form]:
    """Whether there are any is undecidable, so the search may end only with the budget."""
    lengths = count() if alphabet else [0]
    words = (word for length in lengths for word in product(alphabet, repeat=length))
    return list(islice((word for word in words if not accepts(grammar, word, budget)), most))
