"""Build the item sets of an LR automaton."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from pydantic import Field

from grader.errors import ReadError
from grader.feedback.lr_items import ItemReview
from grader.feedback.report import Report
from grader.feedback.worked import WorkedStep, lr
from grader.kinds.given_lr import LrExercise, Parser
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.lines import lines_of
from grader.notation.lr_items import Collection, collection_of, read_collection, show_collection
from grader.notation.lr_words import LrReader
from grader.notation.span import Span


def spell_collection(states: Mapping[str, Any]) -> Iterator[str]:
    """`{"I0": ["S' -> . S"], "goto(I0, S)": "I1"}`."""
    for name, value in states.items():
        lines = value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(line, str) for line in lines):
            raise ReadError(say("lr.items_shape"))
        yield f"{name}: " + "\n".join(lines)


class LrItemsExercise(LrExercise):
    kind: Literal["lr_items"]
    transitions: bool = Field(False, description="Whether every transition must be written.")

    def read(self, text: Span, reader: LrReader, budget: Budget) -> Collection:
        lines = lines_of(text, self.vocabulary.symbols)
        given = read_collection(lines, reader, budget, lookaheads=self.has_lookaheads)
        if not any(given.states.values()):
            raise ReadError(say("lr.no_items"), text.at)
        return given

    def assess(self, answer: Document, budget: Budget) -> Report:
        def grade(parser: Parser, reader: LrReader) -> Report:
            given = self.read(text, reader, budget)
            review = ItemReview(given, parser.automaton, budget, needs_moves=self.transitions)
            read_as = show_collection(given, reader.augmented)
            if review.is_right:
                return Report("correct", 1.0, [], review.fingerprint(), read_as)
            notes, score = review.marks()
            notes = parser.misconceptions.of_items(given) + notes
            return Report("incorrect", score.partial(), notes, review.fingerprint(), read_as, score.account)

        with self.tidied(answer, spell_collection) as text:
            return self.best_reading(grade)

    def solve(self) -> str:
        return show_collection(collection_of(self.parser.automaton), self.parser.automaton.augmented)

    def worked(self) -> list[WorkedStep]:
        return lr.worked_items(self.parser.automaton, self.method)
