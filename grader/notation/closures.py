"""Read and write ε-closures: `closure(3, 4) = {0, 3, 4}`, or a table of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from grader.automata.closures import States
from grader.errors import ReadError
from grader.messages import say
from grader.notation.automaton_table import split_row
from grader.notation.intake import Document
from grader.notation.lines import fold, is_prose, lines_of
from grader.notation.mappings import tidied
from grader.notation.span import Span
from grader.notation.state_sets import BRACES, GROUP, SetReader, StateNames, without_inner_commas
from grader.notation.states import is_one_group, unmark
from grader.notation.tables import Layout, layouts

Closures: TypeAlias = dict[States, States]

_TITLE = re.compile(r"clos|clot|ferm|cerrad|clausur|fecho|hulle|abschl|chiusur|^(?:ε|λ|e|eps|cl)\W{0,2}$")
_FUNCTION = r"(?!\d)[\w*^€∈-]{1,30}+(?:(?: - | )(?:closure|fermeture|cl[oô]ture))?+"
_HEAD = re.compile(
    rf"(?:[-•] |\d{{1,3}}[.)] )?(?:{_FUNCTION} ?(?P<of>\((?:[^()]++|\([^()]*+\))*+\)|{GROUP})"
    rf"|(?:[\w-]{{1,30}}+ ){{1,3}}(?:of|de) (?:state |l'état )?(?P<named>{BRACES}|\S+))"
)
_NEXT = re.compile(
    rf"(?:(?<=[}}\]∅])[ \t]*+[,;]?|[,;])[ \t]*+(?={_FUNCTION} ?\([^()]{{0,500}}+\) *+[=:])"
    r"|(?<=[}\]∅])[ \t]*+[,;]?[ \t]*+(?=\w++ ?[=:] ?\{)|; *+(?=\w++ ?[=:])"
)
_WORKING = re.compile(rf"[{{\[∅]|{_FUNCTION} ?[({{]|\w++(?: ?∪|$)")
_SIGN = re.compile(r":=|=>|=|:|-{1,2}>|→|⇒|↦")
_NUMBERING = re.compile(r"\b(?:exerci[cs]e|exo?|question|partie|part|td|tp) ?\d[\w.]*+|^\d+[.)] ", re.I)
_BLANKS = [Layout(split_row, (split_row,))]


def read_closures(document: Document, sets: SetReader, asked: Sequence[States]) -> Closures:
    with tidied(document, _spell, frozenset()) as text:
        reader = _Reader(sets)
        lines = [line.cut(0) for line in lines_of(text)]
        sets.budget.spend(150 * len(lines) + 15 * len(text.text))
        body = [line for line in lines if not reader.is_title(line)]
        if len(asked) == len(body) == 1 and (alone := sets.try_read(body[0])) is not None:
            return {asked[0]: alone}
        if not reader.read_across(lines):
            for line in body:
                reader.read_line(line)
        if not reader.closures:
            raise lines[0].error("closures.not_a_closure")
        return reader.closures


def _spell(closures: Mapping[str, Any]) -> Iterator[str]:
    """`{"3, 4": ["0", "3", "4"]}`, with or without an outer key such as `closure`."""
    inner = next(iter(closures.values()), None)
    for subject, states in (inner if len(closures) == 1 and isinstance(inner, Mapping) else closures).items():
        members = states if isinstance(states, list | tuple | set | frozenset) else [states]
        if not all(
            isinstance(m, str) or (isinstance(m, int) and abs(m) < 10**18) for m in (subject, *members)
        ):
            raise ReadError(say("closures.json_shape"))
        listed = ", ".join(sorted(map(str, members)))
        yield " ".join(f"{subject} = {listed if isinstance(states, str) else f'{{{listed}}}'}".split())


def _cells(line: Span) -> list[Span]:
    """Commas part the members of a set before they part cells."""
    bare = without_inner_commas(line)
    layout = layouts(bare, _BLANKS, "" if '"' in line.text or "{" in line.text else ",")[0]
    return [cell for cell in layout.rows[0](bare) if cell.text]


class _Reader:
    def __init__(self, sets: SetReader) -> None:
        self.sets = sets
        self.closures: Closures = {}
        self.last: list[States] = []  # what a line that starts with `=` goes on about

    def is_title(self, line: Span) -> bool:
        """A title or a header, which does not start with a state and holds no set."""
        cells = _cells(line)
        if not cells:
            return True
        if "{" in line.text or "=" in line.text or self._subject(cells[0]) is not None:
            return False
        if _HEAD.fullmatch(line.split(_SIGN)[0].text) and line.split(_SIGN)[-1].text and ":" in line.text:
            return False
        words = re.findall(r"[\w']+", _NUMBERING.sub("", line.text))
        if any(word[0].isdigit() for word in words) or any(
            self.sets.try_read(Span(w, 0)) for w in words[-1:]
        ):
            return False
        return is_prose(line.text, (), "") or bool(_TITLE.search(fold(cells[-1].text.partition("(")[0])))

    def read_across(self, lines: list[Span]) -> bool:
        """A table of two rows, with the states along the first."""
        if len(lines) < 2:
            return False
        above, below = _cells(lines[-2]), _cells(lines[-1])
        if len(below) < 3 or _SIGN.search(lines[-1].text) or self.sets.try_read(below[0]) is not None:
            return False
        if not _TITLE.search(fold(below[0].text.partition("(")[0])) or len(above) - len(below) not in (0, -1):
            return False
        subjects = [self._subject(cell) for cell in above[1 - len(below) :]]
        if None in subjects or not all(map(self.is_title, lines[:-2])):
            return False
        for subject, cell in zip(subjects, below[1:], strict=True):
            self._give(subject or frozenset(), cell)
        return True

    def read_line(self, line: Span) -> None:
        if line.text.startswith("=") and self.last:
            for subject in self.last:
                self.closures.pop(subject, None)
                self._give(subject, line.split(_SIGN)[-1])
            return
        for part in line.split(_NEXT):
            *heads, value = part.split(_SIGN)
            heads = [head for head in heads if head.text]  # a row may keep its arrow
            if not heads:
                heads, value = self._row(value)
            first = self._subject(heads[0])
            if first is None:
                call = _HEAD.fullmatch(heads[0].text)
                self.sets.read(heads[0].group(call, call.lastgroup or 0) if call else heads[0].cut(0, 0))
                raise part.error("closures.not_a_closure")
            if not all(_WORKING.match(head.text) for head in heads[1:]):
                raise part.error("closures.not_a_closure")
            # In `closure(0) = closure(2) = {…}` both are given; anything else in between is working.
            others = [self._subject(head) for head in heads[1:] if _HEAD.fullmatch(head.text)]
            self.last = [first, *filter(None, others)]
            for subject in self.last:
                self._give(subject, value)

    def _row(self, line: Span) -> tuple[list[Span], Span]:
        cells = _cells(line)
        if len(cells) == 1 and "," in line.text:
            cells = [line.cut(0, line.text.index(",")), line.cut(line.text.index(",") + 1)]
        if len(cells) < 2:
            raise line.error("closures.not_a_closure")
        return cells[:1], cells[1] if len(cells) == 2 else line.cut(
            cells[1].at - line.at, cells[-1].end - line.at
        )

    def _subject(self, head: Span) -> States | None:
        call = _HEAD.fullmatch(head.text)
        if call is None:
            return self.sets.try_read(unmark(head).name) or None
        inner = head.group(call, call.lastgroup or 0)
        if inner.text[0] == "(" and is_one_group(inner.text):
            inner = inner.cut(1, len(inner.text) - 1)
        return self.sets.try_read(inner) or None

    def _give(self, subject: States, value: Span) -> None:
        value = value.cut(0, len(value.text.rstrip(" \t.,;|")))
        if not value.text:
            raise value.error("closures.unfinished")
        states = self._value(value)
        if self.closures.setdefault(subject, states) != states:
            raise value.error("closures.given_twice", of=self.sets.names.quote(subject))

    def _value(self, value: Span) -> States:
        """A union may cite the closures that were given above."""
        states: set[int] = set()
        for term in value.split(re.compile("∪")):
            cited = self._subject(term) if _HEAD.fullmatch(term.text) else None
            if cited and cited not in self.closures:
                raise term.error("closures.unfinished")
            states |= self.closures[cited] if cited else self.sets.read(term)
        return frozenset(states)


def show_closures(closures: Mapping[States, States], names: StateNames) -> str:
    return "".join(
        f"closure({', '.join(names.listed(subject))}) = {names.show(states, ', ')}\n"
        for subject, states in closures.items()
    )
