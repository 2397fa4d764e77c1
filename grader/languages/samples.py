"""Words of a grammar that put each of its rules to work."""

from collections.abc import Iterator
from random import Random
from typing import TypeAlias

from grader.grammars.grammar import Grammar
from grader.grammars.shortest import Shortest, shortest_words
from grader.limits import Budget

_Symbols: TypeAlias = tuple[str, ...]
_RANDOM_WORDS = 24
_LONGEST = 20_000  # one word past this would use up the steps of all the others


def covering_words(grammar: Grammar, budget: Budget) -> Iterator[_Symbols]:
    """For a reduced grammar: a short word for each rule, then for each rule at each place of each rule."""
    shortest = shortest_words(grammar)
    around: dict[str, tuple[_Symbols, _Symbols]] = {grammar.start: ((), ())}
    pending = [grammar.start]
    places = []
    for name in pending:
        before, after = around[name]
        for _, right in grammar.rules_of[name]:
            yield from _word(shortest, before + right + after, budget)
            for index, symbol in enumerate(right):
                if symbol in grammar.rules_of:
                    budget.spend(len(before) + len(right) + len(after))
                    context = (before + right[:index], right[index + 1 :] + after)
                    places.append((symbol, context))
                    if around.setdefault(symbol, context) is context:
                        pending.append(symbol)
    for symbol, (before, after) in places:
        for _, right in grammar.rules_of[symbol]:
            yield from _word(shortest, before + right + after, budget)


def _word(shortest: Shortest, form: _Symbols, budget: Budget) -> Iterator[_Symbols]:
    budget.spend(2 + len(form))
    if sum(shortest.length[symbol] for symbol in form) <= _LONGEST:
        yield shortest.word(form, budget)


def random_words(grammar: Grammar, beyond: int, budget: Budget) -> Iterator[_Symbols]:
    """For a reduced grammar: seeded words that aim at a little to well over this length."""
    shortest = shortest_words(grammar)
    random = Random(0)
    for count in range(_RANDOM_WORDS):
        yield _random_word(grammar, shortest, beyond + 1 + count, random, budget)


def _random_word(grammar: Grammar, shortest: Shortest, aim: int, random: Random, budget: Budget) -> _Symbols:
    form = [grammar.start]
    length = shortest.length[grammar.start]
    for _ in range(6 * aim):
        places = [index for index, symbol in enumerate(form) if symbol in grammar.rules_of]
        if not places or length >= aim:
            break
        index = random.choice(places)
        rules = grammar.rules_of[form[index]]
        budget.spend(20 + len(form) + 4 * len(rules))
        if len(places) == 1:  # the last nonterminal must not end the derivation early
            rules = [rule for rule in rules if any(x in grammar.rules_of for x in rule.right)] or rules
        left, right = random.choice(rules)
        form[index : index + 1] = right
        length += sum(shortest.length[symbol] for symbol in right) - shortest.length[left]
    return shortest.word(form, budget)
