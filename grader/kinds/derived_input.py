"""Exercises about how a grammar derives an input, which must be in its language."""

from functools import cached_property

from grader.errors import ExerciseError
from grader.feedback.rewritings import shown
from grader.grammars.earley import Chart
from grader.grammars.trees import Tree
from grader.kinds.exercise import reading
from grader.kinds.given_input import GivenInputExercise
from grader.messages import say
from grader.notation.forms import FormReader


class DerivedInputExercise(GivenInputExercise):
    def prepare(self) -> None:
        _ = self.trees, self.forms

    @cached_property
    def trees(self) -> list[Tree]:
        """One parse tree, or two of several. Their leaves hold any end marker that the rules write."""
        words = [self.word]
        if self.cfg.has_end_marker:
            was_typed = len(self.scanned) > len(self.word)
            words.insert(not was_typed, (*self.word, self.cfg.end_marker))
        with reading("input") as budget:
            for word in words:
                chart = Chart(self.cfg, word, budget)
                if chart.accepts:
                    return chart.trees()
        if chart.viable < len(self.word):
            raise ExerciseError(
                "input", say("derivations.bad_prefix", prefix=shown(self.word[: chart.viable + 1]))
            )
        raise ExerciseError("input", say("derivations.not_derived", word=shown(self.word)))

    @property
    def tree(self) -> Tree:
        return self.trees[0]

    @cached_property
    def forms(self) -> FormReader:
        symbols = (*self.cfg.nonterminals, *self.cfg.terminals)
        return FormReader(self.cfg, self.scanned, self.source_reader(symbols) if self.tokens else None)
