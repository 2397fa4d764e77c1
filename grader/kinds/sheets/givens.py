"""The inputs of an exercise, as they are shown. Kinds share the names of their fields, so they share this."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from grader import limits
from grader.automata.nfa import NFA
from grader.errors import ExerciseError
from grader.grammars.grammar import Grammar
from grader.kinds import KINDS, model_of
from grader.kinds.given_automaton import GivenAutomatonExercise
from grader.kinds.given_grammar import load_grammar
from grader.kinds.sheets.sheet import Given
from grader.messages import say
from grader.notation.automaton import read_automaton
from grader.notation.automaton_text import show_automaton
from grader.notation.files.svg import TooLargeToDraw, show_svg
from grader.notation.grammar import show_symbol, show_symbols
from grader.notation.intake import format_of, open_answer
from grader.notation.regex import read_regex
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect
from grader.notation.state_sets import StateNames
from grader.notation.symbols import EPSILON, Vocabulary


@dataclass(frozen=True)
class Public:
    """The public fields of an exercise, and what they read as."""

    fields: Mapping[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.fields.get(name)

    @cached_property
    def alphabet(self) -> tuple[str, ...]:
        return tuple(self["alphabet"] or ())

    @cached_property
    def grammar(self) -> Grammar | None:
        if self["grammar"] is None:
            return None
        read = None
        if self.alphabet and not self["terminals"]:
            # It settles the reading if the author gave it; one that was worked out may lack an end marker.
            with suppress(ExerciseError):
                read = load_grammar(self["grammar"], "grammar", self["start"], self.alphabet)
        read = read or load_grammar(self["grammar"], "grammar", self["start"], self["terminals"])
        return replace(read.grammar, end_marker=self["end_marker"] or read.grammar.end_marker)

    @cached_property
    def automaton(self) -> NFA | None:
        if self["automaton"] is None:
            return None
        document = open_answer(self["automaton"], limits.EXERCISE_BYTES)
        nfa = read_automaton(document, Vocabulary(self.alphabet) if self.alphabet else None).nfa
        renames = self["kind"] in KINDS and issubclass(model_of(self["kind"]), GivenAutomatonExercise)
        return replace(nfa, names=StateNames(nfa).names) if renames else nfa

    @property
    def grammar_symbols(self) -> list[str]:
        grammar = self.grammar
        return [*grammar.nonterminals, *map(show_symbol, grammar.terminals)] if grammar else []


def givens_of(public: Public) -> Iterator[Given]:
    if public.alphabet and not public.grammar:
        yield Given("symbols", say("sheet.alphabet"), rows=[public.alphabet])
    if grammar := public.grammar:
        rules = enumerate(grammar.rules, grammar.first_number)
        rows = [(str(number), rule.left, show_symbols(rule.right)) for number, rule in rules]
        note = say("sheet.symbols", start=grammar.start, terminals=list(grammar.terminals[:60]) or "∅")
        yield Given("rules", say("sheet.grammar"), rows=rows, note=note)
    if public["regex"] is not None:
        plus = say("sheet.plus_is_union") if public["plus"] == "union" and "+" in public["regex"] else None
        yield Given("text", say("sheet.regex"), _regex(public), note=plus)
    if nfa := public.automaton:
        svg = ""
        with suppress(TooLargeToDraw):
            svg = show_svg(nfa)
        yield Given("automaton", say("sheet.automaton"), show_automaton(nfa), svg=svg)
    for name in ("definitions", "tokens"):
        if public[name]:
            yield Given("patterns", say(f"sheet.{name}"), rows=list(public[name].items()))
    if public["input"] is not None:
        yield Given("text", say("sheet.input"), public["input"].rstrip("\n") or EPSILON)
    if public["words"]:
        yield Given("symbols", say("sheet.words"), rows=[[word or EPSILON for word in public["words"]]])


def _regex(public: Public) -> str:
    """As the author typed it, unless it came from a file."""
    text: str = public["regex"]
    if format_of(text) == "plain":
        return text.strip() or EPSILON
    dialect = Dialect(public.alphabet, public["plus"] == "union", authored=True)
    return show_regex(read_regex(text, dialect), dialect)
