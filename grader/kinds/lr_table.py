"""Fill ACTION and GOTO, conflicts and all."""

from typing import Literal

from grader.feedback.carried import SUBSTANTIAL
from grader.feedback.lr_cells import TableReview, blended
from grader.feedback.lr_items import ItemReview
from grader.feedback.report import Report
from grader.feedback.scores import Score
from grader.feedback.worked import WorkedStep, lr
from grader.grammars.lr_table import ACCEPT, LrTable, row_of
from grader.kinds.given_lr import LrExercise, Parser
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.lines import lines_of
from grader.notation.lr_cells import read_lr_table, show_lr_table, spell_lr_table, table_start
from grader.notation.lr_items import Collection, read_collection
from grader.notation.lr_words import LrReader
from grader.notation.span import Span


class LrTabledExercise(LrExercise):
    """What the kinds that read a table share."""

    def read_table(self, lines: list[Span], reader: LrReader, budget: Budget) -> tuple[Collection, LrTable]:
        """With the item sets that may stand above it."""
        start = table_start(lines, reader, budget)
        start *= start < len(lines)
        items = read_collection(lines[:start], reader, budget, lookaheads=self.has_lookaheads)
        table = read_lr_table(lines[start:], reader, budget)
        if self.method == "lr0":  # with no lookahead, a state that only accepts may do so in every column
            whole = {symbol: [ACCEPT] for symbol in self.cfg.lookaheads}
            table = {
                name: {self.cfg.end_marker: [ACCEPT]} if row == whole else row for name, row in table.items()
            }
        return items, table


class LrTableExercise(LrTabledExercise):
    kind: Literal["lr_table"]

    def assess(self, answer: Document, budget: Budget) -> Report:
        def grade(parser: Parser, reader: LrReader) -> Report:
            items, given = self.read_table(lines_of(text, self.vocabulary.symbols), reader, budget)
            review = TableReview(given, parser.automaton, parser.table, budget)
            read_as = show_lr_table(given, reader.augmented)
            if review.is_right:
                return Report("correct", 1.0, [], review.fingerprint(), read_as)
            above = ItemReview(items, parser.automaton, budget, needs_moves=False)
            item_notes, item_score = (
                above.marks() if items.states else ([], Score(0, say("lr.items_score", percent=0)))
            )
            # Item sets that are mostly wrong would make any table follow from them.
            is_basis = item_notes and item_score.value >= SUBSTANTIAL
            notes, score = review.marks(self._table_from(above, budget) if is_basis else {})
            if any("carried" in note.fields for note in notes):
                notes = [note for note in item_notes if "carried" not in note.fields][:10] + notes
                score = blended(item_score, score)
            notes = parser.misconceptions.of_table(review.rows) + notes
            return Report("incorrect", score.partial(), notes, review.fingerprint(), read_as, score.account)

        with self.tidied(answer, spell_lr_table) as text:
            return self.best_reading(grade)

    def _table_from(self, items: ItemReview, budget: Budget) -> LrTable:
        return {
            name: row_of(items.completed(name), items.own_moves(name), items.augmented, self.method, budget)
            for name in items.given.states
        }

    def solve(self) -> str:
        return show_lr_table(self.parser.table, self.parser.automaton.augmented)

    def worked(self) -> list[WorkedStep]:
        return lr.worked_table(self.parser.automaton, self.parser.table, self.method)
