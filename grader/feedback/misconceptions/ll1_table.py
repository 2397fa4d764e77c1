"""Faulty ways to fill an LL(1) table, or to look for its conflicts."""

from collections.abc import Callable, Iterator, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

from grader.feedback.cells import wrong_cells
from grader.feedback.conflicts import Conflicts
from grader.feedback.lookaheads import EXTRA_STEPS
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.grammars.first_follow import Sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Cell, Table, fill_table
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.conflicts import Claim
from grader.notation.symbols import EPSILON


def _no_follow_entries(sets: Sets, rule: Rule) -> Set[str]:
    return sets.first_of(rule.right)


def _nullable_under_first_only(sets: Sets, rule: Rule) -> Set[str]:
    return sets.first_of(rule.right) if rule.right else sets.follow[rule.left]


def _nullable_under_follow_only(sets: Sets, rule: Rule) -> Set[str]:
    return sets.follow[rule.left] if sets.derives_epsilon(rule.right) else sets.first_of(rule.right)


def _stops_at_nullable(sets: Sets, rule: Rule) -> Set[str]:
    return sets.first_of(rule.right[:1]) | (sets.predict(rule) - sets.first_of(rule.right))


def _first_of_left_side(sets: Sets, rule: Rule) -> Set[str]:
    return sets.first[rule.left] if rule.right else sets.follow[rule.left]


def _follow_for_every_rule(sets: Sets, rule: Rule) -> Set[str]:
    return sets.first_of(rule.right) | sets.follow[rule.left]


_LOOKAHEADS: tuple[Callable[[Sets, Rule], Set[str]], ...] = (
    _no_follow_entries,
    _nullable_under_first_only,
    _nullable_under_follow_only,
    _stops_at_nullable,
    _first_of_left_side,
    _follow_for_every_rule,
)


@dataclass
class TableMisconceptions:
    grammar: Grammar
    sets: Sets
    table: Table

    @cached_property
    def _outcomes(self) -> list[tuple[str, Table]]:
        outcomes = []
        with suppress(LimitExceeded):
            for cause, table in self._run(Budget(EXTRA_STEPS)):
                if table and table != self.table:
                    outcomes.append((cause, table))
        return outcomes

    def _run(self, budget: Budget) -> Iterator[tuple[str, Table]]:
        grammar, sets, table = self.grammar, self.sets, self.table
        tables = {}
        for method in _LOOKAHEADS:
            tables[method] = fill_table(grammar, partial(method, sets), budget)
            yield method.__name__[1:], tables[method]
        yield "no_end_column", {cell: rules for cell, rules in table.items() if cell[1] != grammar.end_marker}
        vanishing = {rule.left: [rule] for rule in grammar.rules if sets.derives_epsilon(rule.right)}
        column = {(name, EPSILON): rules for name, rules in vanishing.items()}
        yield "epsilon_column", {**tables[_no_follow_entries], **column}
        yield "epsilon_column", {**table, **column}
        budget.spend(len(vanishing) * len(grammar.lookaheads))
        rows = {(name, symbol): rules for name, rules in vanishing.items() for symbol in grammar.lookaheads}
        yield "epsilon_everywhere", {**rows, **table}

    def _hides_conflicts(self, given: Table, wrong: list[Cell]) -> bool:
        """One of its rules is kept in each cell."""
        keeps_one = all(len(given.get(cell, ())) == 1 for cell in self.table)
        return keeps_one and all(cell in self.table and given[cell][0] in self.table[cell] for cell in wrong)

    def of(self, given: Table, wrong: list[Cell]) -> list[Note]:
        causes = [
            cause
            for cause, table in self._outcomes
            if len(table) == len(given) and not wrong_cells(table, given)
        ]
        causes += ["conflicts_hidden"] * self._hides_conflicts(given, wrong)
        return [misconception(cause, say(f"ll1_causes.{cause}")) for cause in causes[:1]]


def claim_misconceptions(claim: Claim, conflicts: Conflicts) -> list[Note]:
    """A bare yes is too easily a guess to tell of a method."""
    if not claim.cells or len(conflicts.cells) > 200:
        return []
    found = {cell: conflicts.of(cell) for cell in conflicts.cells}
    methods = {
        "only_first_first": {cell for cell, conflict in found.items() if conflict.sort == "first_first"},
        "only_common_prefixes": {cell for cell, conflict in found.items() if conflict.prefix},
    }
    causes = [cause for cause, cells in methods.items() if cells == set(claim.cells)]
    return [misconception(cause, say(f"ll1_causes.{cause}")) for cause in causes[:1]]
