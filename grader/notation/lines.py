"""The lines of an answer, and which of them are no part of it."""

import re
import unicodedata
from collections.abc import Container

from grader import limits
from grader.errors import ReadError
from grader.limits import LimitExceeded
from grader.messages import say
from grader.notation.span import Span

ARROW = r"(?:-{1,3}>|→|::=)"

_DECORATION = re.compile(r"```\w*|~~~|sep=.|(?=.*(?:--|==|__|:-|-:|\|-\|))[-=_:+| \t┌┬┐├┼┤└┴┘]{3,}")
_COMMENT = re.compile(r"(#|//|%)(?:#* +[^\W\d_]|[^\W\d_]{3})|/\*.*\*/$")
_PROSE_WORD = re.compile(r"[^\W\d_]{3,}")
_TITLE_WORDS = ("exercice", "exercise", "question", "solution", "reponse", "answer")
_HEADING = re.compile(r"(?:(?:ex|exo|q|td|tp|dm) ?[\d.]+[a-z]?[.:)]?|\d+(?:\.\d+)*[.)]|[a-z]\))[ :]*", re.I)


def lines_of(text: Span, symbols: Container[str] = (), most: int = limits.LINES) -> list[Span]:
    """The lines that are neither blank, nor rules, nor comments. Blanks around them are kept."""
    lines = []
    at = text.at
    for line in text.text.split("\n"):
        bare = line.strip()
        if bare and not (bare[0] in "`~s-=_:+|┌├└#/%" and _is_aside(bare, symbols)):
            lines.append(Span(line, at))
            if len(lines) > most:
                raise LimitExceeded("lines", most)
        at += len(line) + 1
    if not lines:
        raise ReadError(say("reading.empty"), text.at)
    return lines


def _is_aside(line: str, symbols: Container[str]) -> bool:
    comment = _COMMENT.match(line)
    if comment:
        # `# E T | id # | …` is a row of a trace, whose stack begins with the end marker.
        return comment[1] not in symbols or (
            is_prose(line.lstrip("#/% "), symbols) and "#" not in line.lstrip("#")
        )
    return len(line) < 2000 and _DECORATION.fullmatch(line) is not None and not set(line.split()) & {"-", "="}


def is_prose(line: str, symbols: Container[str], signs: str = "=→{}|>") -> bool:
    """Whether a line is a title or a remark: it has a real word, and none of the `signs` of an answer."""
    line = line.strip(" \t,;|")
    if not line or _HEADING.fullmatch(line):
        return not line or line not in symbols
    if any(sign in line for sign in signs):
        return False
    # `abc` over {a, b} is a slip, not a word.
    return any(
        word not in symbols
        and (sum(letter not in symbols for letter in word) > 1 or fold(word) in _TITLE_WORDS)
        for word in _PROSE_WORD.findall(line)
    )


def keywords(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


def fold(text: str) -> str:
    """A keyword without its case and accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c))
