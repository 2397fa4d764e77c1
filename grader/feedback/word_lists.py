"""Findings and scores for words that were said to be in a language, or out of it."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from grader.feedback.languages import the_word
from grader.feedback.report import MOST_FINDINGS, Note
from grader.feedback.scores import Score
from grader.grammars.trees import Form
from grader.messages import Message, say


class Reason(NamedTuple):
    """Why a word is in the language or is not; `fields` may hold a proof."""

    says: Message
    fields: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Placed:
    """`sides[word]` holds True if the student put it in, and False if out; `truth` has every such word."""

    sides: Mapping[Form, Set[bool]]
    truth: Mapping[Form, bool]
    alphabet: Sequence[str]
    reason: Callable[[Form], Reason | None]

    def right(self, side: bool) -> int:
        return sum(sides == {side} and self.truth[word] == side for word, sides in self.sides.items())

    def _on_both_sides(self) -> list[Note]:
        both = [word for word, sides in self.sides.items() if len(sides) == 2]
        return [
            self._note("both_sides", say("words.both_sides", word=self._named(word)), word) for word in both
        ]

    def _misplaced(self) -> list[Form]:
        wrong = [word for word, sides in self.sides.items() if sides == {not self.truth[word]}]
        return sorted(wrong, key=len)[: 4 * MOST_FINDINGS]

    def _named(self, word: Form) -> Message:
        return the_word(word, self.alphabet)

    def _note(self, code: str, message: Message, word: Form) -> Note:
        return Note(code, message, {"word": list(word)})

    def _counterexample(self, word: Form) -> tuple[Note, Note]:
        """Without its reason, and with it."""
        code = "missing_word" if self.truth[word] else "extra_word"
        plain = self._note(code, say(f"words.{code}", word=self._named(word)), word)
        reason = self.reason(word)
        if reason is None:
            return plain, plain
        message = say("words.because", claim=plain.hint or "", reason=reason.says)
        return plain, Note(code, message, plain.fields | reason.fields)

    def sorting_notes(self) -> list[Note]:
        """A hint names one misplaced word: to name them all would give the whole answer."""
        notes: list[Note] = []
        for word in self._misplaced():
            plain, full = self._counterexample(word)
            notes.append(
                replace(plain, hint=None if notes else plain.hint, full=full.hint, secrets=full.fields)
            )
        notes += self._on_both_sides()
        for word in self.truth:
            if word not in self.sides:
                notes.append(self._note("unsorted_word", say("words.unsorted", word=self._named(word)), word))
        return notes

    def sorting_score(self) -> Score:
        """Putting every word on one side earns nothing, unless that is where they all belong."""
        members = sum(self.truth.values())
        totals = {True: members, False: len(self.truth) - members}
        shares = [self.right(side) / total for side, total in totals.items() if total]
        value = sum(shares) - (len(shares) - 1)
        return Score(value, say("words.sorting_score", percent=round(100 * max(value, 0))))

    def giving_notes(self, asked: Mapping[bool, int], repeated: Set[bool]) -> list[Note]:
        notes = [self._counterexample(word)[1] for word in self._misplaced()] + self._on_both_sides()
        for side, name in ((True, "in"), (False, "out")):
            given = sum(side in sides for sides in self.sides.values())
            if given < asked[side]:
                remark = say("words.repeated") if side in repeated else ""
                message = say(f"words.too_few_{name}", asked=asked[side], given=given, remark=remark)
                notes.append(Note("too_few_words", message, {"at": [name]}))
        return notes

    def giving_score(self, asked: Mapping[bool, int]) -> Score:
        """Right words past those asked earn nothing, so that a long list of guesses earns little."""
        good = sum(min(self.right(side), asked[side]) for side in asked)
        wrong = {
            side: sum(side in sides for sides in self.sides.values()) - self.right(side) for side in asked
        }
        total = sum(max(asked[side], min(self.right(side), asked[side]) + wrong[side]) for side in asked)
        return Score(good / total, say("words.giving_score", good=good, total=total))
