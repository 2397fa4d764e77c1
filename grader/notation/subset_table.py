"""Read and write an automaton whose states are sets of the states of another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from grader.automata.closures import States
from grader.automata.nfa import EPSILON
from grader.errors import ReadError
from grader.messages import Message, say
from grader.notation.automaton import read_automaton
from grader.notation.automaton_lines import Declaration
from grader.notation.automaton_table import Row, TransitionTable, read_aliased_table
from grader.notation.automaton_text import Parts, header_row, read_parts
from grader.notation.intake import Document, format_of
from grader.notation.legend import NAME, Legend
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.span import Span, excerpt
from grader.notation.state_sets import (
    BRACES,
    GROUP,
    SQUARE,
    SetReader,
    StateNames,
    is_dead_name,
    without_inner_commas,
)
from grader.notation.states import Marked, is_one_group, state_list, unmark
from grader.notation.symbols import Vocabulary
from grader.notation.tables import show_table
from grader.notation.tidy import Tidy

_NAMED_SETS = (
    re.compile(rf"(?P<name>{NAME})\s*+[=:]?\s*+(?P<set>{GROUP}|∅)"),
    re.compile(rf"(?P<name>{NAME})\s*+[=:]\s*+(?P<set>.+)"),
    re.compile(rf"(?P<set>{BRACES}|{SQUARE})\s*+[=(]?\s*+(?P<name>{NAME})\)?"),
)
_IN_CSV = re.compile(r"[}\]][,;]|[,;][{\[]")
_EMPTY: States = frozenset()


@dataclass(slots=True)
class SubsetRow:
    states: States
    start: bool = False
    accepting: bool = False
    cells: dict[int, list[States]] = field(default_factory=dict)  # several only in a wrong answer; never ∅

    def add(self, symbol: int, target: States) -> None:
        if target and target not in self.cells.get(symbol, ())[:10]:
            self.cells.setdefault(symbol, []).append(target)

    def targets(self, symbol: int) -> list[States]:
        return self.cells.get(symbol) or [_EMPTY]


def read_subset_table(
    document: Document, vocabulary: Vocabulary, sets: SetReader
) -> tuple[list[SubsetRow], Sequence[tuple[str, Message]]]:
    """The rows, and remarks on the reading. A set may lack a row, or have two under different names."""
    if not isinstance(document, str) or format_of(document) != "plain":
        read = read_automaton(document, vocabulary)
        nfa, meanings = read.nfa, sets_behind(read, sets)
        rows = [SubsetRow(states, accepting=state in nfa.accepting) for state, states in enumerate(meanings)]
        for state in nfa.starts:
            rows[state].start = True
        for source, symbol, target in nfa.edges():
            rows[source].add(symbol, meanings[target])
        return rows, read.remarks
    with Tidy(document, vocabulary.symbols) as text:
        legend, sketch = Legend(sets, vocabulary), Sketch(vocabulary)
        text = legend.take_from(text)
        text = without_inner_commas(text) if _IN_CSV.search(text.text) else text
        rows = _Reader(legend, sketch).read(read_parts(text, sketch, read_aliased_table))
        if not any(row.start for row in rows):
            raise ReadError(say("automaton.no_start" if rows else "automaton.no_states"), text.at)
        return rows, ()


def sets_behind(read: ReadAutomaton, sets: SetReader) -> list[States]:
    """The set that each state of a drawing stands for, by its label or else by its name."""
    nfa = read.nfa
    meanings = []
    labelled = sum(map(bool, read.labels.values()))
    for state, name in enumerate(nfa.names):
        label = read.labels.get(state, "")
        by_name, by_label = _set_in(name, sets), _set_in(label, sets) if label else None
        loops = all(targets == [state] for targets in nfa.moves[state].values())
        is_sink = loops and state not in nfa.accepting and state not in nfa.starts
        is_added = by_name is None or (name.isalnum() and not label and labelled == nfa.size - 1)
        if by_label is not None and (by_name is None or not is_one_group(name)):
            meanings.append(by_label)
        elif is_sink and is_added and not is_one_group(name):
            meanings.append(_EMPTY)
        elif by_name is not None:
            meanings.append(by_name)
        else:
            raise ReadError(say("subsets.state_is_no_set", state=excerpt(name)))
    return meanings


def _set_in(typed: str, sets: SetReader) -> States | None:
    text = Span(Tidy(typed).text, 0).cut(0)
    states = sets.try_read(text)
    if states is None and (pair := _named_set(text, sets)):
        return pair[1]
    return _EMPTY if states is None and is_dead_name(text.text) else states


def _named_set(text: Span, sets: SetReader) -> tuple[Span, States] | None:
    """`A {0,1}` or `{0,1} (A)`."""
    for pattern in () if text.text.isalnum() else _NAMED_SETS:
        if match := pattern.fullmatch(text.text):
            written = text.group(match, "set")
            states = sets.try_read(
                written.cut(1, len(written.text) - 1) if written.text[:2] == "({" else written
            )
            if states is not None:
                return text.group(match, "name"), states
    return None


class _Reader:
    def __init__(self, legend: Legend, sketch: Sketch) -> None:
        self.legend = legend
        self.sets = legend.sets
        self.sketch = sketch
        self.symbols = {symbol: index for index, symbol in enumerate(legend.vocabulary.ordered)} | {
            "": EPSILON
        }
        self.rows: list[SubsetRow] = []
        self.by_set: dict[States, SubsetRow] = {}
        self.arrows_after: list[SubsetRow] = []
        self.has_brackets = False  # around the sets that head rows

    def read(self, parts: Parts) -> list[SubsetRow]:
        if parts.table:
            self._read_table(parts.table)
        for source, label, targets in parts.moves:
            row = self._marked(source)
            last = targets.cut(targets.text.rfind("=") + 1)  # working may come first
            for word in self.sketch.words(label):
                if len(word) > 1:
                    raise self.legend.vocabulary.unknown(label)
                for states in self._targets(unmark(last).name):
                    row.add(self.symbols["".join(word)], states)
                    self._mark(self._row(states), unmark(last))
        for mark in (*parts.marks, *self.legend.marks):
            self._marked(mark)
        for declaration in parts.declarations:
            for states in self._declared(declaration) if declaration.role in ("start", "accepting") else ():
                is_start = declaration.role == "start"
                self._mark(self._row(states), Marked(declaration.value, is_start, not is_start))
        has_start = any(row.start for row in self.rows)
        for row in self.arrows_after:
            row.accepting, row.start = row.accepting or has_start, row.start or not has_start
        return self.rows

    def _read_table(self, table: TransitionTable) -> None:
        heads = self._heads(table.rows)
        for text in (*heads, *(cell for row in table.rows for cell in row.cells)):
            if pair := _named_set(text, self.sets):
                self.legend.define(*pair)
        for head, written in zip(heads, table.rows, strict=True):
            loops = all(cell.text in (head.text, "", "-") for cell in written.cells)
            if loops and head.text.isalnum() and not (written.state.accepting or written.state.start):
                self._name_sink(head)
        self._check_readings([cell for row in table.rows for cell in row.cells])
        seen: set[tuple[States, str]] = set()
        for head, written in zip(heads, table.rows, strict=True):
            row = SubsetRow(self._set(head))
            key = row.states, head.text if self.legend.get(head.text) is not None else ""
            if key in seen:
                raise head.error("automaton.row_twice")
            seen.add(key)
            self.rows.append(row)
            self.by_set.setdefault(row.states, row)
            for marked in filter(None, (written.state, written.alias)):
                self._mark(row, marked)
            for symbols, cell in zip(table.symbols, written.cells, strict=True):
                for states in self._targets(cell):
                    for symbol in symbols:
                        row.add(self.symbols[symbol], states)

    def _name_sink(self, name: Span) -> None:
        """A state that is added to complete the automaton needs no legend."""
        if self.legend.get(name.text) is None and self.sets.try_read(name) is None:
            self.legend.define(name, _EMPTY)

    def _heads(self, rows: list[Row]) -> list[Span]:
        """What heads each row. Of two columns, the one that looks more like sets defines the other."""
        names = [row.state.name for row in rows]
        written = [row.alias.name for row in rows if row.alias]
        self.has_brackets = any(is_one_group(text.text) for text in (*names, *written))
        if not written:
            return names
        first, second = self._likeness(names), self._likeness(written)
        if first == second and [name.text for name in names] != [text.text for text in written]:
            raise names[0].error("subsets.which_column")
        if first > second:
            names, written = written, names
        for name, text in zip(names, written, strict=True):
            if name.text not in ("", "-", text.text) and text.text:
                self.legend.define(name, _EMPTY if is_dead_name(text.text) else self.sets.read(text))
        return [text if name.text in ("", "-") else name for name, text in zip(names, written, strict=True)]

    def _likeness(self, column: list[Span]) -> tuple[int, int, int]:
        read = [states for text in column if (states := self.sets.try_read(text))]
        return (
            sum(is_one_group(text.text) or "," in text.text for text in column),
            len(read),
            sum(map(len, read)),
        )

    def _check_readings(self, cells: list[Span]) -> None:
        """Where sets have no brackets, `1` cannot be both a state and the name of another set."""
        bare = [cell for cell in cells if cell.text[:1].isalnum()] if self.legend.named else []
        if any(self.legend.get(cell.text) is None and self.sets.try_read(cell) for cell in bare):
            for cell in bare:
                named, states = self.legend.get(cell.text), self.sets.try_read(cell)
                if named is not None and states and named != states:
                    quote = self.sets.names.quote
                    raise cell.error("reading.two_readings", first=quote(named), second=quote(states))

    def _set(self, text: Span) -> States:
        if (named := self.legend.get(text.text)) is not None:
            return named
        try:
            return self.sets.read(text)
        except ReadError as error:
            if pair := _named_set(text, self.sets):
                return pair[1]
            if is_dead_name(text.text):
                return _EMPTY
            if error.code == "unknown_symbol" and re.fullmatch(NAME, text.text):
                raise text.error("subsets.unknown_name") from None
            raise

    def _several(self, text: Span) -> list[States] | None:
        """`B, C` or `{0}, {1}`."""
        items = [item for item in state_list(text) if item.text not in ("et", "and")]
        if items and all(self.legend.get(i.text) is not None or is_one_group(i.text) for i in items):
            return [self._set(item) for item in items]
        return None

    def _targets(self, cell: Span) -> list[States]:
        try:
            return [self._set(cell)]
        except ReadError:
            if several := self._several(cell):
                return several
            raise

    def _declared(self, declaration: Declaration) -> list[States]:
        """`{2,3}` is one set, or two that are written without brackets: the rows tell which."""
        value = declaration.value
        whole = self.sets.try_read(value) if self.legend.get(value.text) is None else self._set(value)
        if whole is not None and not whole:
            return []
        is_row = whole in self.by_set
        if whole and declaration.role == "start" and (is_row or not self._several(value)):
            return [whole]
        if several := self._several(value):
            return several
        each = [self._set(item) for item in state_list(value) if item.text not in ("et", "and")]
        if not whole or len(each) == 1:
            return each
        if not all(states in self.by_set for states in each):
            return [whole] if is_row or is_one_group(value.text) else each
        if is_row and not self.has_brackets and not is_one_group(value.text) and ", " not in value.text:
            quote = self.sets.names.quote
            raise value.error(
                "reading.two_readings", first=quote(whole), second=", ".join(map(quote, each[:9]))
            )
        return [whole] if is_row and self.has_brackets and is_one_group(value.text) else each

    def _row(self, states: States) -> SubsetRow:
        if states not in self.by_set:
            self.by_set[states] = SubsetRow(states)
            self.rows.append(self.by_set[states])
        return self.by_set[states]

    def _marked(self, text: Span) -> SubsetRow:
        marked = unmark(text)
        self.has_brackets = self.has_brackets or is_one_group(marked.name.text)
        row = self._row(self._set(marked.name))
        self._mark(row, marked)
        return row

    def _mark(self, row: SubsetRow, marked: Marked) -> None:
        row.start, row.accepting = row.start or marked.start, row.accepting or marked.accepting
        if marked.arrow_after:
            self.arrows_after.append(row)


def show_subset_table(rows: Sequence[SubsetRow], alphabet: Sequence[str], names: StateNames) -> str:
    symbols = [*range(len(alphabet)), *[EPSILON] * any(EPSILON in row.cells for row in rows)]
    lines = [header_row(alphabet, symbols)]
    for row in rows:
        cells = (",".join(map(names.show, row.cells.get(symbol, ()))) or "-" for symbol in symbols)
        lines.append(["->" * row.start + "*" * row.accepting + names.show(row.states), *cells])
    return show_table(lines)
