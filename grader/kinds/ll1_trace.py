"""Trace the predictive parser on an input, to `accept` or to `error`."""

from functools import cached_property
from typing import Literal

from grader.errors import ExerciseError
from grader.feedback.misconceptions.ll1_trace import TraceMisconceptions
from grader.feedback.report import Report
from grader.feedback.trace import replay, rows_of_steps
from grader.feedback.worked import WorkedStep, ll1
from grader.grammars.ll1 import conflicts, parse
from grader.kinds.exercise import reading
from grader.kinds.given_input import GivenInputExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.cells import show_cell
from grader.notation.grammar import show_rule
from grader.notation.intake import Document
from grader.notation.mappings import spell_trace
from grader.notation.trace import TraceRow, read_trace, show_trace


class TracedExercise(GivenInputExercise):
    """What the kinds that ask for a trace share."""

    def prepare(self) -> None:
        for cell in conflicts(self.table)[:1]:
            rules = [show_rule(rule) for rule in self.table[cell][:5]]
            raise ExerciseError("grammar", say("exercise.not_ll1", cell=show_cell(cell), rules=rules))
        _ = self.rows

    @cached_property
    def rows(self) -> list[TraceRow]:
        with reading("input") as budget:
            steps = parse(self.cfg, self.table, self.word, budget)
            budget.spend(len(steps) * len(self.word))
            return rows_of_steps(steps, self.word, self.cfg.end_marker)

    @cached_property
    def _trace_misconceptions(self) -> TraceMisconceptions:
        return TraceMisconceptions(self.cfg, self.table, self.word)


class Ll1TraceExercise(TracedExercise):
    kind: Literal["ll1_trace"]

    def assess(self, answer: Document, budget: Budget) -> Report:
        with self.tidied(answer, spell_trace) as text:
            given = read_trace(text, self.cfg, self.vocabulary, self.input_reader(budget))
        outcome = replay(self.rows, given, self.cfg)
        read_as = show_trace(given, self.cfg.end_marker)
        if outcome.note is None:
            return Report("correct", 1.0, [], outcome.fingerprint, read_as)
        score, notes = outcome.score(), [*self._trace_misconceptions.of(given), outcome.note]
        return Report("incorrect", score.partial(), notes, outcome.fingerprint, read_as, score.account)

    def solve(self) -> str:
        return show_trace(self.rows, self.cfg.end_marker)

    def worked(self) -> list[WorkedStep]:
        budget = Budget(ll1.STEPS)
        steps = ll1.worked_table(self.cfg, self.sets, self.table, budget)
        return steps + ll1.worked_trace(self.cfg, self.rows, budget)
