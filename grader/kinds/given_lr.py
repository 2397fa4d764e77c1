"""What the exercises on bottom-up parsing share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from grader.errors import ExerciseError, ReadError
from grader.feedback.misconceptions.lr import LrMisconceptions
from grader.feedback.report import Report
from grader.grammars.lr import Automaton, Method, augmentations, build_automaton
from grader.grammars.lr_table import LrTable, lr_table
from grader.kinds.exercise import reading
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.messages import say
from grader.notation.lr_words import LrReader


@dataclass(frozen=True, slots=True)
class Parser:
    automaton: Automaton
    table: LrTable
    misconceptions: LrMisconceptions


class LrExercise(GivenGrammarExercise):
    method: Method = "slr1"

    def prepare(self) -> None:
        _ = self.parsers

    @cached_property
    def parsers(self) -> list[Parser]:
        """Two where the grammar's first rule may serve as the start rule, or have one added above it."""
        barren = [name for name in self.cfg.nonterminals if name in self.cfg.reachable - self.cfg.productive]
        if barren:
            raise ExerciseError("grammar", say("lr.unproductive", names=barren[:20]))
        parsers = []
        with reading("grammar") as budget:
            for augmented in augmentations(self.cfg, budget):
                automaton = build_automaton(augmented, self.method, budget)
                table = lr_table(automaton, self.method, budget)
                # No answer could be read and graded within a student's steps past this.
                budget.spend(600 * sum(map(len, automaton.states)) + 60 * len(table) * len(augmented.symbols))
                parsers.append(Parser(automaton, table, LrMisconceptions(automaton, table, self.method)))
        if not parsers:
            raise ExerciseError("grammar", say("lr.misplaced_marker", marker=self.cfg.end_marker))
        return parsers

    @property
    def parser(self) -> Parser:
        return self.parsers[0]

    @property
    def has_lookaheads(self) -> bool:
        return self.method in ("lalr1", "lr1")

    def reader(self, parser: Parser | None = None, shift: int = 0) -> LrReader:
        augmented = (parser or self.parser).automaton.augmented
        return LrReader(augmented, self.vocabulary, augmented.grammar.first_number + shift)

    def best_reading(self, grade: Callable[[Parser, LrReader], Report]) -> Report:
        """Grade with each start rule, and with the rules numbered from 0 or from 1, and keep the best."""
        reports, errors = [], []
        for parser in self.parsers:
            augmented = parser.automaton.augmented
            usual = augmented.grammar.first_number
            for first in dict.fromkeys([usual, 0, 1, *[-1] * augmented.is_added]):
                reader = self.reader(parser, first - usual)
                try:
                    report = grade(parser, reader)
                    if report.verdict == "correct":
                        return report
                    if (
                        first == usual or reports or report.score > 0.5
                    ):  # or else a wrong number was the fault
                        reports.append(report)
                except ReadError as error:
                    errors.append(error)
                if not reader.cites_numbers:
                    break
        if not reports:
            raise errors[0]
        return max(reports, key=lambda report: report.score)
