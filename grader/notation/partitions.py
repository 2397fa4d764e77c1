"""Read and write classes of states, `{0} {1, 3}`, alone or beside the automaton made of them."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence, Set
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from grader import limits
from grader.errors import ReadError
from grader.notation.automaton_lines import role_of
from grader.notation.automaton_table import is_title
from grader.notation.legend import SIDE_BY_SIDE, first_cell, lists_symbols, overwritten
from grader.notation.lines import fold, is_prose, lines_of
from grader.notation.span import Span, excerpt
from grader.notation.state_sets import BRACES, GROUP, SetReader, StateNames, is_dead_name
from grader.notation.states import MARK, identity, is_one_group
from grader.notation.symbols import Vocabulary

Partition: TypeAlias = list[list[int]]  # the state after the last is the dead state that was added

_LABEL = re.compile(
    r"[^{}\[\]=:]{0,80}+(?::=|[=:])\s*+|[≡~≈∼πΠ]_?\d{0,4}\s++|\d{1,3}[.)]\s++(?=[{\[])"
    r"|[\w' ]{0,40}?[Cc]lasses[\w' ]{0,40}+(?=\{)"
)
_NAMED_CLASS = re.compile(rf"[\s,;|]*+(?:(?:et|and) )?(?:(\w[\w']{{0,30}}+) ?[=:] ?)?({GROUP})")
_REMARK = re.compile(r"[\s,;|.#]*+(?:\(?[^\W\d_]{2}[^{}\[\]\d]*+|= ?\S{1,6})?")
_SAME_AS = re.compile(r"[^\s{}=]{1,6} ?= ?[^\s{}=,]{1,6}(?:[ ,:]++\(?[^\W\d_]{2}[^{}=]*+)?")
_EQUIVALENT = re.compile(r"[≡~≈∼]")
_ABOUT_CLASSES = re.compile(r"class|partition|equiv|group|bloc|round|etape|tour|iter|step")
_SET_ASIDE = re.compile(r"unreach|inaccess|non access|not reach|inatteign")
_STARTS_WITH_SET = re.compile(rf"[\s|\"]*+(?:(?:{MARK}[\s|]*+){{1,2}}|(?:start|initial)[^:=]*+[:=] ?){GROUP}")
_NESTED = re.compile(rf"\{{(?:[^{{}}]++|{BRACES})*+\}}|\[\s*+\[.*\]")
_HEADING = re.compile(r"\S{1,6} ?:")
_WORD = re.compile(r"[\w']+")


class _Line(NamedTuple):
    line: Span
    label: str
    classes: list[Span]


class ClassReader:
    """`required` are the states that must be in a class. A partial automaton may be given one new state."""

    def __init__(self, sets: SetReader, required: Set[int], *, is_partial: bool) -> None:
        self.sets = sets
        self.required = required
        self.is_partial = is_partial
        self.added: Span | None = None  # the name of the new state

    def read(self, text: Span) -> list[Partition]:
        """The successive partitions of a text that holds nothing else."""
        lines = [line.cut(0) for line in lines_of(text)]
        self.sets.budget.spend(200 * len(lines) + 20 * len(text.text))
        found = []
        chains = []
        for line in lines:
            if written := self._line(line):
                found.append(written)
            elif chain := self._chains(line):
                chains.append(_Line(line, "", chain))
            elif written := self._bare_line(line):
                found.append(written)
            elif not (_is_aside(line) or is_prose(line.text, (), "={}[]|") or _HEADING.fullmatch(line.text)):
                raise line.error("classes.not_classes")
        if not found and not chains:
            raise lines[0].error("classes.not_classes")
        if found and chains:
            raise chains[0].line.error("classes.not_classes")
        rounds = self._rounds(found or chains)
        if len(found) == len(rounds[-1] if rounds else ()) == 1 and len(rounds[-1][0]) > 1:
            only = found[0].classes[0]
            if not is_one_group(only.text):
                names = self.sets.names
                whole, each = (
                    excerpt(show_partition(p, names)) for p in (rounds[-1], [[s] for s in rounds[-1][0]])
                )
                raise only.error("reading.two_readings", first=whole, second=each)
        if chains:  # a state that is said to be equivalent to none is alone
            rounds[-1] += [[state] for state in sorted(self.required - {s for c in rounds[-1] for s in c})]
        return rounds

    def take_from(self, text: Span, vocabulary: Vocabulary) -> tuple[list[Partition], Span]:
        """The partitions in a text that may hold an automaton too, and the text with them blanked out."""
        lines = lines_of(text, vocabulary.symbols, limits.AUTOMATON_LINES)
        self.sets.budget.spend(200 * len(lines) + 6 * len(text.text))
        written = [
            self._line(line) or self._titled_line(line, above)
            for above, line in pairwise([text.cut(0, 0), *lines])
        ]
        others = [line for line, classes in zip(lines, written, strict=True) if not classes]
        used = Counter(word for line in others for word in _WORD.findall(line.text))
        is_named_by_sets = any(_STARTS_WITH_SET.match(line.text) for line in lines)
        heads = {self._head(first_cell(line)) for line in others}
        has_automaton = not all(is_title(line) or _is_aside(line) for line in others)
        found: list[_Line] = []
        blanked = [line for line in others if _is_aside(line, used)]
        in_table = False
        for line, classes in zip(lines, written, strict=True):
            if classes is None:
                is_about_classes = _ABOUT_CLASSES.search(fold(line.text)) and line.text.rstrip().endswith(":")
                in_table = (in_table and not is_about_classes) or lists_symbols(line, vocabulary)
                blanked += [line] * bool(is_about_classes and line not in blanked[-1:])
                continue
            head = self._head(classes.classes[0])
            is_full = len(classes.classes) == len(vocabulary.ordered) + 1 or "\t" in line.text
            if in_table and is_named_by_sets and is_full and not classes.label and head not in heads:
                heads.add(head)
            elif not ((has_automaton or in_table) and _declares(classes, used)) or (
                found and _is_next(found[-1], classes)
            ):
                found.append(classes)
        blanked = list(dict.fromkeys([*blanked, *(classes.line for classes in found)]))
        return self._rounds(found), overwritten(text, [(line, "") for line in blanked])

    def _head(self, cell: Span) -> Hashable:
        return self.sets.try_read(cell) or identity(cell.text)

    def _line(self, line: Span) -> _Line | None:
        """Classes in brackets, after any labels and before any remark."""
        rest, label = line.cut(0), ""
        if rest.text[:2] in ("- ", "• "):
            rest = rest.cut(2)
        for _ in range(3):
            if match := _LABEL.match(rest.text):
                label, rest = label or match[0].rstrip(" \t:="), rest.cut(match.end())
        if ("(" in label and "," in label) or re.search("->|→", label):
            return None  # a move
        outer = _NESTED.match(rest.text)
        if outer and self._holds_classes(rest.group(outer)) and _REMARK.fullmatch(rest.text, outer.end()):
            rest = rest.cut(1, outer.end() - 1)
        classes: list[Span] = []
        done = 0
        while match := _NAMED_CLASS.match(rest.text, done):
            if classes and match[2][0] == "(" != classes[0].text[0]:
                break
            classes.append(rest.group(match, 2))
            done = match.end()
        remark = rest.text[done:]
        if len(classes) == 1 and _SET_ASIDE.search(fold(label + remark)):
            return None
        if _SET_ASIDE.search(fold(remark)) and "{" not in remark:
            remark = ""
        if not classes or not _REMARK.fullmatch(remark) or (len(classes) == 1 and role_of(f"{remark} ")):
            return None
        if any(self.sets.names.find(word) is not None for word in _WORD.findall(remark) if "=" not in remark):
            return None
        return _Line(line, label, classes)

    def _holds_classes(self, outer: Span) -> bool:
        words = self.sets.words(outer)
        return bool(words) and all(
            is_one_group(w.text) and self.sets.names.find(w.text) is None for w in words
        )

    def _bare_line(self, line: Span) -> _Line | None:
        """`0 | 1, 3`, `0; 1 3`, or one class to a line."""
        if (pair := SIDE_BY_SIDE.fullmatch(line.text)) and self.sets.names.find(pair["name"]) is None:
            return None if _is_aside(line) else _Line(line, pair["name"], [line.group(pair, "set")])
        label = _LABEL.match(line.text)
        rest = line.cut(label.end() if label else 0)
        classes = [part for part in rest.split(re.compile(r"[|;/\t]")) if part.text]
        if len(classes) == 1 and "," in rest.text and ", " not in rest.text:
            classes = rest.words()
        if len(classes) == 1 and any(self._is_run(word) for word in self.sets.words(classes[0])):
            classes = self.sets.words(classes[0])  # `AC, B, D`
        words = [word.text for part in classes for word in self.sets.words(part)]
        strangers = [word for word in words if self.sets.try_read(Span(word, 0)) is None]
        if len(strangers) > 1 or len(strangers) == len(words) or _SET_ASIDE.search(fold(line.text)):
            return None
        if strangers and is_prose(strangers[0], ()) and not is_dead_name(strangers[0]):
            return None
        return _Line(line, label[0] if label else "", classes)

    def _is_run(self, word: Span) -> bool:
        return len(self.sets.try_read(word) or ()) > 1

    def _titled_line(self, line: Span, above: Span) -> _Line | None:
        """Beside an automaton, classes with no brackets need a label that says what they are."""
        label = _LABEL.match(line.text)
        title = label[0] if label else above.text if above.text.rstrip().endswith(":") else ""
        return self._bare_line(line) if _ABOUT_CLASSES.search(fold(title)) else None

    def _chains(self, line: Span) -> list[Span]:
        """`1 ≡ 3 ≡ 4, 2 ≡ 5`."""
        label = _LABEL.match(line.text)
        parts = line.cut(label.end() if label else 0).split(re.compile(r"[,;]| et | and "))
        if not all(_EQUIVALENT.search(part.text) for part in parts):
            return []
        return [Span(_EQUIVALENT.sub(",", part.text), part.at) for part in parts]

    def _rounds(self, lines: list[_Line]) -> list[Partition]:
        """A line that names a state again starts a new round."""
        rounds: list[Partition] = []
        placed: set[int] = set()
        again: Span | None = None
        for _, _, classes in lines:
            members = [self._members(text) for text in classes]
            on_line: set[int] = set()
            for state, word in (pair for found in members for pair in found.items()):
                if state in on_line:
                    raise word.error("classes.state_twice")
                on_line.add(state)
            if not rounds or placed & on_line:
                again = next((word for found in members for s, word in found.items() if s in placed), None)
                rounds.append([])
                placed = set()
            placed |= on_line
            rounds[-1] += [list(found) for found in members if found]
        if not self.required <= placed:
            if again:
                raise again.error("classes.state_twice")
            if self.added and not is_dead_name(self.added.text):
                raise self.sets.unknown(self.added)  # more likely a slip for the state that is missing
        return rounds

    def _members(self, text: Span) -> dict[int, Span]:
        members: dict[int, Span] = {}
        for word in self.sets.words(text):
            try:
                states = self.sets.states(word)
            except ReadError as error:
                is_new = self.added is None or self.added.text == word.text
                if error.code != "unknown_symbol" or not (self.is_partial and is_new):
                    raise
                self.added, states = self.added or word, []
            members |= dict.fromkeys(states or [len(self.sets.names.names)], word)
        return members


def _is_aside(line: Span, states: Counter[str] | None = None) -> bool:
    """`P3 = P2`, or the states that were removed first."""
    text = line.text.strip()
    if _SET_ASIDE.search(fold(text)) and len(re.findall(r"[{\[|]", text)) < 2:
        return True
    if not _SAME_AS.fullmatch(text):
        return False
    left, right = (side.split()[0].rstrip(",:") for side in text.split("=", 1))
    return left[:-1] == right[:-1] != "" and not role_of(left) and (states is None or states[right] < 2)


def _is_next(before: _Line, line: _Line) -> bool:
    """Whether they name classes in a series, as E and F may."""
    return len(before.label) == len(line.label) == 1 and ord(line.label) == ord(before.label) + 1


def _declares(written: _Line, used: Counter[str]) -> bool:
    """`F = {1, 3}` tells which states accept, unless F is itself a state."""
    label = written.label
    role = role_of(label)
    if role is None or _ABOUT_CLASSES.search(fold(label)) or (len(label) < 3 and used[label]):
        return False
    return role != "start" or len(written.classes) == 1


def show_partition(partition: Sequence[Sequence[int]], names: StateNames) -> str:
    dead = len(names.names)
    shown = []
    for members in partition:
        listed = names.listed(state for state in members if state != dead) + ["∅"] * (dead in members)
        shown.append("{" + ", ".join(listed) + "}")
    return " ".join(shown)
