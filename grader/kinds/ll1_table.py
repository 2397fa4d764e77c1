"""Fill the LL(1) table of a grammar, conflicts and all."""

from typing import Literal

from grader.feedback.cells import cell_note, cells_fingerprint, cells_score, wrong_cells
from grader.feedback.report import MOST_FINDINGS, Report
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.limits import Budget
from grader.notation.cells import read_cells, show_cell, show_cells
from grader.notation.intake import Document
from grader.notation.mappings import spell_cells


class Ll1TableExercise(GivenGrammarExercise):
    kind: Literal["ll1_table"]

    def prepare(self) -> None:
        _ = self.table

    def assess(self, answer: Document, budget: Budget) -> Report:
        with self.tidied(answer, spell_cells) as text:
            given = read_cells(text, self.cfg, self.vocabulary)
        fingerprint = cells_fingerprint(given)
        wrong = wrong_cells(self.table, given)
        if not wrong:
            return Report("correct", 1.0, [], fingerprint, show_cells(self.table))
        read_as = show_cells({cell: sorted(given[cell]) for cell in sorted(given)})
        notes = [cell_note(cell, self.table, given) for cell in wrong[:MOST_FINDINGS]]
        score = cells_score(self.table, wrong)
        omitted = len(wrong) - len(notes)
        return Report(
            "incorrect", score.partial(), notes, fingerprint, read_as, score.account, omitted=omitted
        )

    def solve(self) -> str:
        # A grammar that derives nothing has an empty table, which still has to be written somehow.
        return show_cells(self.table) or f"{show_cell((self.cfg.start, self.cfg.end_marker))} = error\n"
