"""Give a parse tree of an input."""

from dataclasses import replace
from typing import Literal

from grader.feedback.misconceptions.derivations import faulty_parse_tree
from grader.feedback.parse_trees import tree_faults, tree_fingerprint, tree_score, trees_proof
from grader.feedback.report import Report
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.derivations import worked_parse_tree
from grader.kinds.derived_input import DerivedInputExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.span import excerpt
from grader.notation.tree_labels import Labels
from grader.notation.tree_text import read_tree
from grader.notation.trees import show_tree


class ParseTreeExercise(DerivedInputExercise):
    kind: Literal["parse_tree"]

    def assess(self, answer: Document, budget: Budget) -> Report:
        word = self.tree.frontier
        tree = read_tree(answer, Labels(self.forms, word), budget)
        faults = tree_faults(self.cfg, tree, word)
        if not faults:
            return Report("correct", 1.0, [], tree_fingerprint(tree), show_tree(tree))
        full = say("trees.with_model", hint=faults[0].hint or "", tree=excerpt(show_tree(self.tree), 300))
        first = replace(faults[0], full=full, secrets=trees_proof(self.tree))
        notes = [first, *faulty_parse_tree(self.cfg, tree, word), *faults[1:]]
        score = tree_score(self.cfg, tree, self.tree)
        return Report(
            "incorrect", score.partial(), notes, tree_fingerprint(tree), show_tree(tree), score.account
        )

    def solve(self) -> str:
        return show_tree(self.tree) + "\n"

    def worked(self) -> list[WorkedStep]:
        return worked_parse_tree(self.cfg, self.tree)
