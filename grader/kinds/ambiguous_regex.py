"""The `ambiguity` kind, for a regex."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from grader.automata.ambiguity import is_ambiguous_on, shortest_ambiguous
from grader.automata.dfa import Word
from grader.automata.nfa import NFA
from grader.automata.regex import COMPLEMENT, INTERSECT, Regex
from grader.errors import ExerciseError, ReadError
from grader.feedback.languages import spelled, the_word
from grader.feedback.regex_readings import ambiguity_note, two_readings
from grader.feedback.report import Note, Report, fingerprint
from grader.feedback.worked import WorkedStep
from grader.kinds.exercise import reading
from grader.kinds.language import LanguageExercise
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.intake import Document
from grader.notation.mappings import tidied
from grader.notation.regex_printer import show_regex
from grader.notation.single_word import read_word
from grader.notation.symbols import Vocabulary, show_word
from grader.notation.tidy import Tidy
from grader.notation.word_and_trees import first_word, refuse_other_words


@dataclass(frozen=True)
class AmbiguousRegex:
    given: LanguageExercise
    given_word: str | None

    @property
    def alphabet(self) -> Vocabulary:
        return self.given.vocabulary

    @cached_property
    def regex(self) -> Regex:
        source = self.given.language.source
        if isinstance(source, NFA) or INTERSECT in source or COMPLEMENT in source:
            raise ExerciseError("regex", say("two_trees.boolean_regex"))
        return source

    @cached_property
    def witness(self) -> tuple[Word, Note]:
        """An ambiguous word, and its two readings for full feedback."""
        regex, field = self.regex, "regex" if self.given_word is None else "reference.word"
        with reading(field) as budget:
            if self.given_word is None:
                word = shortest_ambiguous(regex, len(self.alphabet.ordered), budget)
                if word is None:
                    raise ExerciseError(field, say("two_trees.unambiguous_regex"))
            else:
                with Tidy(self.given_word, self.alphabet.symbols) as text:
                    word = self._coded(read_word(text.cut(0), self.alphabet, budget))
                if not is_ambiguous_on(regex, word, budget):
                    raise ExerciseError(field, self._not_ambiguous(word))
            note = ambiguity_note(regex, word, self.given.dialect, budget)
        named = the_word(note.fields["word"], self.alphabet.ordered)
        how = note.hint.arguments["how"] if note.hint else ""
        return word, Note(
            "ambiguous", None, {}, say("two_trees.regex_example", word=named, how=how), note.fields
        )

    def _coded(self, word: tuple[str, ...]) -> Word:
        codes = {symbol: code for code, symbol in enumerate(self.alphabet.ordered)}
        return tuple(codes[symbol] for symbol in word)

    def _not_ambiguous(self, word: Word) -> Message:
        named = the_word(spelled(word, self.alphabet.ordered), self.alphabet.ordered)
        is_member = self.given.language.dfa.accepts(word)
        return say("two_trees.one_reading" if is_member else "two_trees.no_reading", word=named)

    def assess(self, answer: Document, budget: Budget) -> Report:
        with tidied(answer, _spell, self.alphabet.symbols) as text:
            symbols, rest = first_word(text, self.alphabet, budget)
            refuse_other_words(rest, self.alphabet, budget)
        word, read_as = self._coded(symbols), show_word(symbols, self.alphabet.ordered)
        budget.spend(100 * len(word))
        if is_ambiguous_on(self.regex, word, budget):
            return Report("correct", 1.0, [], fingerprint(symbols), read_as)
        notes = [Note("not_ambiguous", self._not_ambiguous(word), {"word": list(symbols)}), self.witness[1]]
        return Report("incorrect", 0.0, notes, fingerprint(symbols), read_as, say("two_trees.score_none"))

    def solve(self) -> str:
        return show_word(spelled(self.witness[0], self.alphabet.ordered), self.alphabet.ordered) + "\n"

    def worked(self) -> list[WorkedStep]:
        word, note = self.witness
        readings = two_readings(self.regex, word, self.given.dialect, Budget())
        return [
            WorkedStep(
                say("two_trees.worked_number"), show_regex(self.regex, self.given.dialect, numbered=True)
            ),
            WorkedStep(
                say("two_trees.worked_readings", word=the_word(note.secrets["word"], self.alphabet.ordered)),
                "\n".join(readings),
            ),
        ]

    def warnings(self) -> list[Message]:
        return [warning for warning in self.given.warnings() if warning.key != "exercise.every_word"]


def _spell(answer: Mapping[str, Any]) -> Iterator[str]:
    word = answer.get("word")
    symbols = word if isinstance(word, list | tuple) else [word]
    if len(answer) > 1 or not all(isinstance(symbol, str) for symbol in symbols):
        raise ReadError(say("two_trees.json_shape"))
    yield " ".join(map(str, symbols)).strip() or "ε"
