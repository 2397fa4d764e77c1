"""Build the ε-automaton of a regex, by any variant of Thompson's construction."""

from collections import Counter
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from typing import ClassVar, Literal

from pydantic import Field

from grader import limits
from grader.automata.determinize import determinize
from grader.automata.equivalence import compare
from grader.automata.letter_graph import LetterGraph, isomorphic, letter_counts, letter_graph
from grader.automata.nfa import NFA
from grader.automata.regex import COMPLEMENT, INTERSECT, PLUS, Regex, expanded
from grader.automata.thompson import thompson, with_copies
from grader.errors import ExerciseError
from grader.feedback.misconceptions.constructions import thompson_misconceptions
from grader.feedback.report import Note, Report
from grader.feedback.thompson import wrong_chaining, wrong_letter_counts
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.constructions import thompson_steps
from grader.kinds.automaton import AutomatonExercise
from grader.kinds.exercise import reading
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.automaton_text import show_automaton
from grader.notation.regex_printer import show_regex
from grader.notation.sketch import ReadAutomaton
from grader.notation.span import excerpt

_MOST_MIXED = 4  # with more `+` than this, an answer treats them all alike


class ThompsonExercise(AutomatonExercise):
    kind: Literal["thompson"]
    regex: str = Field(description="Shown to students.")
    # Inherited fields that this kind does not have.
    automaton: ClassVar[None] = None  # type: ignore[misc]
    reference: ClassVar[None] = None  # type: ignore[misc]
    max_states: ClassVar[None] = None  # type: ignore[misc]

    @cached_property
    def tree(self) -> Regex:
        source = self.language.source
        if isinstance(source, NFA) or INTERSECT in source or COMPLEMENT in source:
            raise ExerciseError("regex", say("thompson.no_rule"))
        return expanded(source)

    @cached_property
    def graphs(self) -> list[LetterGraph]:
        """That of the regex, then those in which some `x+` is built as `x x*`."""
        tree, alphabet = self.tree, self.language.alphabet
        with reading("regex") as budget:
            graphs = [letter_graph(thompson(tree, alphabet, budget), budget)]
        pluses = [index for index, node in enumerate(tree) if node == PLUS]
        spare = Budget(limits.STEPS // 10)
        with suppress(LimitExceeded):
            for count in range(len(pluses), 0 if len(pluses) <= _MOST_MIXED else len(pluses) - 1, -1):
                for copied in combinations(pluses, count):
                    variant = thompson(with_copies(tree, frozenset(copied), spare), alphabet, spare)
                    graphs.append(letter_graph(variant, spare))
        return graphs

    def prepare(self) -> None:
        _ = self.graphs

    def warnings(self) -> list[Message]:
        if self.tree == self.language.source:
            return super().warnings()
        written_out = excerpt(show_regex(self.tree, self.dialect), 200)
        return [*super().warnings(), say("thompson.written_out", regex=written_out)]

    def faults(self, nfa: NFA, budget: Budget) -> list[Note]:
        counts = letter_counts(nfa)
        fitting = [graph for graph in self.graphs if Counter(graph.letters[1:]) == counts]
        if not fitting:
            return wrong_letter_counts(Counter(self.graphs[0].letters[1:]), counts, nfa.alphabet)
        theirs = letter_graph(nfa, budget)
        if any(isomorphic(graph, theirs, budget) for graph in fitting):
            return []
        # Another language is one mistake and not two, and a counterexample shows it better.
        if not compare(self.language.dfa, determinize(nfa, budget), budget).equal:
            return []
        return [wrong_chaining(fitting[0], theirs, nfa.alphabet)]

    def assess_automaton(self, read: ReadAutomaton, budget: Budget) -> Report:
        report = super().assess_automaton(read, budget)
        if report.fingerprint != self.language.fingerprint and (
            causes := thompson_misconceptions(self.tree, self.dialect, read.nfa)
        ):
            report.notes = [*causes, *(note for note in report.notes if note.code != "misconception")]
        return report

    def solve(self) -> str:
        return show_automaton(thompson(self.tree, self.language.alphabet, Budget()))

    def worked(self) -> list[WorkedStep]:
        return thompson_steps(self.tree, self.dialect)
