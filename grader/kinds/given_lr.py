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
from grader.limits import Budget
from grader.messages import say
from grader.notation.files.lr_svg import show_lr_svg
from grader.notation.intake import open_answer
from grader.notation.lr_items import collection_of
from grader.notation.lr_words import LrReader

_NEARLY_RIGHT = 0.85


@dataclass(frozen=True, slots=True)
class Parser:
    automaton: Automaton
    table: LrTable
    misconceptions: LrMisconceptions


class LrExercise(GivenGrammarExercise):
    method: Method = "slr1"

    def prepare(self) -> None:
        """An exercise is too large if its own model answer could not be graded."""
        _ = self.parsers
        with reading("grammar"):
            self.assess(open_answer(self.model_answer), Budget())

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

    def drawing(self) -> str:
        return show_lr_svg(collection_of(self.parser.automaton), self.parser.automaton.augmented)

    def reader(self, parser: Parser | None = None, shift: int = 0) -> LrReader:
        augmented = (parser or self.parser).automaton.augmented
        return LrReader(augmented, self.vocabulary, augmented.grammar.first_number + shift)

    def best_reading(self, grade: Callable[[Parser, LrReader], Report]) -> Report:
        """Grade with each start rule, and with the rules numbered from 0 or from 1, and keep the best."""
        reports: list[Report] = []
        errors: list[ReadError] = []
        for parser in self.parsers:
            augmented = parser.automaton.augmented
            usual = augmented.grammar.first_number
            for first in dict.fromkeys([usual, 0, 1, *[-1] * augmented.is_added]):
                reader = self.reader(parser, first - usual)
                try:
                    report = grade(parser, reader)
                except ReadError as error:
                    errors.append(error)
                else:
                    if first == usual or _shows_numbering(reader, report):
                        reports.append(report)
                        if report.verdict == "correct":
                            return report
                if not reader.cited:
                    break
        if not reports:
            raise errors[0]
        return max(reports, key=lambda report: report.score)


def _shows_numbering(reader: LrReader, report: Report) -> bool:
    """Whether the student numbered the rules otherwise, rather than cited the wrong ones."""
    grammar = reader.augmented.grammar
    usual = range(grammar.first_number + 1, grammar.first_number + len(grammar.rules))
    is_telling = len(reader.cited) > 1 or any(number not in usual for number in reader.cited)
    return is_telling and report.score >= _NEARLY_RIGHT
