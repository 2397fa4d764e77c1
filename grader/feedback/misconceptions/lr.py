"""Faulty ways to build LR item sets and tables, and to run the parser."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial

from grader.feedback.lr_cells import TableReview
from grader.feedback.lr_items import ItemReview
from grader.feedback.lr_trace import Replay
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.grammars.lr import (
    METHOD_NAMES,
    Augmented,
    Automaton,
    Item,
    Items,
    Method,
    build_automaton,
    called_by,
    closure,
)
from grader.grammars.lr_table import ACCEPT, Action, LrTable, lr_table
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.lr_items import Collection

_STEPS = 1_000_000


def _closed_once(kernel: Items, augmented: Augmented) -> Items:
    items = dict(kernel)
    for caller in kernel.items():
        for item, lookaheads in called_by(*caller, augmented).items():
            items[item] = lookaheads.union(items.get(item, ()))
    return items


def _inherits(item: Item, lookaheads: frozenset[str], augmented: Augmented) -> Items:
    return dict.fromkeys(called_by(item, lookaheads, augmented), lookaheads)


def _takes_follow(item: Item, lookaheads: frozenset[str], augmented: Augmented) -> Items:
    called = called_by(item, lookaheads, augmented)
    return {new: frozenset(augmented.sets.follow[new.rule.left]) for new in called}


def _skips_empty_rules(item: Item, lookaheads: frozenset[str], augmented: Augmented) -> Items:
    return {new: ahead for new, ahead in called_by(item, lookaheads, augmented).items() if new.rule.right}


def _keeping(table: LrTable, keeps: Callable[[Action, Sequence[Action]], bool]) -> LrTable:
    return {
        state: {x: kept for x, cell in row.items() if (kept := [a for a in cell if keeps(a, cell)])}
        for state, row in table.items()
    }


def _named(cause: str, method: Method) -> list[Note]:
    return [misconception(cause, say(f"lr_causes.{cause}", method=METHOD_NAMES[method]))]


class LrMisconceptions:
    def __init__(self, automaton: Automaton, table: LrTable, method: Method) -> None:
        self.automaton, self.table, self.method = automaton, table, method

    def _faulty_automata(self, budget: Budget) -> Iterator[tuple[str, Automaton]]:
        augmented, method = self.automaton.augmented, self.method
        build = partial(build_automaton, augmented, method, budget)
        yield "closure_not_taken", build(lambda kernel: kernel)
        yield (
            "closure_only_at_start",
            build(
                lambda kernel: (
                    kernel if any(item.dot for item in kernel) else closure(kernel, augmented, budget)
                )
            ),
        )
        yield "closure_taken_once", build(partial(_closed_once, augmented=augmented))
        calls = {"empty_rules_left_out": _skips_empty_rules}
        if method in ("lalr1", "lr1"):
            calls |= {"lookaheads_inherited": _inherits, "follow_as_lookaheads": _takes_follow}
        for cause, call in calls.items():
            yield cause, build(partial(closure, augmented=augmented, budget=budget, call=call))
        if method == "lr1":
            yield "cores_merged", build_automaton(augmented, "lalr1", budget)
        if method == "lalr1":
            yield "cores_not_merged", build_automaton(augmented, "lr1", budget)

    @cached_property
    def _automata(self) -> list[tuple[str, Automaton]]:
        found = []
        with suppress(LimitExceeded):
            for cause, automaton in self._faulty_automata(Budget(_STEPS)):
                if automaton.states != self.automaton.states:
                    found.append((cause, automaton))
        return found

    def _faulty_tables(self, budget: Budget) -> Iterator[tuple[str, LrTable]]:
        augmented, method, table = self.automaton.augmented, self.method, self.table
        yield "accept_forgotten", _keeping(table, lambda action, _: action != ACCEPT)
        yield "goto_forgotten", _keeping(table, lambda action, _: action.verb != "goto")
        yield (
            "empty_rules_left_out",
            _keeping(table, lambda action, _: not action.rule or bool(action.rule.right)),
        )
        end = augmented.grammar.end_marker
        yield (
            "end_marker_forgotten",
            {
                state: {x: cell for x, cell in row.items() if x != end or ACCEPT in cell}
                for state, row in table.items()
            },
        )
        yield "reduce_on_every_terminal", lr_table(self.automaton, "lr0", budget)
        yield "follow_as_lookaheads", lr_table(self.automaton, "slr1", budget)
        if method == "slr1":
            yield (
                "lookaheads_too_fine",
                lr_table(build_automaton(augmented, "lalr1", budget), "lalr1", budget),
            )
        yield "conflicts_resolved", _keeping(table, lambda action, cell: action == cell[0])
        yield "conflicts_resolved", _keeping(table, lambda action, cell: action == cell[-1])
        for cause, automaton in self._automata:
            yield cause, lr_table(automaton, method, budget)

    @cached_property
    def _tables(self) -> list[tuple[str, LrTable]]:
        found = []
        with suppress(LimitExceeded):
            for cause, table in self._faulty_tables(Budget(_STEPS)):
                if table != self.table:
                    found.append((cause, table))
        return found

    def of_items(self, given: Collection) -> list[Note]:
        budget = Budget(_STEPS)
        with suppress(LimitExceeded):
            for cause, automaton in self._automata:
                is_near = 0 <= len(automaton.states) - len(given.states) <= 1
                if is_near and ItemReview(given, automaton, budget, needs_moves=False).is_right:
                    return _named(cause, self.method)
        return []

    def of_table(self, given: LrTable) -> list[Note]:
        budget, size = Budget(_STEPS), sum(map(len, given.values()))
        with suppress(LimitExceeded):
            for cause, table in self._tables:
                if size == sum(map(len, table.values())) and _is_table(given, self.automaton, table, budget):
                    return _named(cause, self.method)
        return []

    def of_trace(self, replay: Replay) -> list[Note]:
        """By what the first wrong row does."""
        step, rows, at = replay.step, replay.given, replay.at
        if step is None or at >= len(rows):
            return []
        row, last = rows[at], rows[at - 1].action if at else None
        if last and last.rule:
            before = rows[at - 1]
            if row.input != step.input and row.input == before.input[1:]:
                return _named("reduce_reads_input", self.method)
            unpopped = (*(before.symbols or ()), last.rule.left)
            if row.symbols != step.symbols and row.symbols == unpopped:
                return _named("reduce_pops_nothing", self.method)
            popped_one = (*(before.symbols or ())[:-1], last.rule.left)
            if row.symbols != step.symbols and row.symbols == popped_one:
                return _named("reduce_pops_one", self.method)
        is_fit = row.input == step.input and row.symbols in (None, step.symbols)
        if is_fit and row.action and row.action.rule and step.action.verb == "shift":
            items = self.automaton.states[int(step.states[-1])]
            if Item(row.action.rule, len(row.action.rule.right)) in items:
                return _named("reduce_too_early", self.method)
        return []


def _is_table(given: LrTable, automaton: Automaton, table: LrTable, budget: Budget) -> bool:
    """A row that the faulty method leaves empty may be left out."""
    review = TableReview(given, automaton, table, budget)
    return not review.wrong and not review.extra and not any(table[state] for state in review.missing)
