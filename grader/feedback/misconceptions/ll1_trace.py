"""Faulty predictive parsers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from grader.feedback.lookaheads import EXTRA_STEPS
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.feedback.trace import replay, rows_of_steps
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Action, Step, Table, steps_of
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.trace import TraceRow

_MOST_STEPS = 300  # a faulty parser may loop


def _mirrored(rule: Rule) -> Rule:
    return Rule(rule.left, rule.right[::-1])


def _pushed_in_wrong_order(
    grammar: Grammar, table: Table, word: Sequence[str], budget: Budget
) -> Iterator[Step]:
    for step in steps_of(grammar, table, word, budget, lambda rules: _mirrored(rules[0])):
        yield step._replace(action=_mirrored(step.action)) if isinstance(step.action, Rule) else step


def _accepts_at_end_of_input(
    grammar: Grammar, table: Table, word: Sequence[str], budget: Budget
) -> Iterator[Step]:
    for step in steps_of(grammar, table, word, budget):
        if word and step.position == len(word):
            yield step._replace(action="accept")
            return
        yield step


def _accepts_on_empty_stack(
    grammar: Grammar, table: Table, word: Sequence[str], budget: Budget
) -> Iterator[Step]:
    for step in steps_of(grammar, table, word, budget):
        action: Action = "accept" if step.stack == (grammar.end_marker,) else step.action
        yield step._replace(action=action)


def _epsilon_by_default(
    grammar: Grammar, table: Table, word: Sequence[str], budget: Budget
) -> Iterator[Step]:
    empty, met = [rule for rule in grammar.rules if not rule.right], {*word, grammar.end_marker}
    budget.spend(len(table) + len(empty) * len(met))
    defaults = {(rule.left, symbol): [rule] for rule in empty for symbol in met}
    return steps_of(grammar, {**defaults, **table}, word, budget)


_PARSERS = (_pushed_in_wrong_order, _accepts_at_end_of_input, _accepts_on_empty_stack, _epsilon_by_default)


@dataclass
class TraceMisconceptions:
    grammar: Grammar
    table: Table
    word: Sequence[str]

    @cached_property
    def _outcomes(self) -> list[tuple[str, list[TraceRow]]]:
        budget, outcomes = Budget(EXTRA_STEPS), []
        with suppress(LimitExceeded):
            for parser in _PARSERS:
                steps = list(islice(parser(self.grammar, self.table, self.word, budget), _MOST_STEPS))
                budget.spend(len(steps) * len(self.word))
                if steps[-1].action in ("accept", "error"):
                    rows = rows_of_steps(steps, self.word, self.grammar.end_marker)
                    outcomes.append((parser.__name__[1:], rows))
        return outcomes

    def of(self, given: Sequence[TraceRow]) -> list[Note]:
        """For a wrong trace."""
        causes = [cause for cause, rows in self._outcomes if replay(rows, given, self.grammar).note is None]
        return [misconception(cause, say(f"ll1_causes.{cause}")) for cause in causes[:1]]
