"""Exercises about a grammar that students are shown."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property

from pydantic import Field

from grader import limits
from grader.errors import ExerciseError
from grader.grammars.first_follow import Sets, compute_sets
from grader.grammars.grammar import Grammar
from grader.grammars.ll1 import Table, ll1_table
from grader.kinds.exercise import Exercise, reading
from grader.kinds.language import Alphabet, checked_alphabet
from grader.messages import Message, say
from grader.notation.grammar import ReadGrammar, grammar_vocabulary, read_grammar
from grader.notation.intake import Document, open_answer, text_of
from grader.notation.mappings import Spelling, tidied
from grader.notation.span import Span, excerpt
from grader.notation.symbols import Vocabulary, suggestion
from grader.notation.tidy import Tidy


class GivenGrammarExercise(Exercise):
    grammar: str
    start: str | None = Field(None, description="By default the first left side.")
    end_marker: str = "$"
    terminals: Alphabet | None = Field(None, description="Settles how a grammar with no blanks is cut.")

    def prepare(self) -> None:
        _ = self.sets

    @cached_property
    def _read(self) -> ReadGrammar:
        return load_grammar(self.grammar, "grammar", self.start, self.terminals)

    @cached_property
    def cfg(self) -> Grammar:
        grammar = self._read.grammar
        (end_marker,) = checked_alphabet([self.end_marker], "end_marker")
        if end_marker in grammar.rules_of:
            raise ExerciseError("end_marker", say("exercise.marker_is_nonterminal"))
        return replace(grammar, end_marker=end_marker)

    @cached_property
    def sets(self) -> Sets:
        with reading("grammar") as budget:
            return compute_sets(self.cfg, budget)

    @cached_property
    def table(self) -> Table:
        with reading("grammar") as budget:
            return ll1_table(self.cfg, self.sets, budget)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return grammar_vocabulary(self.cfg)

    @cached_property
    def _kept(self) -> frozenset[str]:
        return self.vocabulary.symbols | {"$"}  # an end marker for the student, whatever the exercise's is

    def tidy(self, text: Document) -> Tidy:
        return Tidy(text_of(text), self._kept)

    def tidied(self, answer: Document, spell: Spelling) -> AbstractContextManager[Span]:
        """For an answer that may also be a mapping, which `spell` writes as text."""
        return tidied(answer, spell, self._kept)

    def warnings(self) -> list[Message]:
        return grammar_warnings(self.cfg, guessed=self._read.guessed)


def with_options(grammar: Grammar, start: str | None, end_marker: str) -> Grammar:
    (end_marker,) = checked_alphabet([end_marker], "end_marker")
    if end_marker in grammar.rules_of:
        raise ExerciseError("end_marker", say("exercise.marker_is_nonterminal"))
    typed = Tidy(start or grammar.start).text
    start = Vocabulary(grammar.nonterminals).get(typed)
    if not start:
        cause = say(
            "exercise.bad_start", name=excerpt(typed), suggestion=suggestion(typed, grammar.nonterminals)
        )
        raise ExerciseError("start", cause)
    return replace(grammar, start=start, end_marker=end_marker)


def load_grammar(text: str, field: str, start: str | None, terminals: Sequence[str] | None) -> ReadGrammar:
    """An author's grammar, with the options that settle its reading."""
    terminals = None if terminals is None else checked_alphabet(terminals, "terminals")
    with reading(field):
        read = read_grammar(open_answer(text, limits.EXERCISE_BYTES), terminals)
    names = read.grammar.nonterminals
    typed = Tidy(start or read.grammar.start).text
    name = Vocabulary(names).get(typed)
    if not name:
        cause = say("exercise.bad_start", name=excerpt(typed), suggestion=suggestion(typed, names))
        raise ExerciseError("start", cause)
    return replace(read, grammar=replace(read.grammar, start=name))


def grammar_warnings(grammar: Grammar, *, guessed: bool) -> list[Message]:
    about = {
        "terminals_read_as": grammar.terminals if guessed else (),
        "unreachable": [name for name in grammar.nonterminals if name not in grammar.reachable],
        "unproductive": [name for name in grammar.nonterminals if name not in grammar.productive],
        "capital_terminals": [
            name for name in grammar.terminals if len(name.rstrip("'")) == 1 and name.isupper()
        ],
    }
    return [say(f"exercise.{key}", names=list(names[:40])) for key, names in about.items() if names]
