"""The names that an answer gives to sets of states, as in `A = {0,1}`, wherever it gives them."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from grader import limits
from grader.automata.closures import States
from grader.notation.automaton_lines import read_declarations, role_of
from grader.notation.automaton_table import is_title
from grader.notation.lines import lines_of
from grader.notation.span import Span
from grader.notation.state_sets import BRACES, GROUP, SQUARE, SetReader
from grader.notation.states import MARK, MARKS, identity
from grader.notation.symbols import Vocabulary

NAME = r"\w[\w']{0,30}+"
_BARE = r"[\w'∅]++(?:, ?[\w']++(?! *[=:(]))*+"
_WORKING = r"(?:[^\s=(]{1,20} ?\([^=\t]{0,200}\) *= *)?"  # `A = closure(0) = {0,1}`
_NAME_FIRST = re.compile(
    rf"(?<![\w'])(?P<name>{NAME})(?: *+:?= *+{_WORKING}| *+(?::|→|->) *+(?=[{{\[∅]))(?P<set>{GROUP}|{_BARE})"
)
_SET_FIRST = re.compile(
    rf"(?<![\w',])(?P<set>{BRACES}|{SQUARE}|(?<!, )(?<![{{(\[]){_BARE}) *+= *+(?P<name>{NAME})(?![\w'(-])"
)
SIDE_BY_SIDE = re.compile(rf"[\s|]*+(?P<name>{NAME})[\s|;,]++(?P<set>{BRACES}|{SQUARE})[\s|;,]*+")
_KEY = re.compile(r"[^\W\d][\w'() ]*$")
_FILLER = re.compile(r"(?:[\s,;.|•\"()-]|\b(?:et|and|avec|with|où|where|soit|let)\b)*+", re.I)
_MARKS_BEFORE = re.compile(rf"(?:{MARK} ?){{1,2}}$")
_FIRST_CELL = re.compile(rf"[\s|\"]*+(?:{MARK}[\s|]*+){{0,2}}({GROUP}|[\w']+)")
_WORD = re.compile(r"[\w']+")


class _Definition(NamedTuple):
    whole: Span
    name: Span
    states: States


def lists_symbols(line: Span, vocabulary: Vocabulary) -> bool:
    """Whether a line could be the header of a transition table."""
    return vocabulary.symbols <= {*re.split(r"[\s|,;\"'*]+", line.text), *line.text.split()}


def cutting_cost(text: Span) -> int:
    """A line may be cut in several ways before one fits, which tells on a very long one."""
    return len(text.text) + 40 * max(map(len, text.text.split("\n")))


def first_cell(line: Span) -> Span:
    match = _FIRST_CELL.match(line.text)
    return line.group(match, 1) if match else line.cut(0, 0)


def overwritten(text: Span, changes: list[tuple[Span, str]]) -> Span:
    """Put shorter texts in place of some parts, padded so that every offset stays true."""
    pieces, done = [], 0
    for part, new in sorted(changes, key=lambda change: change[0].at):
        pieces += [text.text[done : part.at - text.at], new.ljust(len(part.text))]
        done = part.end - text.at
    return Span("".join([*pieces, text.text[done:]]), text.at)


class Legend:
    def __init__(self, sets: SetReader, vocabulary: Vocabulary) -> None:
        self.sets = sets
        self.vocabulary = vocabulary
        self.named: dict[str, States] = {}
        self.marks: list[Span] = []  # `->A`, from `->A = {0}`

    def define(self, name: Span, states: States) -> None:
        known = self.named.setdefault(identity(name.text), states)
        if known != states:
            quote = self.sets.names.quote
            raise name.error("subsets.named_twice", first=quote(known), second=quote(states))

    def get(self, name: str) -> States | None:
        return self.named.get(identity(name)) if self.named and name[:1].isalnum() else None

    def take_from(self, text: Span) -> Span:
        """Learn the names. Give the text with legends blanked out and other definitions cut to names."""
        lines = lines_of(text, self.vocabulary.symbols, limits.AUTOMATON_LINES)
        self.sets.budget.spend(100 * len(lines) + cutting_cost(text))
        found = self._without_declarations(lines, [self._definitions(line) for line in lines])
        apart = [bool(given) and _is_only(given, line) for line, given in zip(lines, found, strict=True)]
        heads = [first_cell(line) for line, is_apart in zip(lines, apart, strict=True) if not is_apart]
        if not any(found) and not any(SIDE_BY_SIDE.fullmatch(line.text) for line in lines):
            return text
        row_names = [head.text for head in heads]
        counts = Counter(row_names)
        has_row = {*row_names, *map(self.sets.try_read, heads)}
        changes: list[tuple[Span, str]] = []
        in_table = False
        for line, given, is_apart in zip(lines, found, apart, strict=True):
            if (
                not given
                and (pair := self._side_by_side(line))
                and (not in_table or counts[pair.name.text] > 1)
            ):
                given, is_apart = [pair], True
            elif is_apart and in_table and has_row.isdisjoint((given[0].name.text, given[0].states)):
                # Every cell of a row may be a definition.
                is_apart = len(given) != len(self.vocabulary.ordered) + 1 and "\t" not in line.text
                has_row.add(None if is_apart else given[0].name.text)
            for whole, name, states in given:
                self.define(name, states)
                if not is_apart:
                    changes.append((whole, name.text))
                elif marks := _marks_before(whole, line):
                    self.marks.append(Span(marks + name.text, whole.at))
            if is_apart:
                changes.append((line, ""))
            in_table = in_table or (not given and lists_symbols(line, self.vocabulary))
        return overwritten(text, changes)

    def _side_by_side(self, line: Span) -> _Definition | None:
        match = SIDE_BY_SIDE.fullmatch(line.text)
        if not match or role_of(match["name"] * (len(match["name"]) > 2)) or len(self.vocabulary.ordered) < 2:
            return None
        states = self.sets.try_read(line.group(match, "set"))
        return None if states is None else _Definition(line, line.group(match, "name"), states)

    def _definitions(self, line: Span) -> list[_Definition]:
        found = list(self._matches(_NAME_FIRST, line))
        if "=" in line.text:
            found += self._matches(_SET_FIRST, overwritten(line, [(given.whole, "") for given in found]))
        return sorted(found, key=lambda given: given.whole.at)

    def _matches(self, pattern: re.Pattern[str], line: Span) -> Iterator[_Definition]:
        is_lone = line.text.count("=") < 2
        for match in pattern.finditer(line.text):
            self.sets.budget.spend(200)
            name, written = line.group(match, "name"), line.group(match, "set")
            before = line.text[max(0, match.start() - 60) : match.start()]
            if pattern is _NAME_FIRST:
                key = _KEY.search(before + name.text)
                is_move = before.rstrip().endswith(",") and (
                    written.text[0].isalnum() or (is_lone and name.text in self.vocabulary)
                )
                is_arrow = line.cut(match.end("name"), match.start("set")).text in ("→", "->")
                if is_arrow and (name.text in self.vocabulary or line.text[match.end() :].strip(" .,;")):
                    continue
                if is_move or (key and role_of(f"{key[0]} ")):
                    continue
            if (states := self.sets.try_read(written)) is not None:
                yield _Definition(line.group(match), name, states)

    @staticmethod
    def _without_declarations(lines: list[Span], found: list[list[_Definition]]) -> list[list[_Definition]]:
        """`F = {2}` names a set if F is used as a state or follows E; if not, it lists accepting states."""
        names = Counter(given.name.text for line in found for given in line)
        if not any(map(role_of, names)):
            return found
        uses = Counter(word for line in lines for word in _WORD.findall(line.text))

        def is_name(name: str) -> bool:
            neighbours = (name[:-1] + chr(ord(name[-1]) + step) for step in (-1, 1))
            is_used = uses[name] > names[name]
            return (
                not role_of(name) or is_used or any(other in names and other != "F" for other in neighbours)
            )

        return [
            [one for one in given if is_name(one.name.text)]
            if given and (_is_only(given, line) or len(read_declarations(line.cut(0))) > 1)
            else given
            for line, given in zip(lines, found, strict=True)
        ]


def _marks_before(definition: Span, line: Span) -> str:
    end = definition.at - line.at
    marks = _MARKS_BEFORE.search(line.text[max(0, end - 12) : end])
    return marks[0] if marks else ""


def _is_only(definitions: list[_Definition], line: Span) -> bool:
    """Whether the line holds nothing else but marks and a title."""
    if not definitions:
        return False
    marked = [
        Span(marks + given.whole.text, given.whole.at - len(marks))
        for given in definitions
        for marks in [_marks_before(given.whole, line)]
    ]
    rest = overwritten(line, [(part, "") for part in marked]).text
    title, after = rest[: marked[0].at - line.at], rest[marked[0].at - line.at :]
    is_titled = title.rstrip().endswith(":") and is_title(Span(title, 0))
    if "-" in after.split() or MARKS.search(after):  # a cell with no move
        return False
    return bool(_FILLER.fullmatch(after) and (is_titled or _FILLER.fullmatch(title)))
