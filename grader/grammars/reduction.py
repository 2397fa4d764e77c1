"""Simpler grammars for the same language."""

from collections.abc import Iterable
from dataclasses import replace

from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget


def size_of(grammar: Grammar) -> int:
    return sum(1 + len(rule.right) for rule in grammar.rules)


def with_rules(grammar: Grammar, rules: Iterable[Rule]) -> Grammar:
    return replace(grammar, rules=tuple(dict.fromkeys(rules)))


def reachable_part(grammar: Grammar) -> Grammar:
    return with_rules(grammar, (rule for rule in grammar.rules if rule.left in grammar.reachable))


def reduced(grammar: Grammar) -> Grammar:
    """Without useless symbols. For the empty language, that is `S -> S`."""
    if grammar.start not in grammar.productive:
        return with_rules(grammar, [Rule(grammar.start, (grammar.start,))])
    barren = grammar.rules_of.keys() - grammar.productive
    rules = (rule for rule in grammar.rules if barren.isdisjoint(rule.right))
    return reachable_part(with_rules(grammar, rules))


def only_epsilon(grammar: Grammar) -> set[str]:
    """In a reduced grammar, the nonterminals that derive no terminal."""
    users: dict[str, list[str]] = {}
    for left, right in grammar.rules:
        for symbol in right:
            users.setdefault(symbol, []).append(left)
    pending = list(grammar.terminals)
    for symbol in pending:
        pending += users.pop(symbol, ())
    return set(grammar.nullable).difference(pending)


def binary(grammar: Grammar) -> Grammar:
    """With at most two symbols in a right side. The new names hold a blank, as no written name does."""
    tails: dict[tuple[str, ...], str] = {}
    rules = []
    for left, right in grammar.rules:
        pair = right[-2:]
        for symbol in reversed(right[:-2]):
            pair = (symbol, tails.setdefault(pair, f"tail {len(tails)}"))
        rules.append(Rule(left, pair))
    return with_rules(grammar, [*rules, *(Rule(name, pair) for pair, name in tails.items())])


def same_up_to_renaming(first: Grammar, second: Grammar, budget: Budget) -> bool:
    """Whether the start symbols have the same rules, once nonterminals with the same rules are merged."""
    grammars = (first, second)
    names = [(side, name) for side, grammar in enumerate(grammars) for name in grammar.nonterminals]
    classes = dict.fromkeys(names, 0)
    cost = 6 * (size_of(first) + size_of(second))
    while classes[0, first.start] == classes[1, second.start]:
        budget.spend(cost)
        numbers: dict[frozenset[tuple[int | str, ...]], int] = {}
        finer = {}
        for side, name in names:
            rules = grammars[side].rules_of[name]
            shape = frozenset(tuple(classes.get((side, x), x) for x in rule.right) for rule in rules)
            finer[side, name] = numbers.setdefault(shape, len(numbers))
        if finer == classes:
            return True
        classes = finer
    return False
