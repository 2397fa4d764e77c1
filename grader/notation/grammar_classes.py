"""Read and write the classes that a grammar is said to be in, or not."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from grader.errors import ReadError
from grader.messages import say
from grader.notation.lines import fold, is_prose, keywords, lines_of
from grader.notation.span import Span
from grader.notation.word_sides import side_of

_CLASS = re.compile(
    r"(?<![^\W_])(?:(LALR|SLR|CLR)(?: ?\( ?(\d) ?\)|[_-]?(\d))?"
    r"|(LL|LR)(?: ?\( ?(\d) ?\)|[ _-]?(\d)))(?![^\W_])",
    re.I,
)
_REASON = re.compile(r"\b(?:because|since|car|parce|puisqu|à cause|due to)|\((?=[^()]{8})", re.I)
_CLAUSE = re.compile(
    r";|\.(?=\s|$)|\b(?:but|mais|donc|so|hence|thus)\b|,(?= ?(?:in|out|dans|hors) ?:)| (?=(?:out|hors) ?:)",
    re.I,
)
_WORD = re.compile(r"[^\W_]+|[∈∉✓✔✗✘]")
_NEGATIONS = keywords("not non pas ni neither nor n ne isn")
_LINKS = keywords(
    "and et or ou also aussi the this la le cette elle it g grammar grammaire is est a une s c "
    "class classe classes both canonical canonique therefore bien"
)
_NONE = keywords("none aucune aucun rien")


def read_classes(text: Span) -> list[tuple[str, bool, Span]]:
    """`in: slr1` and `out: ll1`, `LL(1): no` a line, or a sentence such as `SLR(1) mais pas LR(0)`."""
    claims: list[tuple[str, bool, Span]] = []
    side: bool | None = None
    for line in lines_of(text, most=200):
        if len(line.text) > 2000:
            raise line.error("classify.not_understood")
        for sentence in line.split(_CLAUSE):
            clause = sentence.split(_REASON)[0]
            names = list(_CLASS.finditer(clause.text))
            if not names:
                side = _heading(clause, side)
                continue
            stops = [*(name.start() for name in names[1:]), len(clause.text)]
            before = clause.cut(0, names[0].start())
            afters = [clause.cut(name.end(), stop) for name, stop in zip(names, stops, strict=True)]
            if ":" in before.text and side_of(before.text) is not None:
                side = side_of(before.text)
            sides = _sides(before, afters, side)
            claims += [
                (_name(name), said, clause.group(name)) for name, said in zip(names, sides, strict=True)
            ]
    if not claims:
        raise ReadError(say("classify.none"), text.at)
    return claims


def _name(match: re.Match[str]) -> str:
    family, *digits = (part for part in match.groups() if part)
    return family.lower().replace("clr", "lr") + (digits[0] if digits else "1")


def _words(text: Span) -> list[str]:
    return [word if word == "∉" else fold(word) for word in _WORD.findall(text.text)]


def _heading(clause: Span, side: bool | None) -> bool | None:
    """A line that names no class opens a list, or is a title."""
    words = [word for word in _words(clause) if word not in _NONE]
    said = side_of(" ".join(words))
    if said is None and words and not is_prose(clause.text, (), ""):
        raise clause.error("classify.not_understood")
    return side if said is None else said


def _sides(before: Span, afters: list[Span], side: bool | None) -> list[bool]:
    """Either each verdict follows its classes, or each phrase holds for the classes that follow it."""
    opening = [word for word in _words(before) if word not in _LINKS and not word.isdigit()]
    if _words(afters[-1]) and not set(_words(afters[-1])) <= _LINKS:
        said, sides = None, []
        for after in reversed(afters):
            words = [word for word in _words(after) if word not in ("and", "et")]
            said = side_of(" ".join(words), is_verdict=True) if words else said
            if said is None or opening:
                raise (before if opening else after).error("classify.not_understood")
            sides.append(said)
        return sides[::-1]
    sides, is_denied = [], False
    for phrase in (before, *afters[:-1]):
        words = [word for word in _words(phrase) if word not in _LINKS and not word.isdigit()]
        if words:
            side = False if _NEGATIONS.issuperset(words) else side_of(" ".join(words))
            if side is None:
                raise phrase.error("classify.not_understood")
        elif {"is", "est"} & set(_words(phrase)):
            side, is_denied = True, False
        elif sides and is_denied and not {"or", "ou"} & set(_words(phrase)):
            raise phrase.error("classify.unclear_negation")  # `not LL(1), SLR(1)` may deny one class or both
        if words:
            is_denied = words[-1] in ("not", "pas", "non") and ":" not in phrase.text
        sides.append(side is not False)
    return sides


def spell_classes(answer: Mapping[str, Any]) -> Iterator[str]:
    """`{"in": ["slr1"], "out": ["ll1"]}`, or `{"ll1": false}`."""
    for key, value in answer.items():
        names = value if isinstance(value, list | tuple) else [value]
        if isinstance(value, bool):
            yield f"{key}: {'yes' if value else 'no'}"
        elif all(isinstance(name, str) for name in names):
            yield f"{key}: {', '.join(names)}"
        else:
            raise ReadError(say("classify.json_shape"))


def show_classes(members: Sequence[str], others: Sequence[str]) -> str:
    return f"in: {', '.join(members)}".rstrip() + "\n" + f"out: {', '.join(others)}".rstrip() + "\n"
