"""Fill the LL(1) table of a grammar, conflicts and all."""

from functools import cached_property
from typing import Literal

from grader.feedback.cells import cell_notes, cells_fingerprint, cells_score, wrong_cells
from grader.feedback.lookaheads import Evidence
from grader.feedback.misconceptions.ll1_table import TableMisconceptions
from grader.feedback.report import Report
from grader.feedback.worked import WorkedStep, ll1
from grader.grammars.ll1 import Table
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.limits import Budget
from grader.notation.cells import read_cells, show_cell, show_cells
from grader.notation.intake import Document
from grader.notation.mappings import spell_cells


class TabledExercise(GivenGrammarExercise):
    """What the kinds that ask for the table share."""

    @cached_property
    def _evidence(self) -> Evidence:
        return Evidence(self.cfg)

    @cached_property
    def _table_misconceptions(self) -> TableMisconceptions:
        return TableMisconceptions(self.cfg, self.sets, self.table)

    def _table_text(self, table: Table) -> str:
        # A grammar that derives nothing has an empty table, which still has to be written somehow.
        return show_cells(table) or f"{show_cell((self.cfg.start, self.cfg.end_marker))} = error\n"


class Ll1TableExercise(TabledExercise):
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
        notes = cell_notes(wrong, self.table, given, self._evidence)
        omitted = len(wrong) - len(notes)
        notes = self._table_misconceptions.of(given, wrong) + notes
        score = cells_score(self.table, wrong)
        return Report(
            "incorrect", score.partial(), notes, fingerprint, read_as, score.account, omitted=omitted
        )

    def solve(self) -> str:
        return self._table_text(self.table)

    def worked(self) -> list[WorkedStep]:
        return ll1.worked_table(self.cfg, self.sets, self.table, Budget(ll1.STEPS))
