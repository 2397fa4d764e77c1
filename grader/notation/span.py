"""Pieces of text that remember where they stand, so that an error can point at them."""

import re
from typing import NamedTuple

from grader.errors import ReadError
from grader.messages import Argument, say


class Span(NamedTuple):
    text: str
    at: int

    @property
    def end(self) -> int:
        return self.at + len(self.text)

    def cut(self, start: int, stop: int | None = None) -> "Span":
        """A slice, without the blanks around it."""
        part = self.text[start:stop]
        bare = part.lstrip()
        return Span(bare.rstrip(), self.at + start + len(part) - len(bare))

    def group(self, match: re.Match[str], name: int | str = 0) -> "Span":
        return self.cut(*match.span(name))

    def find_all(self, pattern: re.Pattern[str]) -> list["Span"]:
        at = self.at
        return [Span(match[0], at + match.start()) for match in pattern.finditer(self.text)]

    def split(self, separator: re.Pattern[str]) -> list["Span"]:
        parts, start = [], 0
        for match in separator.finditer(self.text):
            parts.append(self.cut(start, match.start()))
            start = match.end()
        return [*parts, self.cut(start)]

    def words(self) -> list["Span"]:
        return self.find_all(_WORD)

    def error(self, key: str, /, **arguments: Argument) -> ReadError:
        """An error at this text, which the message may quote as `{text}`."""
        return ReadError(say(key, text=excerpt(self.text), **arguments), self.at)


_WORD = re.compile(r"\S+")


def excerpt(text: str, most: int = 60) -> str:
    """Someone's text, fit to quote in a message."""
    text = text if len(text) <= most else text[: most - 1] + "…"
    return "".join(" " if c.isspace() else c if c.isprintable() else f"U+{ord(c):04X}" for c in text)
