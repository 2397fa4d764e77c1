"""Say whether a grammar is LL(1), and name the cells that have a conflict."""

from functools import cached_property
from typing import Literal

from grader.feedback.conflicts import Conflicts
from grader.feedback.lookaheads import Evidence
from grader.feedback.misconceptions.ll1_table import claim_misconceptions
from grader.feedback.report import Report, fingerprint
from grader.feedback.worked import WorkedStep, ll1
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.limits import Budget
from grader.notation.conflicts import Claim, read_claim, show_claim, spell_claim
from grader.notation.intake import Document


class Ll1CheckExercise(GivenGrammarExercise):
    kind: Literal["ll1_check"]

    def prepare(self) -> None:
        _ = self._expected

    @cached_property
    def _conflicts(self) -> Conflicts:
        return Conflicts(self.table, self.sets, Evidence(self.cfg))

    @cached_property
    def _expected(self) -> Claim:
        return Claim(not self._conflicts.cells, self._conflicts.cells)

    def assess(self, answer: Document, budget: Budget) -> Report:
        with self.tidied(answer, spell_claim) as text:
            claim = read_claim(text, self.cfg, self.vocabulary)
        meaning, read_as = fingerprint(tuple(claim)), show_claim(claim)
        if claim == self._expected:
            return Report("correct", 1.0, [], meaning, read_as)
        notes, omitted = self._conflicts.notes(claim)
        notes = claim_misconceptions(claim, self._conflicts) + notes
        score = self._conflicts.score(claim)
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account, omitted=omitted)

    def solve(self) -> str:
        return show_claim(self._expected)

    def worked(self) -> list[WorkedStep]:
        budget = Budget(ll1.STEPS)
        steps = ll1.worked_table(self.cfg, self.sets, self.table, budget)
        return steps + ll1.worked_conflicts(self._conflicts, budget)
