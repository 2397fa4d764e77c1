"""The lines of an automaton that stand alone: declarations (`start: q0`) and moves (`q0 -a-> q1`)."""

import re
from typing import Literal, NamedTuple, TypeAlias

from grader.notation.lines import fold
from grader.notation.span import Span
from grader.notation.states import MARK, unmark

Role: TypeAlias = Literal["start", "accepting", "states", "alphabet"]

_ROLE_WORDS: dict[Role, re.Pattern[str]] = {
    "start": re.compile(r"\b(?:start\w*|init\w*|inicia\w*|depart|entree|anfang\w*)\b"),
    "accepting": re.compile(
        r"\b(?:fin(?:al\w*|aux|ais)|ac+ep\w*|aceit\w*|termina(?:l|ls|ux)|sortie|endzust\w*)\b"
    ),
    "alphabet": re.compile(r"\b(?:alphabet|alfabeto|sigma|symbole?s)\b"),
    "states": re.compile(r"\b(?:states|etats|estados|zustande)\b"),
}
_ROLE_LETTERS: dict[str, Role] = {
    **dict.fromkeys(("e0", "q0", "s0", "z0", "Q0", "E0", "S0", "I", "i", "s", "qi"), "start"),
    **dict.fromkeys(("F", "T", "Qf", "QF", "qf"), "accepting"),
    **dict.fromkeys(("Q", "E"), "states"),
    **dict.fromkeys(("Σ", "X", "V"), "alphabet"),
}
_KEY = r"[^\W\d][\w'()]{0,20}(?: [^\W\d][\w'()]{0,20}){0,4}"
_DECLARATION = re.compile(rf"(?:^|[,;.]|\t| (?:et|and|und|y|e) |(?<=\}}) |  )\s{{0,9}}({_KEY}) {{0,20}}[:=]")
_BARE_DECLARATION = re.compile(r"(start|initial|final|accept|accepting)\s+(?=\S)(?!.*\t)", re.I)
_THE, _STATES, _IS = r"(?:l'|les? |the |an? |un |des )?", r"(?:[eé]tats?|states?)", "(?:est|sont|is|are)"
_SENTENCES = tuple(
    re.compile(pattern, re.I)
    for pattern in (
        rf"{_THE}(?P<role>{_STATES} (?:d')?\w+|\w+ {_STATES})(?: {_IS})? (?P<value>.+)",
        rf"(?:{_THE}{_STATES} )?(?P<value>.+) {_IS} {_THE}(?P<role>(?:{_STATES} )?\w+(?: {_STATES})?)",
    )
)
_NEXT_SENTENCE = re.compile(rf"(?:,? et|,? and|[,;.]) (?={_THE}(?:{_STATES} |\w+ {_STATES} ))", re.I)
_STATE = r"(?:\{[^{}]{0,500}\}|\([^()]{0,500}\)|\[[^\[\]]{0,500}\]|[\w'∅.]{1,200})"
_MARKED = rf"(?:{MARK} ?){{0,2}}{_STATE}\*?"
_TO = r"(?:-{1,3}>|→|=>|=|:)"
_MOVES = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?:[^\W\d]{{1,10}} ?)?[(\[] ?(?P<source>{_MARKED}) ?[,;](?P<label>.{{1,200}}?)[)\]]"
        rf" *{_TO}(?P<targets>.*)",
        rf"(?P<source>{_MARKED}) *-{{1,3}}(?P<label>[^>→].{{0,200}}?) ?(?:-{{1,3}}>|-?→)(?P<targets>.+)",
        rf"(?P<source>{_MARKED}) *(?:-{{1,3}}>|→) *(?P<targets>{_MARKED})"
        r" *(?::|\bon\b|\bsur\b|\bpar\b)(?P<label>.+)",
        rf"(?P<source>{_MARKED}) *,(?P<label>.{{1,200}}?)(?:-{{1,3}}>|→|=>| = )(?P<targets>.+)",
        rf"\( ?(?P<source>{_STATE}) ?, ?(?P<label>\S{{1,200}}?) ?, ?(?P<targets>{_STATE}) ?\)",
    )
)
_MAYBE_MOVE = re.compile(r"[\w)}\]'∅*].*[>→=:]|^\(")
_NEXT_MOVE = re.compile(
    rf"(?:[;,]|\t|(?<! )  ) *+(?=[δΔ] ?\()|; *(?={_STATE} ?(?:-|,))|(?<=\)) ?[,;] *(?=\()"
)


class Declaration(NamedTuple):
    role: Role
    value: Span


class Move(NamedTuple):
    source: Span
    label: Span
    targets: Span


def role_of(key: str) -> Role | None:
    last = key.replace("_", "").rsplit(" ", 1)[-1]
    folded = fold(key).replace("_", " ")
    if re.search(r"\b(?:non|not)\b", folded):
        return None
    return next(
        (role for role, words in _ROLE_WORDS.items() if words.search(folded)), _ROLE_LETTERS.get(last)
    )


def mentions_role(line: str) -> bool:
    """Such a line may be telling which states start or accept, so it is never taken for a title."""
    folded = fold(line)
    return bool(re.search(r"\b(?:state|etat|estado|zustand|(?:est|sont|is|are)\b)", folded)) and any(
        _ROLE_WORDS[role].search(folded) for role in ("start", "accepting")
    )


def read_declarations(line: Span) -> list[Declaration]:
    """`e0 = 0 et T = {3}`, `final: q1, q2`; none if the line is something else."""
    if ":" not in line.text and "=" not in line.text:
        return _read_sentences(line)
    heads = [(role, head) for head in _DECLARATION.finditer(line.text) if (role := role_of(head[1]))]
    if not heads or heads[0][1].start():
        return []
    stops = [head.start() for _, head in heads[1:]] + [len(line.text.rstrip(" \t.,;"))]
    values = [line.cut(head.end(), stop) for (_, head), stop in zip(heads, stops, strict=True)]
    return [Declaration(role, _after_label(value)) for (role, _), value in zip(heads, values, strict=True)]


def _read_sentences(line: Span) -> list[Declaration]:
    """`état initial 0`, `the final states are 1 and 2`, `3 est final`; two may share a line."""
    found = []
    for part in line.split(_NEXT_SENTENCE) if len(line.text) < 500 else ():
        match = next((match for form in _SENTENCES if (match := form.fullmatch(part.text.rstrip(".")))), None)
        role = role_of(match["role"]) if match else None
        if match is None or role not in ("start", "accepting"):
            return []
        found.append(Declaration(role, part.group(match, "value")))
    return found


def is_signature(line: Span) -> bool:
    """`A = (Q, Σ, δ, q0, F)`, which names the parts and gives none."""
    return (
        re.fullmatch(r"(?:\w+ )?\w{1,3} ?= ?[(<](?:\w{1,5}, ?){4}[FT]\w?[)>](?: \w+)? ?[:.]?", line.text)
        is not None
    )


def read_bare_declarations(line: Span) -> list[Declaration]:
    """`start q0`, which inside a table is the row of a state named start."""
    bare = _BARE_DECLARATION.match(line.text)
    role = role_of(bare[1]) if bare else None
    return [Declaration(role, line.cut(bare.end()))] if bare and role else []


def _after_label(value: Span) -> Span:
    """In `final states: F = {3}`, the set; in a spreadsheet, the next cell."""
    label = re.match(r"[,;\s]*(?:\w{1,3} ?=(?!>))?", value.text)
    value = value.cut(label.end() if label else 0)
    return value.cut(1, len(value.text) - 1) if value.text[:1] == value.text[-1:] == '"' else value


def read_moves(line: Span) -> list[Move]:
    """The moves on a line; none if it is something else."""
    if not _MAYBE_MOVE.search(line.text[:1000]):
        return []
    moves = []
    for part in line.cut(0, len(line.text.rstrip(" ,;."))).split(_NEXT_MOVE):
        match = next((match for pattern in _MOVES if (match := pattern.fullmatch(part.text))), None)
        # A row of a table, with a mark in its last cell, can look like a move.
        if match is None or re.search(r"\S[,;]$|\S\t+\S|^\w+\t$", match["label"]):
            return []
        moves.append(Move(*(part.group(match, name) for name in ("source", "label", "targets"))))
    return moves


def read_triple(line: Span) -> Move | None:
    """`q0 a q1`, which only a text with no table can mean as a move."""
    words = line.find_all(re.compile(r"[^\s,;|]+"))
    return Move(*words) if len(words) == 3 else None


def is_lone_mark(line: Span) -> bool:
    """`→ q0` or `* q3`, on a line of its own."""
    marked = unmark(line)
    return marked.name.at > line.at and re.fullmatch(_STATE, marked.name.text) is not None
