"""The labels of a JFLAP automaton: what JFLAP makes of them, and what people mean."""

import re
import unicodedata
from collections.abc import Sequence

from grader import limits
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.files.jflap_text import EMPTY_SIGNS
from grader.notation.sketch import Sketch
from grader.notation.span import Span, excerpt
from grader.notation.symbols import EMPTY_WORDS, Vocabulary
from grader.notation.tidy import Tidy

_RANGE = re.compile(r"\[(\S)-(\S)\]")
_EMPTY = EMPTY_SIGNS | {word for word in EMPTY_WORDS if word.isalpha()}


class Labels:
    """`declared` is the file's own alphabet, to which JFLAP 8 adds whatever was typed, commas included."""

    def __init__(self, sketch: Sketch, labels: Sequence[str], declared: Sequence[str]) -> None:
        self._sketch = sketch
        self._words: dict[str, list[list[str]]] = {}
        self._budget = Budget()
        self._vocabulary = sketch.vocabulary
        if sketch.vocabulary:
            self._own = sketch.vocabulary.symbols
            return
        symbols = {s for s in declared if s.split() == [s] and s not in _EMPTY and s not in set(",[-]")}
        sketch.symbols |= symbols
        self._own = frozenset(symbols | (set(labels) & set(",[]")))
        if len(symbols) > limits.SYMBOLS:
            raise LimitExceeded("symbols", limits.SYMBOLS)
        if any(1 < len(symbol) <= 60 for symbol in symbols):
            self._vocabulary = Vocabulary(sorted(symbol for symbol in self._own if len(symbol) <= 60))

    def words(self, label: str) -> list[list[str]]:
        if label not in self._words:
            self._words[label] = self._read(unicodedata.normalize("NFC", label))
        return self._words[label]

    def _read(self, label: str) -> list[list[str]]:
        if not label or label in self._own:
            return [[label] if label else []]
        self._budget.spend(100 + 20 * len(label))
        whole = Span(label, 0).cut(0)
        choices = [whole] if "," in self._own or whole.text == "," else whole.split(re.compile(","))
        if len(choices) > 1:
            if not all(choice.text for choice in choices):
                raise whole.error("automaton.empty_choice")
            self._remark("jflap_comma", label)
        words = [word for choice in choices for word in self._read_choice(choice)]
        parts_symbols = any(len(symbol) > 1 for word in words for symbol in word)
        if len(choices) == 1 and (whole.text != label or (len(label.split()) > 1 and not parts_symbols)):
            self._remark("jflap_blank", label)
        return words

    def _read_choice(self, choice: Span) -> list[list[str]]:
        text = choice.text
        if text in self._own:
            return [[text]]
        if ends := _RANGE.fullmatch(text):
            if ends[1] > ends[2]:
                raise choice.error("regex.backward_range")
            if ord(ends[2]) - ord(ends[1]) >= limits.SYMBOLS:
                raise LimitExceeded("symbols", limits.SYMBOLS)
            self._budget.spend(20 * (ord(ends[2]) - ord(ends[1])))
            return [self._word(chr(code)) for code in range(ord(ends[1]), ord(ends[2]) + 1)]
        if any(bracket in text and bracket not in self._own for bracket in "[]"):
            raise choice.error("files.brackets")
        word = [] if self._vocabulary is None and text in _EMPTY else self._word(text)
        if (text and not word) or (EMPTY_SIGNS - self._own).intersection(text):
            self._remark("jflap_lambda", text)
        return [word]

    def _word(self, text: str) -> list[str]:
        if self._vocabulary is None:
            return [sign for sign in text if not sign.isspace() and sign not in EMPTY_SIGNS]
        word = self._vocabulary.try_split(Span(text, 0))
        return self._vocabulary.split(Span(Tidy(text, self._own).text, 0)) if word is None else word

    def _remark(self, code: str, label: str) -> None:
        """Once for each sort of slip."""
        if all(code != made for made, _ in self._sketch.remarks):
            self._sketch.remarks.append((code, say(f"files.{code}", text=excerpt(label))))
