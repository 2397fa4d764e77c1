"""The `ambiguity` kind, for a grammar."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from grader import limits
from grader.errors import ExerciseError
from grader.feedback.languages import the_word
from grader.feedback.parse_trees import tree_faults, tree_fingerprint, trees_proof
from grader.feedback.report import Note, Report, fingerprint
from grader.feedback.scores import Score
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.derivations import worked_ambiguity
from grader.grammars.ambiguous_words import find_ambiguous_word
from grader.grammars.earley import Chart
from grader.grammars.first_follow import compute_sets
from grader.grammars.grammar import Grammar
from grader.grammars.ll1 import conflicts, ll1_table
from grader.grammars.trees import Form, Tree
from grader.kinds.exercise import reading
from grader.kinds.given_grammar import grammar_warnings
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.forms import FormReader
from grader.notation.grammar import ReadGrammar
from grader.notation.intake import Document
from grader.notation.single_word import read_word
from grader.notation.span import excerpt
from grader.notation.symbols import Vocabulary, show_word
from grader.notation.tidy import Tidy
from grader.notation.tree_labels import Labels
from grader.notation.trees import show_tree
from grader.notation.word_and_trees import read_word_and_trees

_SEARCH_STEPS = limits.STEPS // 2


@dataclass(frozen=True)
class AmbiguousGrammar:
    read: ReadGrammar
    given_word: str | None
    wants_trees: bool

    @property
    def grammar(self) -> Grammar:
        return self.read.grammar

    @cached_property
    def alphabet(self) -> Vocabulary:
        return Vocabulary(self.grammar.terminals)

    @cached_property
    def _labels(self) -> Labels:
        return Labels(FormReader(self.grammar))

    @cached_property
    def witness(self) -> list[Tree]:
        """Two trees of one word."""
        if self.given_word is not None:
            with reading("reference.word") as budget, Tidy(self.given_word, self.alphabet.symbols) as text:
                word, trees = self._parsed(read_word(text.cut(0), self.alphabet, budget), budget)
            if len(trees) < 2:
                raise ExerciseError("reference.word", self._not_ambiguous(word, trees))
            return trees
        with reading("grammar") as budget:
            if not conflicts(ll1_table(self.grammar, compute_sets(self.grammar, budget), budget)):
                raise ExerciseError("grammar", say("two_trees.is_ll1"))
            found = find_ambiguous_word(self.grammar, _SEARCH_STEPS)
            if found is None:
                raise ExerciseError("grammar", say("two_trees.none_found"))
            return Chart(self.grammar, found, budget).trees()

    def _parsed(self, word: Form, budget: Budget) -> tuple[Form, list[Tree]]:
        """An end marker that the rules write may be left out of the word."""
        trees = Chart(self.grammar, word, budget).trees()
        if not trees and self.grammar.has_end_marker:
            trees = Chart(self.grammar, (*word, self.grammar.end_marker), budget).trees()
        return trees[0].frontier if trees else word, trees

    def _not_ambiguous(self, word: Form, trees: Sequence[Tree]) -> Message:
        named = the_word(word, self.alphabet.ordered)
        if trees:
            return say("two_trees.one_tree", word=named, tree=excerpt(show_tree(trees[0]), 300))
        return say("two_trees.no_tree", word=named)

    def assess(self, answer: Document, budget: Budget) -> Report:
        word, given = read_word_and_trees(
            answer, self._labels, self.alphabet, budget, wants_trees=self.wants_trees
        )
        if word is None:
            leaves = [tree.frontier for tree in given]
            word = next((form for form in leaves if self.alphabet.symbols.issuperset(form)), leaves[0])
        word, trees = self._parsed(word, budget)
        read_as = "\n".join([show_word(word, self.alphabet.ordered), *map(show_tree, given)])
        meaning = fingerprint((word, tree_fingerprint(*given) if self.wants_trees else ""))
        if len(trees) < 2:
            fields = {"word": list(word), **(trees_proof(*trees) if trees else {})}
            note = Note("not_ambiguous", self._not_ambiguous(word, trees), fields)
            notes, score = [note, self._example(self.witness)], Score(0, say("two_trees.score_none"))
        else:
            notes, valid = self._tree_notes(word, given) if self.wants_trees else ([], 2)
            if not notes:
                return Report("correct", 1.0, [], meaning, read_as)
            notes.append(self._example(trees))
            score = Score(0.4 + 0.25 * min(valid, 2), say("two_trees.score", count=min(valid, 2)))
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account)

    def _tree_notes(self, word: Form, given: Sequence[Tree]) -> tuple[list[Note], int]:
        """What is wrong with the trees, and how many different ones are right."""
        notes, valid = [], set()
        for number, tree in enumerate(given, 1):
            faults = tree_faults(self.grammar, tree, word)
            valid.update([] if faults else [tree])
            for fault in faults[:5]:
                hint = say("two_trees.in_tree", number=number, cause=fault.hint or "")
                notes.append(replace(fault, hint=hint, fields=fault.fields | {"tree": number}))
        if len(given) < 2:
            notes.append(Note("missing_tree", say("two_trees.too_few", count=len(given))))
        elif len(set(given)) == 1:
            notes.append(Note("missing_tree", say("two_trees.same_tree")))
        return notes, len(valid)

    def _example(self, trees: Sequence[Tree]) -> Note:
        word = trees[0].frontier
        first, second = (excerpt(show_tree(tree), 300) for tree in trees)
        full = say(
            "two_trees.example", word=the_word(word, self.alphabet.ordered), first=first, second=second
        )
        return Note("ambiguous", None, {}, full, {"word": list(word), **trees_proof(*trees)})

    def solve(self) -> str:
        word = show_word(self.witness[0].frontier, self.alphabet.ordered)
        return "".join(line + "\n" for line in [word, *map(show_tree, self.witness * self.wants_trees)])

    def worked(self) -> list[WorkedStep]:
        return worked_ambiguity(self.grammar, self.witness)

    def warnings(self) -> list[Message]:
        return grammar_warnings(self.grammar, guessed=self.read.guessed)
