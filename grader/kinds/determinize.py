"""Apply the subset construction."""

from functools import cached_property
from typing import Literal

from grader.feedback.misconceptions.constructions import subset_misconceptions
from grader.feedback.report import Note, Report
from grader.feedback.subsets import SubsetCheck, subset_rows, subsets_fingerprint
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.constructions import subset_steps
from grader.kinds.exercise import reading
from grader.kinds.given_automaton import GivenAutomatonExercise
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.intake import Document
from grader.notation.state_sets import SetReader
from grader.notation.subset_table import SubsetRow, read_subset_table, show_subset_table


class DeterminizeExercise(GivenAutomatonExercise):
    kind: Literal["determinize"]

    @cached_property
    def rows(self) -> list[SubsetRow]:
        nfa = self.nfa
        with reading("automaton") as budget:
            return subset_rows(nfa, budget)

    @cached_property
    def fingerprint(self) -> str:
        return subsets_fingerprint(self.rows)

    def prepare(self) -> None:
        _ = self.fingerprint

    def warnings(self) -> list[Message]:
        return super().warnings() + [say("subsets.already_deterministic")] * self.nfa.is_deterministic()

    def assess(self, answer: Document, budget: Budget) -> Report:
        rows, said = read_subset_table(answer, self.vocabulary, SetReader(self.names, budget))
        remarks = [Note(code, message) for code, message in said]
        read_as = show_subset_table(rows, self.nfa.alphabet, self.names)
        check = SubsetCheck(self.nfa, self.names, self.rows, rows, budget)
        if check.is_right:
            return Report("correct", 1.0, remarks, self.fingerprint, read_as)
        notes = [*subset_misconceptions(self.nfa, rows), *check.notes(), *remarks]
        score = check.score()
        return Report("incorrect", score.partial(), notes, subsets_fingerprint(rows), read_as, score.account)

    def solve(self) -> str:
        return show_subset_table(self.rows, self.nfa.alphabet, self.names)

    def worked(self) -> list[WorkedStep]:
        return subset_steps(self.nfa)
