"""A bounded search for a word with two parse trees. To find none proves nothing."""

import heapq
from collections.abc import Iterable, Iterator
from contextlib import suppress

from grader.grammars.earley import Chart
from grader.grammars.first_words import first_words
from grader.grammars.grammar import Grammar
from grader.grammars.shortest import shortest_words
from grader.grammars.trees import Form
from grader.limits import Budget, LimitExceeded


def find_ambiguous_word(grammar: Grammar, steps: int) -> Form | None:
    """Short words come first. In a large grammar they are too many, and nested rules get further."""
    if grammar.start not in grammar.productive:
        return None
    tried: set[Form] = set()
    for search, share in ((_few_short_words, 0.1), (_nestings, 0.5), (_short_words, 0.4)):
        budget = Budget(int(steps * share))
        with suppress(LimitExceeded):
            for word in search(grammar, budget):
                if word not in tried and len(Chart(grammar, word, budget).trees()) == 2:
                    return word
                tried.add(word)
    return None


def _few_short_words(grammar: Grammar, budget: Budget) -> Iterable[Form]:
    return first_words(grammar, 12, budget)


def _short_words(grammar: Grammar, budget: Budget) -> Iterator[Form]:
    for most in (50, 200, 800):
        yield from first_words(grammar, most, budget)


def _nestings(grammar: Grammar, budget: Budget) -> Iterator[Form]:
    """From a shortest context of each nonterminal: one rule, a rule within a rule, and so on.

    Every other nonterminal gives its shortest word.
    """
    shortest = shortest_words(grammar)
    rules = {
        name: [rule.right for rule in rules if all(symbol in shortest.length for symbol in rule.right)]
        for name, rules in grammar.rules_of.items()
    }

    def within(before: Form, name: str, after: Form) -> Iterator[tuple[Form, str, Form]]:
        for right in rules[name]:
            for index, symbol in enumerate(right):
                if symbol in rules:
                    budget.spend(20 + len(before) + len(after) + len(right))
                    left, rest = (
                        shortest.word(right[:index], budget),
                        shortest.word(right[index + 1 :], budget),
                    )
                    yield before + left, symbol, rest + after

    contexts: dict[str, tuple[Form, str, Form]] = {}
    nearest: list[tuple[int, tuple[Form, str, Form]]] = [(0, ((), grammar.start, ()))]
    while nearest:
        _, context = heapq.heappop(nearest)
        if context[1] not in contexts:
            contexts[context[1]] = context
            for inner in within(*context):
                heapq.heappush(nearest, (len(inner[0]) + len(inner[2]), inner))
    level, seen = list(contexts.values()), set(contexts.values())
    while level:
        words = [u + shortest.word(right, budget) + v for u, name, v in level for right in rules[name]]
        budget.spend(sum(map(len, words)))
        yield from sorted(words, key=len)
        level = list(dict.fromkeys(inner for outer in level for inner in within(*outer) if inner not in seen))
        seen.update(level)
