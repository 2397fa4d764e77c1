"""Rewritings of sentential forms, and what a form can still derive."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.grammars.earley import parse_tree
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.trees import Form, Tree
from grader.limits import Budget

_FRESH = " "  # no symbol is a blank


class Rewriting(NamedTuple):
    position: int
    rule: Rule


def replacements(grammar: Grammar, before: Form, after: Form, budget: Budget) -> list[Rewriting]:
    """Each way to get `after` by replacing one nonterminal, whether or not the grammar has that rule."""
    length = len(after) - len(before) + 1
    budget.spend(10 + len(before))
    if length < 0:
        return []
    first = max(0, len(before) - 1 - common_prefix(before[::-1], after[::-1]))
    last = min(len(before) - 1, common_prefix(before, after))
    budget.spend(max(0, last - first) * (2 + length // 4))
    return [
        Rewriting(position, Rule(before[position], after[position : position + length]))
        for position in range(first, last + 1)
        if before[position] in grammar.rules_of
    ]


def rewritings(grammar: Grammar, before: Form, after: Form, budget: Budget) -> list[Rewriting]:
    """Several can give the same form, as when `A A` becomes `A`."""
    found = replacements(grammar, before, after, budget)
    budget.spend(sum(len(grammar.rules_of[rule.left]) for _, rule in found) // 4)
    return [rewriting for rewriting in found if rewriting.rule in grammar.rules_of[rewriting.rule.left]]


def common_prefix(left: Sequence[str], right: Sequence[str]) -> int:
    differing = (index for index, (a, b) in enumerate(zip(left, right, strict=False)) if a != b)
    return next(differing, min(len(left), len(right)))


def nonterminal_positions(grammar: Grammar, form: Form) -> list[int]:
    return [position for position, symbol in enumerate(form) if symbol in grammar.rules_of]


def tree_between(grammar: Grammar, before: Form, after: Form, budget: Budget) -> Tree | None:
    """A tree whose root has `before` for children and whose frontier is `after`, which may be any form."""
    budget.spend(40 * (len(grammar.rules) + len(before)))
    # The parser reads terminals only, so a nonterminal that stays is read as a terminal of its own.
    staying = dict.fromkeys(symbol for symbol in after if symbol in grammar.rules_of)
    rules = (Rule(_FRESH, before), *(Rule(name, (_FRESH + name,)) for name in staying), *grammar.rules)
    word = [_FRESH + symbol if symbol in staying else symbol for symbol in after]
    return parse_tree(replace(grammar, rules=rules, start=_FRESH), word, budget)


def steps_between(grammar: Grammar, before: Form, after: Form, budget: Budget) -> int | None:
    """The length of a derivation of one form from the other, if there is any."""
    tree = tree_between(grammar, before, after, budget)
    if tree is None:
        return None
    return sum(node.arity > 0 for node in tree.nodes) - 1 - len(nonterminal_positions(grammar, after))
