"""Split text into the exercise's symbols, which win over every alias."""

import re
from collections.abc import Iterable, Mapping, Sequence

from grader.errors import ReadError
from grader.messages import Message, say
from grader.notation.lines import fold, keywords
from grader.notation.span import Span, excerpt

EPSILON = "ε"
EMPTY_WORDS = frozenset(
    {
        "ε",
        "λ",
        "Λ",
        "€",
        "∈",
        "eps",
        "Eps",
        "EPS",
        "epsilon",
        "Epsilon",
        "EPSILON",
        "lambda",
        "Lambda",
        "''",
        '""',
    }
)
EMPTY_SETS = frozenset({"∅", "Ø", "ø", "φ", "Φ", "ϕ", "{}", "{ }", "-", "--"})
END_MARKERS = ("$", "#", "⊥", "⊣", "EOF", "eof")

_YES = keywords("yes y oui o true vrai v si sim ja x 1 * ✓ ✔ -> → ε")
_NO = keywords("no n non false faux nao nein 0 - ✗ ✘")
_SUBSCRIPTED = re.compile(r"([^\W\d_]+)_?(\d+'*)")


class Vocabulary:
    """The symbols of an exercise, and the other ways to write them. ε reads as no symbol at all."""

    def __init__(self, symbols: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.ordered = tuple(dict.fromkeys(symbols))
        self.symbols = frozenset(self.ordered)
        self._aliases = dict.fromkeys(EMPTY_WORDS, "") | dict(aliases or {})
        for symbol in self.ordered:
            spellings = [f"'{symbol}'", f'"{symbol}"', f"<{symbol}>", f"<{symbol.replace('_', ' ')}>"]
            if parts := _SUBSCRIPTED.fullmatch(symbol):
                spellings += [f"{parts[1]}_{parts[2]}", parts[1] + parts[2]]
            self._aliases |= {spelling: symbol for spelling in spellings if spelling not in self._aliases}
        self._own = {symbol: symbol for symbol in self.ordered}
        self._all = self._aliases | self._own
        self._lengths: dict[str, list[int]] = {}  # of the spellings, by their first character
        for initial, length in sorted({(text[0], len(text)) for text in self._all}, reverse=True):
            self._lengths.setdefault(initial, []).append(length)
        self._letters = frozenset(self.symbols if all(len(symbol) == 1 for symbol in self.symbols) else ())

    def __contains__(self, text: object) -> bool:
        return text in self._all

    def get(self, text: str) -> str | None:
        """The one symbol that this text is; "" for ε."""
        return self._all.get(text, "" if text == "e" else None)

    def split(self, text: Span) -> list[str]:
        words = text.text.split()
        if self.symbols.issuperset(words):
            return words
        if "<" in text.text:
            return [symbol for word in text.find_all(_BRACKETED_WORD) for symbol in self._split_name(word)]
        return [symbol for word in text.words() for symbol in self.split_word(word)]

    def try_split(self, text: Span) -> list[str] | None:
        try:
            return self.split(text)
        except ReadError:
            return None

    def split_word(self, word: Span) -> list[str]:
        """Text with no blank in it. A whole symbol is that symbol; otherwise there must be one reading."""
        text = word.text
        if text in self.symbols:
            return [text]
        if (
            text[:1] in "'\""
            and self._aliases.get(text)
            and (not text[1:-1].isalnum() or text[1:-1] in EMPTY_WORDS)
        ):
            return [self._aliases[text]]  # `'|'`, even where the quote is a symbol too
        if self._letters.issuperset(text):
            return list(text)
        readings = self._readings(text, self._own)
        if not readings:
            whole = self.get(text)
            readings = self._readings(text, self._all) if whole is None else [[whole] if whole else []]
        if not readings:
            raise self._first_unknown(word)
        if len(readings) > 1 and readings[0] != readings[1]:
            first, second = (excerpt(" ".join(reading)) for reading in readings)
            raise word.error("reading.two_readings", first=first, second=second)
        return readings[0]

    def unknown(self, text: Span) -> ReadError:
        def message() -> Message:
            shown = [excerpt(symbol) for symbol in self.ordered[:24]] + ["…"] * (len(self.ordered) > 24)
            return say(
                "reading.unknown_symbol" if shown else "reading.no_symbols",
                text=excerpt(text.text),
                symbols=shown,
                suggestion=suggestion(text.text, self.ordered),
            )

        return ReadError(message, text.at, "unknown_symbol")

    def _split_name(self, word: Span) -> list[str]:
        if " " not in word.text or word.text in self._all:
            return self.split_word(word)
        return [symbol for part in word.words() for symbol in self.split_word(part)]

    def _readings(self, text: str, spellings: Mapping[str, str]) -> list[list[str]]:
        """At most two ways to cut the whole text."""
        size = len(text)
        ways = [0] * size + [1]
        cuts: dict[int, list[int]] = {}
        for start in range(size - 1, -1, -1):
            for length in self._lengths.get(text[start], ()):
                stop = start + length
                if stop <= size and ways[stop] and text[start:stop] in spellings:
                    ways[start] = min(2, ways[start] + ways[stop])
                    cuts.setdefault(start, []).append(stop)
        readings = []
        for choice in (0, -1)[: ways[0]]:
            reading, start = [], 0
            while start < size:
                stop = cuts[start][choice]
                reading.append(spellings[text[start:stop]])
                start = stop
            readings.append([symbol for symbol in reading if symbol])
        return readings

    def _first_unknown(self, word: Span) -> ReadError:
        text = word.text
        reached = {0}
        for start in range(len(text)):
            if start in reached:
                lengths = self._lengths.get(text[start], ())
                reached.update(start + n for n in lengths if text[start : start + n] in self._all)
        start = max(index for index in reached if index < len(text))
        stop = start + 1
        while start and not self._letters and re.fullmatch("[a-z]{2}", text[start - 1 : start + 1]):
            start -= 1
        if not self._letters or text[start] == "\\":  # symbols are words: show the whole of the unknown one
            while stop < len(text) and (text[stop].isalnum() or text[stop] in "_'"):
                stop += 1
        return self.unknown(word.cut(start, stop))


_BRACKETED_WORD = re.compile(r"<\w[\w' -]{0,60}>|[^\s<]*<(?!\w[\w' -]{0,60}>)\S*|[^\s<]+")


def read_truth(text: Span) -> bool:
    """Yes or no, in any of the course's languages or as a tick."""
    word = fold(text.text).rstrip(".")
    if word not in _YES and word not in _NO:
        raise text.error("reading.yes_or_no")
    return word in _YES


def suggestion(typed: str, known: Sequence[str]) -> Message | str:
    """A sentence that offers the nearest known name, if one is near."""
    nearest = nearest_name(typed, known)
    return say("reading.did_you_mean", name=excerpt(nearest)) if nearest else ""


def nearest_name(typed: str, known: Sequence[str]) -> str | None:
    from difflib import get_close_matches  # only errors need it

    lowered = {name.lower(): name for name in reversed(known[:2000]) if len(name) < 60}
    nearest = get_close_matches(typed[:60].lower(), lowered, n=1, cutoff=0.66)
    return lowered[nearest[0]] if nearest else None


def show_word(word: Sequence[str], alphabet: Iterable[str]) -> str:
    """Symbols are set apart only where some are longer than a character."""
    return ("" if all(len(symbol) == 1 for symbol in alphabet) else " ").join(word) or EPSILON
