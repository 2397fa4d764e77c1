"""Exercises about one regular language, given as a regex or an automaton, in the open or as a secret."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from grader import limits
from grader.automata.compile import regex_dfa
from grader.automata.determinize import determinize
from grader.automata.dfa import DFA
from grader.automata.equivalence import Comparison, compare
from grader.automata.minimize import minimize
from grader.automata.nfa import NFA
from grader.automata.regex import Regex
from grader.errors import ExerciseError
from grader.feedback import scores
from grader.feedback.languages import counterexamples, language_fingerprint
from grader.feedback.misconceptions.languages import mistaken_languages
from grader.feedback.repair import Repair
from grader.feedback.report import Note, Report
from grader.feedback.scores import Score
from grader.feedback.worked import WorkedStep
from grader.kinds.exercise import Exercise, Fields, reading
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.automaton import read_automaton
from grader.notation.intake import open_answer
from grader.notation.regex import read_regex, regex_alphabet
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect
from grader.notation.span import excerpt
from grader.notation.symbols import EPSILON, Vocabulary


def _symbols(value: object) -> object:
    """`a, b` and `ab` both stand for [a, b]."""
    if not isinstance(value, str):
        return value
    words = re.findall(r"[^\s,]+", value)
    return list(words[0]) if len(words) == 1 else words


Alphabet = Annotated[tuple[str, ...], BeforeValidator(_symbols), Field(max_length=limits.SYMBOLS)]
AutomatonInput = str | dict[str, Any]


class LanguageReference(Fields):
    regex: str | None = None
    automaton: AutomatonInput | None = None


@dataclass(frozen=True, slots=True)
class Language:
    alphabet: tuple[str, ...]
    dfa: DFA  # minimal
    source: Regex | NFA  # as the author gave it
    fingerprint: str


class LanguageExercise(Exercise):
    regex: str | None = Field(None, description="The language, shown to students.")
    automaton: AutomatonInput | None = Field(None, description="The language, shown to students.")
    reference: LanguageReference | None = Field(None, description="The language, kept secret.")
    alphabet: Alphabet | None = Field(
        None, description="By default the symbols that the language uses, sorted."
    )
    plus: Literal["repeat", "union"] = Field("repeat", description="What `+` means in a regex.")

    def prepare(self) -> None:
        _ = self.language

    @cached_property
    def language(self) -> Language:
        field, given = self._given()
        alphabet = None if self.alphabet is None else checked_alphabet(self.alphabet, "alphabet")
        source: Regex | NFA
        with reading(field) as budget:
            document = open_answer(given, limits.EXERCISE_BYTES)
            if field.endswith("regex"):
                alphabet = checked_alphabet(regex_alphabet(document), field) if alphabet is None else alphabet
                source = read_regex(document, Dialect(alphabet, self.plus == "union", authored=True))
                dfa = regex_dfa(source, alphabet, budget)
            else:
                source = read_automaton(document, None if alphabet is None else Vocabulary(alphabet)).nfa
                alphabet = checked_alphabet(source.alphabet, field)
                dfa = determinize(source, budget)
            dfa = minimize(dfa, budget)
        return Language(alphabet, dfa, source, language_fingerprint(dfa))

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.language.alphabet)

    @cached_property
    def dialect(self) -> Dialect:
        return Dialect(self.language.alphabet, self.plus == "union")

    def _given(self) -> tuple[str, AutomatonInput]:
        places = {"regex": self.regex, "automaton": self.automaton}
        if self.reference:
            places |= {
                "reference.regex": self.reference.regex,
                "reference.automaton": self.reference.automaton,
            }
        given = [(field, value) for field, value in places.items() if value is not None]
        if not given:
            raise ExerciseError("reference", say("exercise.no_language"))
        if len(given) > 1:
            raise ExerciseError(given[1][0], say("exercise.two_languages", other=given[0][0]))
        return given[0]

    def public(self) -> dict[str, Any]:
        return super().public() | {"alphabet": list(self.language.alphabet)}

    def warnings(self) -> list[Message]:
        language = self.language
        found = []
        if language.dfa.size == 1:
            found.append(say("exercise.every_word" if language.dfa.accepting[0] else "exercise.no_word"))
        if not isinstance(language.source, NFA) and not set(language.alphabet).isdisjoint("+*?|()."):
            found.append(
                say("exercise.regex_read_as", regex=excerpt(show_regex(language.source, self.dialect), 200))
            )
        return found

    @cached_property
    def mistaken(self) -> dict[str, Note]:
        return mistaken_languages(self.language.dfa)

    def starting_point(self) -> tuple[NFA, list[WorkedStep]]:
        from grader.feedback.worked.languages import starting_point  # grading starts sooner without it

        return starting_point(self.language.source, self.language.dfa, self.dialect)

    def judge(
        self,
        answer: DFA,
        subject: str,
        faults: Sequence[Note],
        read_as: str,
        budget: Budget,
        *,
        is_copy: bool,
        drawn: NFA | None = None,
        mend: Callable[[], Repair | None] = lambda: None,
        hints: Callable[[Comparison], list[Note]] | None = None,
    ) -> Report:
        """Compare languages.

        `faults` are the requirements not met, and a copy is the input handed back. Counterexamples are run
        through the automaton that was `drawn`. A repair from `mend` may raise the score. `hints` on how the
        languages differ cannot, so they wait until they are wanted.
        """
        language = self.language
        minimal = answer if answer == language.dfa else minimize(answer, budget)
        comparison = None if minimal == language.dfa else compare(language.dfa, minimal, budget)
        if comparison is None:
            if not faults:
                return Report("correct", 1.0, [], language.fingerprint, read_as)
            fingerprint, notes = language.fingerprint, list(faults)
            score = Score(scores.UNMET_REQUIREMENT, say("scores.requirement"))
        else:
            fingerprint = language_fingerprint(minimal)
            notes = [*counterexamples(comparison, language.alphabet, subject, drawn), *faults]
            notes += filter(None, [self.mistaken.get(fingerprint)])
            score = scores.agreement_by_words(language.dfa, minimal, comparison)
            if faults:
                score = Score(
                    score.value * scores.UNMET_REQUIREMENT, say("scores.halved", account=score.account)
                )
        if repair := mend():
            notes.append(repair.note)
            if repair.score and repair.score.value > score.value and (minimal.size > 1 or repair.is_slip):
                score = repair.score
        if is_copy and self.reference is None:
            score = Score(0, say("scores.handed_back"))
        later = partial(hints, comparison) if hints and comparison else None
        return Report("incorrect", score.partial(), notes, fingerprint, read_as, score.account, later=later)


def checked_alphabet(symbols: Sequence[str], field: str) -> tuple[str, ...]:
    if len(symbols) > limits.SYMBOLS:
        with reading(field):
            raise LimitExceeded("symbols", limits.SYMBOLS)
    alphabet = tuple(unicodedata.normalize("NFC", symbol) for symbol in symbols)
    seen = set()
    for symbol in alphabet:
        if symbol == EPSILON or symbol.split() != [symbol] or len(symbol) > 60:
            raise ExerciseError(field, say("exercise.bad_symbol", symbol=excerpt(symbol)))
        if symbol in seen:
            raise ExerciseError(field, say("exercise.symbol_twice", symbol=symbol))
        seen.add(symbol)
    return alphabet
