"""Trace the shift-reduce parser on an input, to `accept` or to `error`."""

from functools import cached_property
from itertools import islice
from typing import Literal

from grader.errors import ExerciseError
from grader.feedback.carried import SUBSTANTIAL
from grader.feedback.lr_cells import TableReview, blended, explain_conflict
from grader.feedback.lr_items import as_carried
from grader.feedback.lr_trace import Replay, is_goto
from grader.feedback.report import Report
from grader.feedback.worked import WorkedStep, lr
from grader.grammars.lr import METHOD_NAMES
from grader.grammars.lr_table import LrTable, Step, conflicts, steps_of
from grader.kinds.exercise import reading
from grader.kinds.given_input import GivenInputExercise
from grader.kinds.given_lr import Parser
from grader.kinds.lr_table import LrTabledExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.lines import lines_of
from grader.notation.lr_cells import table_start
from grader.notation.lr_items import read_collection
from grader.notation.lr_trace import LrRow, find_trace, read_lr_trace, show_lr_trace
from grader.notation.lr_words import LrReader
from grader.notation.mappings import spell_trace
from grader.notation.span import Span


class LrTraceExercise(LrTabledExercise, GivenInputExercise):
    kind: Literal["lr_trace"]

    def prepare(self) -> None:
        _ = self.steps
        super().prepare()

    @cached_property
    def parsers(self) -> list[Parser]:
        parsers = super().parsers
        usable = [parser for parser in parsers if not conflicts(parser.table)]
        if not usable:
            automaton, table = parsers[0].automaton, parsers[0].table
            state, symbol = conflicts(table)[0]
            conflict = explain_conflict(automaton, int(state), symbol, table[state][symbol])
            raise ExerciseError(
                "grammar", say("lr.has_conflict", method=METHOD_NAMES[self.method], conflict=conflict)
            )
        return usable

    @cached_property
    def steps(self) -> list[Step]:
        with reading("input") as budget:
            return list(steps_of(self.parser.table, self.word, self.cfg.end_marker, budget))

    def read(self, text: Span, reader: LrReader, budget: Budget) -> tuple[LrTable, list[list[LrRow]]]:
        """The table that may stand above the trace, and each reading of the trace."""
        trace = find_trace(lines_of(text, self.vocabulary.symbols | {"#"}), reader, budget)
        above = [
            line for line in trace.above if not line.text.lower().startswith(("trace", "analyse", "parsing"))
        ]
        table: LrTable = {}
        if table_start(above, reader, budget) < len(above):
            _, table = self.read_table(above, reader, budget)
        else:
            read_collection(above, reader, budget, lookaheads=self.has_lookaheads)
        return table, read_lr_trace(trace, reader, self.input_reader(budget), budget)

    def assess(self, answer: Document, budget: Budget) -> Report:
        def grade(parser: Parser, reader: LrReader) -> Report:
            table, readings = self.read(text, reader, budget)
            steps = list(steps_of(parser.table, self.word, end, budget))
            replays = [Replay(steps, rows, end) for rows in readings]
            replay = max(replays, key=lambda replay: (replay.note is None, replay.at))
            read_as = show_lr_trace(replay.given, end)
            if replay.note is None:
                return Report("correct", 1.0, [], replay.fingerprint(), read_as)
            notes, score = [*parser.misconceptions.of_trace(replay), replay.note], replay.score(steps)
            if table:
                table_notes, basis = TableReview(table, parser.automaton, parser.table, budget).marks({})
                own_steps = list(
                    islice(steps_of(table, self.word, end, budget), 2 * len(replay.given) + len(steps))
                )
                own = Replay(own_steps, replay.given, end)
                if basis.value >= SUBSTANTIAL and (own.note is None or own.at > replay.at):
                    notes = [*table_notes[:10], *filter(None, [own.note]), as_carried(replay.note)]
                    score = max(
                        score, blended(basis, own.score(own_steps, steps)), key=lambda each: each.value
                    )
            return Report("incorrect", score.partial(), notes, replay.fingerprint(), read_as, score.account)

        end = self.cfg.end_marker
        with self.tidied(answer, spell_trace) as text:
            return self.best_reading(grade)

    def solve(self) -> str:
        return show_lr_trace([step for step in self.steps if not is_goto(step)], self.cfg.end_marker)

    def worked(self) -> list[WorkedStep]:
        automaton, table = self.parser.automaton, self.parser.table
        return lr.worked_table(automaton, table, self.method) + lr.worked_trace(automaton, table, self.steps)
