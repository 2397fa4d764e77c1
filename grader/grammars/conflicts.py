"""Why a cell of the LL(1) table holds several rules."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Literal, NamedTuple

from grader.grammars.first_follow import Sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.left_recursion import left_corners, left_recursive_groups


class Conflict(NamedTuple):
    sort: Literal["first_first", "first_follow", "follow_follow"]
    rules: tuple[Rule, Rule]  # in FIRST/FOLLOW, the second is the one that derives ε
    recursive: Rule | None  # a rule of the cell that leads back to its own left side
    prefix: tuple[str, ...]  # what the two rules both begin with, as written


def recursion_groups(grammar: Grammar) -> dict[str, int]:
    """Left-recursive nonterminals have the same number if each can start the other."""
    return {name: number for number, group in enumerate(left_recursive_groups(grammar)) for name in group}


def conflict_of(
    rules: Sequence[Rule], lookahead: str, grammar: Grammar, sets: Sets, groups: Mapping[str, int]
) -> Conflict:
    group = groups.get(rules[0].left, -1)
    recursive = next((rule for rule in rules if group in map(groups.get, left_corners(grammar, rule))), None)
    starting = [rule for rule in rules if sets.may_start(rule.right, lookahead)]
    if len(starting) < 2:
        vanishing = [rule for rule in rules if rule not in starting]
        one, other, *_ = starting + vanishing
        return Conflict("first_follow" if starting else "follow_follow", (one, other), recursive, ())
    by_head: dict[str, Rule] = {}
    for rule in starting:
        if (twin := by_head.setdefault(rule.right[0], rule)) is not rule:
            shared = takewhile(lambda pair: pair[0] == pair[1], zip(twin.right, rule.right, strict=False))
            prefix = tuple(symbol for symbol, _ in shared)
            return Conflict("first_first", (twin, rule), recursive, prefix)
    return Conflict("first_first", (starting[0], starting[1]), recursive, ())
