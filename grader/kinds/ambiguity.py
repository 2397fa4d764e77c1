"""Show that a grammar or a regex is ambiguous."""

from functools import cached_property
from typing import Any, Literal

from pydantic import Field

from grader.errors import ExerciseError
from grader.feedback.report import Report
from grader.feedback.worked import WorkedStep
from grader.kinds.ambiguous_grammar import AmbiguousGrammar
from grader.kinds.ambiguous_regex import AmbiguousRegex
from grader.kinds.exercise import Exercise, Fields, OneOrMore
from grader.kinds.given_grammar import load_grammar
from grader.kinds.given_input import Joined
from grader.kinds.language import Alphabet
from grader.kinds.regex import RegexExercise
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.intake import Document


class WordReference(Fields):
    word: Joined


class AmbiguityExercise(Exercise):
    kind: Literal["ambiguity"]
    grammar: str | None = None
    regex: str | None = None
    ask: OneOrMore[Literal["word", "trees"]] = Field(("word",), min_length=1)
    reference: WordReference | None = Field(None, description="An ambiguous word, for the model answer.")
    start: str | None = Field(None, description="By default the first left side.")
    terminals: Alphabet | None = Field(None, description="Settles how a grammar with no blanks is cut.")
    alphabet: Alphabet | None = Field(None, description="By default the symbols that the regex uses, sorted.")
    plus: Literal["repeat", "union"] = Field("repeat", description="What `+` means in a regex.")

    def prepare(self) -> None:
        _ = self._subject.witness

    @cached_property
    def _subject(self) -> AmbiguousGrammar | AmbiguousRegex:
        word = self.reference.word if self.reference else None
        if (self.grammar is None) == (self.regex is None):
            raise ExerciseError("grammar", say("two_trees.grammar_or_regex"))
        if self.grammar is not None:
            read = load_grammar(self.grammar, "grammar", self.start, self.terminals or self.alphabet)
            return AmbiguousGrammar(read, word, wants_trees="trees" in self.ask)
        if "trees" in self.ask:
            raise ExerciseError("ask", say("two_trees.trees_need_grammar"))
        for field in ("start", "terminals"):
            if getattr(self, field) is not None:
                raise ExerciseError(field, say("words.needs_grammar"))
        given = RegexExercise(kind="regex", regex=self.regex, alphabet=self.alphabet, plus=self.plus)
        return AmbiguousRegex(given, word)

    def assess(self, answer: Document, budget: Budget) -> Report:
        return self._subject.assess(answer, budget)

    def solve(self) -> str:
        return self._subject.solve()

    def worked(self) -> list[WorkedStep]:
        return self._subject.worked()

    def warnings(self) -> list[Message]:
        return self._subject.warnings()

    def public(self) -> dict[str, Any]:
        return super().public() | {"alphabet": list(self._subject.alphabet.ordered)}
