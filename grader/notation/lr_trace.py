"""Read and write the trace of a shift-reduce parser."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from grader.errors import ReadError
from grader.grammars.lr_table import Action, Step
from grader.limits import Budget
from grader.messages import say
from grader.notation.grammar import show_symbol
from grader.notation.lines import fold, is_prose
from grader.notation.lr_words import NAME, LrReader, spell_action, state_name
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_SETS
from grader.notation.tables import Layout, Table, find_table, layouts, rows_of, show_table, split_wide
from grader.notation.trace import InputReader, column_of, outcome_of

_STATE = re.compile(r"(?:[IiSsQqEe]_?)?\d{1,6}(?:[-_]\d{1,6}){0,5}")
_NAME = re.compile(NAME)
_COMPACT = re.compile(r"\s*(\S+) (\S*[$#⊥⊣])(?: (.*))?")


class LrRow(NamedTuple):
    """A stack shows its states, its symbols or both, top last; None for what it does not show."""

    states: tuple[str, ...] | None
    symbols: tuple[str, ...] | None
    input: tuple[str, ...]
    action: Action | None  # None when left blank


def show_stack(row: LrRow | Step, end_marker: str) -> str:
    symbols = [show_symbol(symbol) for symbol in row.symbols or ()]
    if row.states is None:
        return " ".join([end_marker, *symbols])
    pairs = (
        (*row.states[at : at + 1], *symbols[at : at + 1]) for at in range(max(len(row.states), len(symbols)))
    )
    return " ".join(word for pair in pairs for word in pair)


def show_rest(row: LrRow | Step, end_marker: str) -> str:
    return " ".join(map(show_symbol, (*row.input, end_marker)))


def show_lr_trace(rows: Sequence[LrRow | Step], end_marker: str) -> str:
    lines = [
        [
            show_stack(row, end_marker),
            show_rest(row, end_marker),
            spell_action(row.action) if row.action else "",
        ]
        for row in rows
    ]
    return show_table([["stack", "input", "action"], *lines], " | ")


def _split_compact(line: Span) -> list[Span]:
    match = _COMPACT.fullmatch(line.text.rstrip())
    return [line.group(match, n) for n in (1, 2, 3) if match[n] is not None] if match else [line.cut(0)]


_BY_BLANKS = [Layout(header, (split_wide, _split_compact)) for header in (split_wide, Span.words)]


def _heading(cell: Span) -> str | None:
    name = fold(cell.text)
    if re.search(r"\bsymbol", name):
        return "symbols"
    if re.search(r"\b(?:etat|state)s?\b", name):
        return "states"
    return "goto" if name in ("goto", "go to") else column_of(cell)


def _is_header(cells: list[Span]) -> bool:
    names = [_heading(cell) for cell in cells if cell.text]
    has_stack = not {"stack", "states", "symbols"}.isdisjoint(names)
    return has_stack and {"input", "action"} <= set(names) and names.count(None) < 2


def find_trace(lines: list[Span], reader: LrReader, budget: Budget) -> Table:
    """Whatever stands above it is in `above`. With no header, the columns are stack, input and action."""
    for index, line in enumerate(lines):
        budget.spend(300 + 30 * len(line.text))
        if table := find_table([line], [_is_header], _BY_BLANKS, ()):
            return Table(
                lines[:index], table.header, rows_of(lines[index + 1 :], table.layout), table.layout, line
            )
    for index, line in enumerate(lines):
        for layout in layouts(line, [_BY_BLANKS[0], Layout(_split_compact, _BY_BLANKS[0].rows)], ()):
            cells = layout.header(line)
            filled = [at for at, cell in enumerate(cells) if cell.text]
            if len(filled) in (3, 4) and cells[filled[-2]].text[-1] in "$#⊥⊣":
                names = [""] * filled[-3] + ["stack", "input", "action"]
                header = [Span(name, line.at) for name in names + [""] * (len(cells) - len(names))]
                return Table(lines[:index], header, rows_of(lines[index:], layout), layout, line)
    raise (
        next((line for line in lines if not reader.is_aside(line)), lines[0]).cut(0).error("trace.no_header")
    )


def read_lr_trace(
    table: Table, reader: LrReader, read_input: InputReader, budget: Budget
) -> list[list[LrRow]]:
    """Each way to read the stacks: with digits as terminals, `0 1` may be states, symbols or one of each."""
    if table.body and len(first := table.layout.rows[0](table.body[0])) > len(table.header):
        table = table.with_corner() if re.fullmatch(r"\(?[01][.)]?", first[0].text) else table
    columns = {name: at for at, cell in reversed(list(enumerate(table.header))) if (name := _heading(cell))}
    typed: list[dict[str, Span]] = []
    for line in table.body:
        budget.spend(300 + 60 * len(line.text))
        bare = line.cut(len(line.text) - len(line.text.lstrip(" \t|;,")), len(line.text.rstrip(" \t|;,")))
        if typed and outcome_of(bare) and (table.layout.separator or "\n") not in bare.text:
            if not typed[-1]["action"].text:  # the outcome on a line of its own
                typed[-1]["action"] = bare
        elif not is_prose(line.text, reader.vocabulary, "→>\t|;$#⊥⊣0123456789"):
            cells = _cells(table, line, columns["action"])
            typed.append({name: cells[at] for name, at in columns.items()})
    if not typed:
        raise ReadError(say("trace.no_rows"), table.header_line.at)
    end = reader.augmented.grammar.end_marker
    rests = []
    for row in typed:
        word = [] if _is_empty(row["input"], reader) else list(read_input(row["input"]))
        word = word[:-1] if word[-1:] == [end] else word
        action = (
            None if row["action"].text in ("", *EMPTY_SETS) else reader.action(row["action"], (*word, end)[0])
        )
        rests.append((tuple(word), action))
    readings, errors = [], []
    for style in ("both", "states", "symbols"):
        try:
            readings.append(
                [LrRow(*_stack(row, style, reader), *rest) for row, rest in zip(typed, rests, strict=True)]
            )
        except ReadError as error:
            errors.append(error)
    if not readings:
        raise max(errors, key=lambda error: error.at or 0)
    return [_without_last_shift(rows, end) for rows in readings]


def _cells(table: Table, line: Span, action: int) -> list[Span]:
    cells = table.layout.rows[0](line)
    if action == len(table.header) - 1:
        if len(cells) > action + 1 and cells[action + 1].text:  # an action that holds the separator
            return [*cells[:action], line.cut(cells[action].at - line.at)]
        if len(cells) == action and not table.layout.separator and cells[-1].text[-1] in "$#⊥⊣":
            return [*cells, Span("", line.end)]
    return table.cells(line)


def _is_empty(cell: Span, reader: LrReader) -> bool:
    return cell.text in (*EMPTY_SETS, "ε") and cell.text not in reader.vocabulary.symbols


def _stack(
    row: dict[str, Span], style: Literal["both", "states", "symbols"], reader: LrReader
) -> tuple[tuple[str, ...] | None, tuple[str, ...] | None]:
    cells = [row[name] for name in ("states", "stack", "symbols") if name in row]
    if len(cells) > 1:
        return _states(cells[0], reader), _symbols(cells[-1], reader)
    if style == "both":
        return _alternating(cells[0], reader)
    return (_states(cells[0], reader), None) if style == "states" else (None, _symbols(cells[0], reader))


def _above_bottom(cell: Span, reader: LrReader) -> Span:
    if len(cell.text) > 2 and cell.text[0] + cell.text[-1] == "[]" and cell.text.count("[") == 1:
        cell = cell if "[" in reader.vocabulary else cell.cut(1, len(cell.text) - 1)
    is_marked = reader.vocabulary.get(cell.text[:1]) == reader.augmented.grammar.end_marker
    return cell.cut(len(cell.text) if _is_empty(cell, reader) else is_marked)


def _symbols(cell: Span, reader: LrReader) -> tuple[str, ...]:
    return tuple(reader.vocabulary.split(_above_bottom(cell, reader)))


def _states(cell: Span, reader: LrReader) -> tuple[str, ...]:
    words = _above_bottom(cell, reader).find_all(re.compile(r"[^\s,;.]+"))
    if not words or not all(_NAME.fullmatch(word.text) for word in words):
        raise cell.error("lr.not_a_stack")
    return tuple(state_name(word.text) for word in words)


def _alternating(cell: Span, reader: LrReader) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """`0 E 1 + 6`, `0E1+6` or `0 (E, 1) (+, 6)`. A last symbol may still wait for its goto."""
    text = _above_bottom(cell, reader).text
    text = (
        re.sub(r"[\[(<](\S{1,60}?), ?(\w{1,8})[\])>]", r" \1 \2 ", text)
        if "," not in reader.vocabulary
        else text
    )
    states: list[str] = []
    symbols: list[str] = []
    for word in text.split():
        at = 0
        while at < len(word):
            if len(states) == len(symbols):
                state = _STATE.match(word, at + (word[at] == "_")) or _NAME.fullmatch(word, at)
                if state is None:
                    raise cell.error("lr.not_a_stack")
                # In `0E1-6`, the sign is a terminal.
                name = state[0].partition("-")[0] if "-" in reader.vocabulary.symbols else state[0]
                states.append(state_name(name))
                at = state.start() + len(name)
            else:
                stops = range(min(len(word), at + 60), at, -1)
                stop = next((stop for stop in stops if reader.vocabulary.get(word[at:stop])), None)
                if stop is None:
                    raise cell.error("lr.not_a_stack")
                symbols.append(reader.vocabulary.get(word[at:stop]) or "")
                at = stop
    if not states:
        raise cell.error("lr.not_a_stack")
    return tuple(states), tuple(symbols)


def _without_last_shift(rows: list[LrRow], end_marker: str) -> list[LrRow]:
    """Some courses shift the end marker before they accept."""
    if len(rows) > 1:
        before, last = rows[-2:]
        verbs = [row.action and row.action.verb for row in (before, last)]
        is_pushed = last.symbols is None or last.symbols == (*(before.symbols or ()), end_marker)
        if verbs == ["shift", "accept"] and not before.input and not last.input and is_pushed:
            return [*rows[:-2], before._replace(action=last.action)]
    return rows
