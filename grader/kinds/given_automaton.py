"""Exercises that show an automaton and ask for something to be done with it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from pydantic import Field

from grader import limits
from grader.automata.nfa import NFA
from grader.kinds.exercise import Exercise, reading
from grader.kinds.language import Alphabet, AutomatonInput, checked_alphabet
from grader.messages import Message, say
from grader.notation.automaton import read_automaton
from grader.notation.intake import open_answer
from grader.notation.span import excerpt
from grader.notation.state_sets import StateNames
from grader.notation.symbols import Vocabulary


class GivenAutomatonExercise(Exercise):
    automaton: AutomatonInput = Field(description="Shown to students.")
    alphabet: Alphabet | None = Field(
        None, description="By default the symbols that the automaton uses, sorted."
    )

    @cached_property
    def _read(self) -> NFA:
        alphabet = None if self.alphabet is None else checked_alphabet(self.alphabet, "alphabet")
        with reading("automaton"):
            document = open_answer(self.automaton, limits.EXERCISE_BYTES)
            nfa = read_automaton(document, None if alphabet is None else Vocabulary(alphabet)).nfa
        checked_alphabet(nfa.alphabet, "automaton")
        return nfa

    @cached_property
    def names(self) -> StateNames:
        return StateNames(self._read)

    @cached_property
    def nfa(self) -> NFA:
        """Under names that are all different, and that can be written in a set."""
        return replace(self._read, names=self.names.names)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.nfa.alphabet)

    def public(self) -> dict[str, Any]:
        return super().public() | {"alphabet": list(self.nfa.alphabet)}

    def warnings(self) -> list[Message]:
        changed = [
            (own, name)
            for own, name in zip(self._read.names, self.nfa.names, strict=True)
            if "".join(own.split()) != name
        ]
        return [say("closures.renamed", state=excerpt(own), name=excerpt(name)) for own, name in changed[:5]]
