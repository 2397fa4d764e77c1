"""Read an automaton written as a table, as a list of moves, or as both; write one as a table."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from grader import limits
from grader.automata.nfa import EPSILON, NFA
from grader.errors import ReadError
from grader.notation.automaton_lines import (
    Declaration,
    Move,
    is_lone_mark,
    is_signature,
    read_bare_declarations,
    read_declarations,
    read_moves,
    read_triple,
)
from grader.notation.automaton_table import TransitionTable, is_title, read_transition_table
from grader.notation.lines import lines_of
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.span import Span, excerpt
from grader.notation.states import Marked, identity, state_list, unmark
from grader.notation.symbols import EMPTY_WORDS, Vocabulary, suggestion
from grader.notation.tables import show_table

_MAYBE_STANDALONE = re.compile(r"[:=(>→←*]|[^\W\d]{5}")
_NO_STATES = re.compile(r"none|aucun|ninguno|nenhum|keine?", re.I)
_PLAIN_NAME = re.compile(r"\w[\w'.]*|\{[\w',.]*\}|\([\w',.]+\)")


class Parts(NamedTuple):
    """What the lines of an automaton say, before any name is looked up."""

    table: TransitionTable | None
    moves: list[Move]
    declarations: list[Declaration]
    marks: list[Span]


def read_automaton_text(text: Span, vocabulary: Vocabulary | None) -> ReadAutomaton:
    sketch = Sketch(vocabulary)
    _Reader(sketch).read(*read_parts(text, sketch))
    return sketch.finish(text.at)


def read_parts(
    text: Span,
    sketch: Sketch,
    read_table: Callable[[Sequence[Span], Sketch], TransitionTable | None] = read_transition_table,
) -> Parts:
    vocabulary = sketch.vocabulary
    declarations: list[Declaration] = []
    moves: list[Move] = []
    marks: list[Span] = []
    others: list[Span] = []
    for line in lines_of(text, vocabulary.symbols if vocabulary else (), limits.AUTOMATON_LINES):
        if not _MAYBE_STANDALONE.search(line.text):
            others.append(line)
            continue
        bare = _without_padding(line)
        if declared := read_declarations(bare) or ([] if others else read_bare_declarations(bare)):
            declarations += declared
        elif listed := read_moves(bare):
            moves += listed
        elif not others and is_lone_mark(bare):
            marks.append(bare)
        elif not is_signature(bare):
            others.append(line)
    if moves:
        declarations += [found for line in others for found in read_bare_declarations(line.cut(0))]
        others = [line for line in others if not read_bare_declarations(line.cut(0))]
    try:
        table = read_table(others, sketch)
    except ReadError:
        triples = _triples(others, vocabulary) if vocabulary and (declarations or marks) else []
        if not triples:
            raise
        table, moves = None, moves + triples
    return Parts(table, moves, declarations, marks)


def _triples(lines: list[Span], vocabulary: Vocabulary) -> list[Move]:
    """The lines as moves, if they all read as `q0 a q1` and could not be a table over two symbols."""
    moves = []
    for line in lines:
        move = read_triple(line)
        if move and move.label.text in vocabulary:
            moves.append(move)
        elif not is_title(line):
            return []
    states = {name.text for move in moves for name in (move.source, move.targets)}
    could_be_rows = all(move.label.text in states for move in moves)
    return [] if could_be_rows or moves[0].targets.text in vocabulary.symbols else moves


def _without_padding(line: Span) -> Span:
    """A spreadsheet pads a line beside the table with separators, and quotes it if it holds one."""
    line = line.cut(0, len(line.text.rstrip(" \t,;")))
    is_quoted = line.text.count('"') == 2 and line.text[0] == line.text[-1] == '"'
    return line.cut(1, len(line.text) - 1) if is_quoted else line


class _Reader:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.by_name: dict[str, int] = {}
        self.by_identity: dict[str, int] = {}
        self.arrows_after: list[int] = []
        self.closed = False  # whether every state is known, so that a new name is a mistake
        self.unknown = "automaton.no_row"

    def read(
        self,
        table: TransitionTable | None,
        moves: list[Move],
        declarations: list[Declaration],
        marks: list[Span],
    ) -> None:
        sketch = self.sketch
        for row in table.rows if table else ():
            name = row.state.name
            # `0` and `{0}` may both have a row, and so may `q_0` and `q0`; `{0,1}` and `{1,0}` may not.
            if name.text in self.by_name or ("," in name.text and identity(name.text) in self.by_identity):
                raise name.error("automaton.row_twice")
            self._mark(self._add(name.text), row.state)
        listed = [value for role, value in declarations if role == "states"]
        for value in listed:
            self._states(value)
        if not table:
            self.closed, self.unknown = bool(listed), "automaton.not_listed"
        for move in moves:
            source = self._marked_state(move.source)
            for target in self._states(move.targets):
                sketch.edge(source, move.label, target)
        if table:
            self._read_cells(table, declarations)
        # With a table or moves to go by, a state that only a declaration names is a slip of the pen.
        is_start_free = not table and not listed
        self.closed = bool(table or moves or listed)
        self.unknown = self.unknown if table or listed else "automaton.in_no_move"
        for role, value in sorted(declarations, key=lambda declaration: declaration.role != "start"):
            if role == "start":
                sketch.starts += self._states(
                    value, may_add=is_start_free and self._also_accepts(value, declarations)
                )
            elif role == "accepting":
                sketch.accepting.update(self._states(value))
            elif role == "alphabet":
                self._read_alphabet(value)
        for mark in marks:
            self._marked_state(mark)
        if sketch.starts:
            sketch.accepting.update(self.arrows_after)
        else:
            sketch.starts += self.arrows_after

    def _read_cells(self, table: TransitionTable, declarations: list[Declaration]) -> None:
        sketch, by_name = self.sketch, self.by_name
        sketch.symbols.update(symbol for column in table.symbols for symbol in column)
        # An accepting state with no moves is often declared and given no row.
        declared = {
            identity(name.text)
            for role, value in declarations
            if role == "accepting"
            for name in state_list(value)
        }
        self.closed = True
        for source, row in enumerate(table.rows):
            for symbols, cell in zip(table.symbols, row.cells, strict=True):
                targets = (
                    [by_name[cell.text]] if cell.text in by_name else self._states(cell, declared=declared)
                )
                for target in targets:
                    for symbol in symbols:
                        sketch.move(source, symbol, target)

    @staticmethod
    def _also_accepts(start: Span, declarations: list[Declaration]) -> bool:
        """An automaton may have a start state with no moves, if only to accept ε."""
        accepting = {
            name.text for role, value in declarations if role == "accepting" for name in state_list(value)
        }
        return all(name.text in accepting for name in state_list(start))

    def _read_alphabet(self, value: Span) -> None:
        for symbol in state_list(value):
            self.sketch.symbols.update(letter for word in self.sketch.words(symbol) for letter in word)

    def _add(self, name: str) -> int:
        number = self.by_name[name] = self.sketch.state(name, name)
        self.by_identity.setdefault(identity(name), number)
        return number

    def _find(self, name: str) -> int | None:
        return self.by_name[name] if name in self.by_name else self.by_identity.get(identity(name))

    def _states(
        self, text: Span, *, may_add: bool = False, declared: frozenset[str] | set[str] = frozenset()
    ) -> list[int]:
        """The whole text is one state if a state has that name, as `{0,1}` may; otherwise it lists states."""
        whole = self._find(text.text) if text.text else None
        if whole is not None:
            return [whole]
        if _NO_STATES.fullmatch(text.text):
            return []
        names = [
            name for name in state_list(text) if name.text not in ("et", "and") or name.text in self.by_name
        ]
        has_sets = self.closed and any(name[0] == "{" for name in self.sketch.names[:3])
        if has_sets and len(names) > 1 and all(self._find(name.text) is None for name in names):
            names = [text]  # the states are sets, and this one is missing
        return [self._marked_state(name, may_add or identity(name.text) in declared) for name in names]

    def _marked_state(self, text: Span, may_add: bool = False) -> int:
        marked = unmark(text)
        name = marked.name
        number = self._find(name.text)
        if number is None:
            if not re.fullmatch(r"[\w'∅.]+|[{(\[].*[})\]]", name.text):
                raise text.error("automaton.not_a_state")
            if self.closed and not may_add:
                raise name.error(self.unknown, suggestion=suggestion(name.text, self.sketch.names))
            number = self._add(name.text)
        self._mark(number, marked)
        return number

    def _mark(self, number: int, marked: Marked) -> None:
        if marked.start:
            self.sketch.starts.append(number)
        if marked.accepting:
            self.sketch.accepting.add(number)
        if marked.arrow_after:
            self.arrows_after.append(number)


def show_automaton(nfa: NFA) -> str:
    names = table_names(nfa)
    symbols = [*range(len(nfa.alphabet)), *([EPSILON] if nfa.has_epsilon_moves() else [])]
    rows = [header_row(nfa.alphabet, symbols)]
    starts = set(nfa.starts)
    for state, moves in enumerate(nfa.moves):
        marked = "->" * (state in starts) + "*" * (state in nfa.accepting) + names[state]
        rows.append(
            [marked, *(",".join([names[to] for to in moves.get(symbol, ())]) or "-" for symbol in symbols)]
        )
    return show_table(rows)


def header_row(alphabet: Sequence[str], symbols: Sequence[int]) -> list[str]:
    corner = "Q\\Σ" if "state" in alphabet else "state"
    return [corner, *(_heading(alphabet[symbol]) if symbol != EPSILON else "ε" for symbol in symbols)]


def _heading(symbol: str) -> str:
    return f"'{symbol}'" if symbol in EMPTY_WORDS or not set(symbol).isdisjoint("|,;=:{}") else symbol


def table_names(nfa: NFA) -> list[str]:
    """The states' own names, changed only where a table could not hold them or tell them apart."""
    names = list(nfa.names)
    if not "".join(names).isalnum() or "" in names:
        for state, name in enumerate(names):
            name = "".join(name.split()) if name[:1] in ("{", "(") else name
            if not _PLAIN_NAME.fullmatch(name):
                name = re.sub(r"[^\w']+", "_", excerpt(name)).strip("_'") or "q"
            names[state] = name
    keys = list(map(identity, names))
    taken = set(keys)
    if len(taken) < len(names):
        counts: Counter[str] = Counter()
        for state, key in enumerate(keys):
            counts[key] += 1
            if counts[key] > 1:
                stem = re.sub(r"\W+", "_", names[state]).strip("_") or "q"
                while f"{stem}.{counts[key]}" in taken:
                    counts[key] += 1
                names[state] = f"{stem}.{counts[key]}"
                taken.add(names[state])
    return names
