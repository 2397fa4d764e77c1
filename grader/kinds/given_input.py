"""Exercises about a grammar and one input to parse."""

from functools import cached_property, partial
from typing import Annotated

from pydantic import BeforeValidator, Field

from grader.errors import ExerciseError
from grader.kinds.exercise import reading
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.patterns import character_alphabet, parse_pattern
from grader.notation.source_text import SourceReader
from grader.notation.span import excerpt
from grader.notation.symbols import suggestion
from grader.notation.tidy import Tidy
from grader.notation.trace import InputReader


def _joined(value: object) -> object:
    return " ".join(map(str, value)) if isinstance(value, list | tuple) else value


Joined = Annotated[str, BeforeValidator(_joined)]  # a word, which may be given as a list of symbols


class GivenInputExercise(GivenGrammarExercise):
    input: Joined
    tokens: dict[str, str] = Field(
        {}, description="A pattern for each terminal that `input` does not spell out."
    )

    @cached_property
    def _source_reader(self) -> SourceReader:
        return self.source_reader(self.cfg.lookaheads)

    def source_reader(self, symbols: tuple[str, ...]) -> SourceReader:
        """Reads the lexemes of `tokens`, and these symbols by their names."""
        terminals = self.cfg.lookaheads
        alphabet = character_alphabet([self.tidy(self.input).text, "⊥⊣", *symbols, *self.tokens.values()])
        patterns = {}
        for name, pattern in self.tokens.items():
            field = f"tokens.{excerpt(name)}"
            if name not in terminals:
                raise ExerciseError(
                    field,
                    say(
                        "exercise.not_a_terminal", name=excerpt(name), suggestion=suggestion(name, terminals)
                    ),
                )
            with reading(field), Tidy(pattern, verbatim=True) as text:
                patterns[name] = parse_pattern(text, alphabet, {})
        with reading("tokens"):
            return SourceReader(self.vocabulary, symbols, patterns, alphabet)

    def input_reader(self, budget: Budget) -> InputReader:
        return partial(self._source_reader.read, budget=budget) if self.tokens else self.vocabulary.split

    @cached_property
    def scanned(self) -> list[tuple[str, str]]:
        """Each terminal of the input as it was typed, with its lexeme."""
        with reading("input") as budget, self.tidy(self.input) as text:
            if self.tokens and not set(self.cfg.lookaheads).issuperset(text.text.split()):
                return self._source_reader.scan(text, budget)
            return [(name, name) for name in self.input_reader(budget)(text)]

    @cached_property
    def word(self) -> tuple[str, ...]:
        """The input as terminals, without an end marker."""
        word = [name for name, _ in self.scanned]
        if word[-1:] == [self.cfg.end_marker]:
            word.pop()
        stray = next((symbol for symbol in word if symbol not in self.cfg.terminals), None)
        if stray:
            raise ExerciseError("input", say("exercise.not_a_terminal", name=stray, suggestion=""))
        return tuple(word)
