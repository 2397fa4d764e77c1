"""States as they are written: their names, their marks, and lists of them."""

import re
from typing import NamedTuple

from grader.notation.span import Span
from grader.notation.symbols import EMPTY_SETS

MARK = r"(?:<-+>|↔|-{1,3}>|=>|→|⇒|▶|►|>|<-+|←|\*)"
MARKS = re.compile(rf"(?:{MARK}[ ,]?){{1,4}}")

_MARKED = re.compile(rf"((?:{MARK} {{0,9}}){{0,3}})(.*?)((?: {{0,9}}{MARK}){{0,3}})", re.DOTALL)
_SUBSCRIPT = re.compile(r"(?<![\w])([^\W\d_])_(?=\d+(?!\w))")
_MEMBER = re.compile(r"(?:\{[^{}]*\}|\([^()]*\)|\[[^\[\]]*\]|[^\s,;|∪{}])+|[{}]")
_NO_STATE = EMPTY_SETS | {"", "/", "_", "[]"}


class Marked(NamedTuple):
    name: Span
    start: bool = False
    accepting: bool = False
    arrow_after: bool = False  # `3 →` leaves an accepting state, unless nothing else marks a start


def unmark(cell: Span) -> Marked:
    if cell.text.isalnum():
        return Marked(cell)
    match = _MARKED.fullmatch(cell.text) if len(cell.text) < 5000 else None
    if match is None:
        return Marked(cell)
    name, before, after = cell.group(match, 2), match[1], match[3]
    if name.text.startswith("<") and after == ">":  # <p,q> is a name
        return Marked(cell.cut(match.start(2)), *read_marks(before))
    enters, leaves = read_marks(before)
    arrow, star = read_marks(after)
    both = "↔" in after or "<->" in after
    return Marked(name, enters or both, leaves or star, arrow and not both)


def read_marks(marks: str) -> tuple[bool, bool]:
    """Whether they mark a start state, and an accepting one."""
    return any(sign in marks for sign in ">→⇒▶►↔"), any(sign in marks for sign in "*<←↔")


def identity(name: str) -> str:
    """What stays the same when a name is written again: `q_0` is `q0`, and `{1, 0}` is `{0,1}`."""
    if name.isalnum():
        return "{}" if name in EMPTY_SETS else name
    name = _SUBSCRIPT.sub(r"\1", name)
    if name in EMPTY_SETS and "-" not in name:
        return "{}"
    if name[:1] + name[-1:] in ("{}", "[]") or ("," in name and name[0] not in "(<"):
        inner = name[1:-1] if name[0] in "{[" else name
        return "{" + ",".join(sorted(set(_MEMBER.findall(inner)))) + "}"
    return "".join(name.split())


def state_list(cell: Span) -> list[Span]:
    """The names in `{0, 1}`, `0,1` or `0 1`; none in `-` or `∅`."""
    text = cell.text
    if text in _NO_STATE:
        return []
    if text[0] in "{[" and is_one_group(text):
        cell = cell.cut(1, len(text) - 1)
    return cell.find_all(_MEMBER)


def is_one_group(text: str) -> bool:
    """Whether the text is in brackets, the first of which is closed by the last."""
    if text[:1] + text[-1:] not in ("{}", "[]", "()", "<>"):
        return False
    depth = 0
    for character in text[:-1]:
        depth += (character == text[0]) - (character == text[-1])
        if not depth:
            return False
    return True
