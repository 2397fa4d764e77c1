"""Derive an input, one rewriting at a time."""

from typing import Literal

from grader.feedback.report import Report, fingerprint
from grader.feedback.rewritings import DerivationCheck, Order
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.derivations import worked_derivation
from grader.grammars.trees import derivation_of
from grader.kinds.derived_input import DerivedInputExercise
from grader.limits import Budget
from grader.notation.derivation import read_derivation, show_derivation, spell_derivation
from grader.notation.intake import Document
from grader.notation.mappings import tidied


class DerivationExercise(DerivedInputExercise):
    kind: Literal["derivation"]
    order: Order = "leftmost"

    def assess(self, answer: Document, budget: Budget) -> Report:
        with tidied(answer, spell_derivation, self.forms.symbols) as text:
            forms = read_derivation(text, self.forms, budget)
        check = DerivationCheck(self.cfg, self.tree.frontier, self.order, forms, budget)
        read_as = show_derivation(forms, self.cfg)
        if check.is_right:
            return Report("correct", 1.0, [], fingerprint(forms), read_as)
        notes = check.notes()
        score = check.score(sum(node.arity > 0 for node in self.tree.nodes))
        return Report("incorrect", score.partial(), notes, fingerprint(forms), read_as, score.account)

    def solve(self) -> str:
        forms, budget = [], Budget()
        for form in derivation_of(self.tree, rightmost=self.order == "rightmost"):
            budget.spend(10 * len(form))
            forms.append(form)
        return show_derivation(forms, self.cfg) + "\n"

    def worked(self) -> list[WorkedStep]:
        return worked_derivation(self.cfg, self.tree, rightmost=self.order == "rightmost")
