"""Give the abstract syntax tree of an input."""

from contextlib import suppress
from functools import cached_property
from typing import Any, Literal

from grader import limits
from grader.errors import ReadError
from grader.feedback.misconceptions.syntax_trees import faulty_ast
from grader.feedback.parse_trees import tree_faults, tree_fingerprint
from grader.feedback.report import Report
from grader.feedback.syntax_trees import ast_score, first_difference, with_lexemes
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.derivations import worked_ast
from grader.grammars.trees import Tree
from grader.kinds.derived_input import DerivedInputExercise
from grader.kinds.exercise import Fields, reading
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.intake import Document, open_answer
from grader.notation.lines import fold
from grader.notation.span import excerpt
from grader.notation.tree_labels import FreeLabels, Labels
from grader.notation.tree_text import read_tree
from grader.notation.trees import show_tree


class TreeReference(Fields):
    tree: str | dict[str, Any]


class AstExercise(DerivedInputExercise):
    kind: Literal["ast"]
    reference: TreeReference

    def prepare(self) -> None:
        super().prepare()
        _ = self.ast, self._labels

    @cached_property
    def _written(self) -> Tree:
        with reading("reference.tree") as budget:
            document = open_answer(self.reference.tree, limits.EXERCISE_BYTES)
            return read_tree(document, FreeLabels(self.forms), budget)

    @cached_property
    def ast(self) -> Tree:
        return with_lexemes(self._written, self.scanned)

    @cached_property
    def _labels(self) -> FreeLabels:
        return FreeLabels(self.forms, [node.label for node in self._written.nodes])

    def assess(self, answer: Document, budget: Budget) -> Report:
        written = read_tree(answer, self._labels, budget)
        tree = with_lexemes(written, self.scanned)
        if tree == self.ast:
            return Report("correct", 1.0, [], tree_fingerprint(tree), show_tree(written))
        named = faulty_ast(self.cfg, self.ast, tree, is_parse_tree=self._is_parse_tree(answer))
        notes, score = [*named, first_difference(self.ast, tree)], ast_score(self.ast, tree)
        return Report(
            "incorrect", score.partial(), notes, tree_fingerprint(tree), show_tree(written), score.account
        )

    def _is_parse_tree(self, answer: Document) -> bool:
        word = self.tree.frontier
        with suppress(ReadError, LimitExceeded):
            return not tree_faults(
                self.cfg, read_tree(answer, Labels(self.forms, word), Budget(200_000)), word
            )
        return False

    def solve(self) -> str:
        return show_tree(self._written) + "\n"

    def worked(self) -> list[WorkedStep]:
        return worked_ast(self.tree, self._written)

    def warnings(self) -> list[Message]:
        told = fold(f"{self.title} {self.prompt}")
        labels = dict.fromkeys(node.label for node in self._written.nodes)
        unheard = [
            excerpt(name) for name in labels if name not in self.forms.vocabulary and fold(name) not in told
        ]
        found = [say("trees.unheard_labels", names=unheard[:20])] * bool(unheard)
        return [*super().warnings(), *found, *[say("trees.input_is_ambiguous")] * (len(self.trees) > 1)]
