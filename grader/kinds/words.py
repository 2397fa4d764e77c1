"""Sort words into those of a language and the others, or give some of each."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from grader import limits
from grader.errors import ExerciseError, ReadError
from grader.feedback.languages import the_word
from grader.feedback.report import Report, fingerprint
from grader.feedback.word_lists import Placed, Reason
from grader.feedback.worked import WorkedStep
from grader.grammars.trees import Form
from grader.kinds.exercise import Exercise, reading
from grader.kinds.given_grammar import grammar_warnings, load_grammar
from grader.kinds.given_input import Joined
from grader.kinds.language import Alphabet, LanguageExercise, LanguageReference, checked_alphabet
from grader.kinds.membership import GrammarMembership, RegularMembership, without_end_marker
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.grammar import ReadGrammar
from grader.notation.intake import Document
from grader.notation.mappings import tidied
from grader.notation.single_word import read_word
from grader.notation.span import excerpt
from grader.notation.symbols import Vocabulary, show_word
from grader.notation.tidy import Tidy
from grader.notation.word_lists import WordListReader, show_word_lists, spell_word_lists


def _split_at_commas(value: object) -> object:
    return value.split(",") if isinstance(value, str) else value


WordList = Annotated[
    tuple[Joined, ...], BeforeValidator(_split_at_commas), Field(min_length=1, max_length=1000)
]


class WordsReference(LanguageReference):
    grammar: str | None = None


class WordsExercise(LanguageExercise):
    kind: Literal["words"]
    grammar: str | None = Field(None, description="The language, shown to students.")
    reference: WordsReference | None = Field(None, description="The language, kept secret.")
    start: str | None = Field(None, description="By default the first left side.")
    terminals: Alphabet | None = Field(None, description="Settles how a grammar with no blanks is cut.")
    words: WordList | None = Field(None, description="The words to sort.")
    members: int = Field(0, ge=0, le=100, description="How many words of the language to give.")
    non_members: int = Field(0, ge=0, le=100, description="How many other words to give.")

    def prepare(self) -> None:
        if (self.words is None) == (not self.members and not self.non_members):
            raise ExerciseError("words", say("words.sort_or_give"))
        _ = self.solution

    @cached_property
    def _grammar(self) -> ReadGrammar | None:
        places = {name: getattr(self, name) for name in ("grammar", "regex", "automaton")}
        places |= {f"reference.{name}": value for name, value in self.reference or ()}
        given = [field for field, value in places.items() if value is not None]
        if not given:
            raise ExerciseError("reference", say("words.no_language"))
        if len(given) > 1:
            raise ExerciseError(given[1], say("exercise.two_languages", other=given[0]))
        if given[0].endswith("grammar"):
            return load_grammar(places[given[0]], given[0], self.start, self.terminals or self.alphabet)
        for field in ("start", "terminals"):
            if getattr(self, field) is not None:
                raise ExerciseError(field, say("words.needs_grammar"))
        return None

    @cached_property
    def _membership(self) -> RegularMembership | GrammarMembership:
        if self._grammar is None:
            return RegularMembership(self.language)
        grammar = without_end_marker(self._grammar.grammar)
        declared = checked_alphabet(self.alphabet or self.terminals or (), "alphabet")
        return GrammarMembership(grammar, tuple(dict.fromkeys((*declared, *sorted(grammar.terminals)))))

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """With no `alphabet`, a word to sort may have a letter that the language never uses."""
        alphabet = self._membership.alphabet
        has_marker = self._grammar is not None and self._grammar.grammar.has_end_marker
        vocabulary = Vocabulary(alphabet, {"$": ""} if has_marker else {})
        if self.alphabet is not None or any(len(symbol) > 1 for symbol in alphabet):
            return vocabulary
        others: set[str] = set()
        with reading("words") as budget:
            for typed in self.words or ():
                with Tidy(typed, vocabulary.symbols) as text:
                    try:
                        read_word(text.cut(0), vocabulary, budget)
                    except ReadError:
                        others.update(filter(str.isalnum, text.text.partition("^")[0].replace("ε", "")))
        return Vocabulary((*alphabet, *sorted(others))) if others else vocabulary

    @cached_property
    def solution(self) -> dict[Form, bool]:
        """Whether each word to sort is in the language; or the first words that would do."""
        language, vocabulary, found = self._membership, self.vocabulary, {}
        with reading("words") as budget:
            for typed in self.words or ():
                with Tidy(typed, vocabulary.symbols) as text:
                    word = read_word(text.cut(0), vocabulary, budget)
                found[word] = language.holds(word, budget)
        for field, side in (("members", True), ("non_members", False)):
            count = self._asked[side]
            try:
                words = language.first(count, Budget(limits.STEPS // 2), members=side) if count else []
            except LimitExceeded:
                raise ExerciseError(field, say("words.not_found", count=count)) from None
            if len(words) < count:
                raise ExerciseError(field, say("words.not_enough", count=len(words)))
            found |= dict.fromkeys(words, side)
        return found

    @property
    def _asked(self) -> dict[bool, int]:
        return {True: self.members, False: self.non_members}

    def assess(self, answer: Document, budget: Budget) -> Report:
        listed = self.solution if self.words else None
        sides: dict[Form, set[bool]] = {}
        repeated = set()
        with tidied(answer, spell_word_lists, self.vocabulary.symbols) as text:
            for word, side, place in WordListReader(self.vocabulary, listed, self._asked, budget).read(text):
                if listed and word not in listed:
                    raise place.error(
                        "words.not_listed", words=[excerpt(w) for w in self._shown(list(listed)[:20])]
                    )
                if side in sides.setdefault(word, set()):
                    repeated.add(side)
                sides[word].add(side)
        truth = listed or {word: self._membership.holds(word, budget) for word in sides}
        placed = Placed(sides, truth, self.vocabulary.ordered, partial(self._told_reason, Budget(200_000)))
        notes = placed.sorting_notes() if listed else placed.giving_notes(self._asked, repeated)
        inside, outside = ([word for word in sides if side in sides[word]] for side in (True, False))
        meaning = fingerprint((sorted(inside), sorted(outside)))
        read_as = show_word_lists(inside, outside, self.vocabulary.ordered)
        if not notes:
            return Report("correct", 1.0, [], meaning, read_as)
        score = placed.sorting_score() if listed else placed.giving_score(self._asked)
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account)

    def _told_reason(self, budget: Budget, word: Form) -> Reason | None:
        """A run or a derivation would show a secret language's automaton or rules."""
        is_secret = all(given is None for given in (self.grammar, self.regex, self.automaton))
        with suppress(LimitExceeded):
            return None if is_secret else self._reason(word, budget)
        return None

    def _reason(self, word: Form, budget: Budget) -> Reason | None:
        foreign = [symbol for symbol in word if symbol not in self._membership.alphabet]
        if foreign:
            return Reason(say("words.foreign_symbol", symbol=foreign[0]), {})
        return self._membership.reason(word, budget)

    def _shown(self, words: Sequence[Form]) -> list[str]:
        return [show_word(word, self.vocabulary.ordered) for word in words]

    def solve(self) -> str:
        inside, outside = (
            [w for w, truth in self.solution.items() if truth == side] for side in (True, False)
        )
        return show_word_lists(inside, outside, self.vocabulary.ordered)

    def worked(self) -> list[WorkedStep]:
        steps, budget = [], Budget()
        for word, is_member in self.solution.items():
            named, reason = the_word(word, self.vocabulary.ordered), self._reason(word, budget)
            claim = say("words.worked_in" if is_member else "words.worked_out", word=named)
            steps.append(
                WorkedStep(say("words.because", claim=claim, reason=reason.says) if reason else claim)
            )
        return steps

    def public(self) -> dict[str, Any]:
        return Exercise.public(self) | {"alphabet": list(self.vocabulary.ordered)}

    def warnings(self) -> list[Message]:
        read = self._grammar
        found = grammar_warnings(read.grammar, guessed=read.guessed) if read else super().warnings()
        foreign = self.vocabulary.ordered[len(self._membership.alphabet) :]
        return found + [say("words.foreign_letters", names=foreign[:20])] * bool(foreign)
