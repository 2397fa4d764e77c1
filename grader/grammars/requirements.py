"""What an exercise may require of a grammar, and the transformations that lead there."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Literal, NamedTuple, TypeAlias

from grader.grammars import transformations as textbook
from grader.grammars.components import components
from grader.grammars.first_follow import compute_sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.left_recursion import left_corners, left_recursive, left_recursive_groups
from grader.grammars.ll1 import Cell, conflicts, ll1_table
from grader.grammars.reduction import reachable_part, reduced, size_of
from grader.limits import Budget, LimitExceeded

Requirement: TypeAlias = Literal["no_left_recursion", "left_factored", "ll1"]
_SUBSTITUTIONS = 30  # on the way to LL(1), which may never be reached


class Faults(NamedTuple):
    left_recursive: list[str]
    common_prefixes: dict[str, list[Rule]]
    conflicts: dict[Cell, list[Rule]]

    @property
    def found(self) -> bool:
        return any(self)


class Transformation(NamedTuple):
    method: str
    names: tuple[str, ...]  # the nonterminals that it is about
    result: Grammar


def faults_of(
    grammar: Grammar, require: Collection[Requirement], budget: Budget, undefined: Collection[str] = ()
) -> Faults:
    """Left recursion is also listed as a cause of conflicts. The `undefined` have only a stand-in rule."""
    budget.spend(10 * size_of(grammar))
    clashes = {}
    if "ll1" in require:
        table = ll1_table(grammar, compute_sets(grammar, budget), budget)
        clashes = {cell: list(table[cell]) for cell in conflicts(table)}
    recursive = left_recursive(grammar) if "no_left_recursion" in require or clashes else []
    prefixes = textbook.common_prefixes(grammar) if "left_factored" in require else {}
    return Faults([name for name in recursive if name not in undefined], prefixes, clashes)


def transformations(
    grammar: Grammar, require: Collection[Requirement], budget: Budget
) -> list[Transformation] | None:
    """Steps to an equivalent grammar that meets the requirements; None if these methods find none."""
    steps: list[Transformation] = []
    with suppress(LimitExceeded):
        if not faults_of(grammar, require, budget).found:
            return []
        for step in _steps(grammar, require, budget):
            steps.append(step)
            if not faults_of(step.result, require, budget).found:
                return steps
    return None


def _steps(grammar: Grammar, require: Collection[Requirement], budget: Budget) -> Iterator[Transformation]:
    if (useful := reduced(grammar)) != grammar:
        yield Transformation("reduce", (), grammar := useful)
    if grammar.start not in grammar.productive:
        return
    for name in grammar.nonterminals if "ll1" in require else ():
        budget.spend(4 * len(grammar.rules_of[name]))
        if any(alpha[-1] == name for alpha in textbook.split_recursion(grammar, name)[0]):
            yield Transformation("operands", (name,), grammar := textbook.with_operands(grammar, name))
    if "no_left_recursion" in require or "ll1" in require:
        for step in _remove_left_recursion(grammar, budget):
            grammar = step.result
            yield step
    for _ in range(_SUBSTITUTIONS):
        while prefixes := textbook.common_prefixes(grammar):
            name, rules = next(iter(prefixes.items()))
            yield Transformation("factor", (name,), grammar := textbook.factored(grammar, rules, budget))
        exposing = _expose_conflict(grammar, budget)
        if exposing is None:
            return
        grammar = exposing.result
        yield exposing


def _remove_left_recursion(grammar: Grammar, budget: Budget) -> list[Transformation]:
    """The usual algorithm is sure to work only without ε-rules and cycles, but often does with them."""
    steps = list(_substitute_in_order(grammar, budget))
    if not left_recursive(steps[-1].result if steps else grammar):
        return steps
    steps = []
    for method, apply in (
        ("epsilon_rules", textbook.without_epsilon_rules),
        ("unit_rules", textbook.without_recursive_unit_rules),
    ):
        if (result := apply(grammar, budget)) != grammar:
            steps.append(Transformation(method, (), grammar := result))
    return [*steps, *_substitute_in_order(grammar, budget)]


def _substitute_in_order(grammar: Grammar, budget: Budget) -> Iterator[Transformation]:
    for group in reversed(left_recursive_groups(grammar)):
        for index, name in enumerate(group):
            for first in group[: index + 1]:
                budget.spend(len(grammar.rules_of[name]))
                if all(rule.right[:1] != (first,) for rule in grammar.rules_of[name]):
                    continue
                budget.spend(10 * size_of(grammar))
                if first == name:
                    grammar = textbook.without_immediate_recursion(grammar, name)
                    yield Transformation("immediate", (name,), grammar)
                else:
                    grammar = textbook.substituted(grammar, name, first, budget)
                    yield Transformation("substitute", (name, first), grammar)
    if (useful := reachable_part(grammar)) != grammar:
        yield Transformation("reduce", (), useful)


def _expose_conflict(grammar: Grammar, budget: Budget) -> Transformation | None:
    """A substitution after which a conflict may be a common prefix."""
    corners = {
        name: [corner for rule in rules for corner in left_corners(grammar, rule)]
        for name, rules in grammar.rules_of.items()
    }
    height = {name: level for level, group in enumerate(components(corners)) for name in group}
    clashes = faults_of(grammar, ["ll1"], budget).conflicts
    for (name, _), rules in sorted(clashes.items(), key=lambda clash: height[clash[0][0]]):
        firsts = [symbol for rule in rules for symbol in rule.right[:1] if symbol in height]
        if firsts:
            first = max(firsts, key=height.__getitem__)
            result = reachable_part(textbook.substituted(grammar, name, first, budget))
            return Transformation("substitute", (name, first), result)
        if name != grammar.start and all(name not in rule.right for rule in grammar.rules_of[name]):
            return Transformation("inline", (name,), textbook.inlined(grammar, name, budget))
    return None
