"""Remove what word processors and LaTeX add to a text, and find places in it again as it was typed."""

import re
import unicodedata
from collections.abc import Callable, Set
from types import TracebackType
from typing import TypeAlias

from grader.errors import ReadError
from grader.notation import latex
from grader.notation.span import Span

Rewrite: TypeAlias = Callable[[re.Match[str]], str]

_LOOKALIKES = {
    character: plain
    for plain, characters in {
        "": "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062\u2063\u00ad\u202a\u202c\ufe0e\ufe0f",
        " ": "\u00a0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000",
        "\n": "\r\x0b\x0c\x85\u2028\u2029",
        "'": "’‘′ʹʼ´‛",
        "''": "″",
        '"': "“”„",
        "-": "–−—‐‑‒―─━",
        "*": "∗⋆★✱⁎",
        "|": "∣│┃¦ǀ⏐",
        "ε": "ϵƐɛєЄ",
        "∅": "⌀",
        "Σ": "∑",
        "Δ": "∆",
        "→": "⟶➔➝➞⭢⇾🡪🡒\uf0e0\uf0ae",  # the last two are Word's, from Wingdings and Symbol
        "←": "⟵",
        "⇒": "⟹",
        "·": "⋅∙",
        "<": "⟨〈",
        ">": "⟩〉",
        "::=": "⩴",
        ":=": "≔",
        "^+": "⁺",
    }.items()
    for character in characters
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_UNTIDY = re.compile(
    rf"\r\n|[{''.join(_LOOKALIKES)}]|[{_SUPERSCRIPTS}]+|\w[\u0300-\u036f]{{1,4}}"
    r"|[\u2080-\u2089\uff01-\uff5e\U0001d400-\U0001d7ff\u210eﬁﬂ]"  # subscripts, wide and italic letters
)
_BOLD = re.compile(r"\*\*([^\W\d_]{3}[^*\n]{0,80})\*\*")  # Markdown
_MAYBE_UNTIDY = re.compile(r"[^\t\n -~εé∅→]")  # a quick look, so that plain text skips the real one


class Tidy:
    """`with Tidy(typed, symbols) as text:` gives the tidied text, and places any ReadError raised within.

    The exercise's `symbols` are never rewritten. With `quoting`, as in a regex, a backslash before a sign
    quotes it and does not by itself tell of LaTeX. A `verbatim` text is left as it is.
    """

    __slots__ = ("_passes", "_typed", "text")

    def __init__(
        self,
        typed: str,
        symbols: Set[str] = frozenset(),
        *,
        quoting: bool = False,
        verbatim: bool = False,
        maybe_latex: bool = True,
    ) -> None:
        self._typed = self.text = typed
        self._passes: list[tuple[str, re.Pattern[str], Rewrite]] = []
        if verbatim:
            return
        if _MAYBE_UNTIDY.search(typed):
            kept = {character for symbol in symbols for character in symbol}
            self._apply(_UNTIDY, lambda match: match[0] if match[0] in kept else _plain(match[0]))
        if "**" in self.text and not quoting and "**" not in symbols:
            self._apply(_BOLD, lambda match: match[1])
        if maybe_latex and ("\\" in self.text or "$" in self.text or "{" in self.text):
            for pattern, rewrite in latex.passes(self.text, symbols, quoting=quoting):
                self._apply(pattern, rewrite)

    def _apply(self, pattern: re.Pattern[str], rewrite: Rewrite) -> None:
        self._passes.append((self.text, pattern, rewrite))
        self.text = pattern.sub(rewrite, self.text)

    def __enter__(self) -> Span:
        return Span(self.text, 0)

    def __exit__(self, _: object, error: BaseException | None, __: TracebackType | None) -> None:
        if isinstance(error, ReadError) and error.at is not None and error.line is None:
            error.placed(*self.locate(error.at))

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column as typed. The passes are replayed, so only an error pays for this."""
        for before, pattern, rewrite in reversed(self._passes):
            growth = 0
            for match in pattern.finditer(before):
                start, length = match.start() + growth, len(rewrite(match))
                if offset < start + length:
                    offset = min(offset, start)
                    break
                growth += length - len(match[0])
            offset -= growth
        return place(self._typed, offset)


def place(text: str, offset: int) -> tuple[int, int]:
    """The line and column, from 1, of an offset."""
    lines = re.split(r"\r\n|\r|\n", text[:offset].removeprefix("\ufeff"))
    return len(lines), len(lines[-1]) + 1


def _plain(typed: str) -> str:
    if typed == "\r\n":
        return "\n"
    if typed in _LOOKALIKES:
        return _LOOKALIKES[typed]
    plain = unicodedata.normalize("NFKC", typed)
    return f"^{{{plain}}}" if typed[0] in _SUPERSCRIPTS else _LOOKALIKES.get(plain, plain)
