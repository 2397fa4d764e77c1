"""Read and write ACTION and GOTO: as grids, or as `ACTION[0, a] = s3` lines."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from grader.errors import ReadError
from grader.grammars.lr import Augmented
from grader.grammars.lr_table import ACCEPT, Action, LrTable
from grader.limits import Budget
from grader.messages import say
from grader.notation.grammar import show_symbol
from grader.notation.lines import ARROW, fold, keywords
from grader.notation.lr_words import NAME, LrReader, show_action, state_name
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_SETS
from grader.notation.tables import Layout, Table, find_table, show_table, split_wide

_LINE = re.compile(
    rf"\s*(?:[-*•] )?(?P<part>[^\W\d]{{1,12}}(?:[ -][àa])?) ?[\[(] ?(?P<row>{NAME}) ?(?:[,;]|\] ?\[) ?"
    rf"(?P<column>\S{{1,200}}?) ?[\])]\s*(?::=|=|:|{ARROW})"
)
_NAME = re.compile(rf"(?:(?:->|→) ?)?({NAME}) ?:?")
_PARTS = keywords(
    "action actions goto go to state states etat etats successeur successeurs succ saut sauts transition "
    "transitions aller a branchement table terminaux terminals non-terminaux nonterminals /"
)
_BLANKS = frozenset({"", "_", "/", ".", "·", "x", *EMPTY_SETS})
_NEXT_ACTION = re.compile(
    r"\n|(?: ?[/,;|] ?| (?:or|ou|et|and) | )"
    r"(?=(?i:[sdr] ?\d|acc|shift|d[ée]cal|r[ée]du|r ?\(|r [^\W\d]\S{0,60} ?(?:->|→)))"
)
_BY_BLANKS = [Layout(split, (split_wide, Span.words)) for split in (split_wide, Span.words)]


def show_cell(state: str, symbol: str, augmented: Augmented) -> str:
    return f"{'GOTO' if symbol in augmented.grammar.rules_of else 'ACTION'}[{state}, {show_symbol(symbol)}]"


def show_lr_table(table: LrTable, augmented: Augmented) -> str:
    rows = [
        [state, *("/".join(show_action(a, augmented) for a in row.get(x, ())) for x in augmented.symbols)]
        for state, row in table.items()
    ]
    return show_table([["state", *map(show_symbol, augmented.symbols)], *rows], " | ")


def spell_lr_table(rows: Mapping[str, Any]) -> Iterator[str]:
    """`{"0": {"id": "s5", "E": "1"}}`, with a list where a cell holds several actions."""
    for state, cells in rows.items():
        if not isinstance(cells, Mapping):
            raise ReadError(say("lr.table_shape"))
        for symbol, cell in cells.items():
            for action in cell if isinstance(cell, list | tuple) else [cell or ""]:
                if not isinstance(action, str) and not (isinstance(action, int) and 0 <= action < 10**6):
                    raise ReadError(say("lr.table_shape"))
                yield f"ACTION[{state}, {symbol}] = {' '.join(str(action).split())}"


def table_start(lines: list[Span], reader: LrReader, budget: Budget) -> int:
    """Where the table begins, below any item sets; past the end if there is none."""
    has_items = False
    for index, line in enumerate(lines):
        budget.spend(100 + 10 * len(line.text))
        cell = _LINE.match(line.text)
        if cell and (fold(cell["part"]) == "action" or not has_items):
            return index
        if not cell and (_is_banner(line, reader) or _grid(line, reader)):
            return index
        has_items = has_items or bool(re.search(rf"{ARROW}.{{0,200}}[.·•]", line.text))
    return len(lines)


def read_lr_table(lines: list[Span], reader: LrReader, budget: Budget) -> LrTable:
    cells: list[tuple[str, str | None, Span]] = []  # no column: the whole row, as in some LR(0) tables
    grid: Table | None = None
    columns: dict[int, str | None] = {}
    state: str | None = None
    for line in lines:
        budget.spend(200 + 20 * len(line.text))
        if _LINE.match(line.text):
            cells += _stated(line, reader, budget)
        elif header := _grid(line, reader):
            grid, columns = _columns(header, reader)
            state = None
        elif _is_banner(line, reader) or not line.text.strip(" \t|;,"):
            continue
        elif grid and (_is_row(grid, line) or not reader.is_aside(line)):
            row = grid.cells(line)
            labels = [cell for at, cell in enumerate(row) if cell.text and at not in columns]
            if labels or state is None:  # a row with no name goes on with the one above
                state = _row_name(labels or [line.cut(0)])
            cells += [(state, column, row[at]) for at, column in columns.items()]
        elif not reader.is_aside(line):
            raise line.cut(0).error("lr.not_a_cell")
    if not cells:
        raise ReadError(say("lr.no_table"), lines[0].at if lines else 0)
    return _filled(cells, reader, budget)


def _stated(line: Span, reader: LrReader, budget: Budget) -> Iterator[tuple[str, str, Span]]:
    """`ACTION[2, +] = ACTION[2, $] = r2` fills both cells, and a line may state several."""
    waiting = []
    while match := _LINE.match(line.text):
        budget.spend(len(line.text))
        waiting.append((state_name(match["row"]), _symbol(line.group(match, "column"), reader)))
        line = line.cut(match.end())
        if not _LINE.match(line.text):
            more = re.search(r"[,;\s]\s{0,9}(?=(?i:action|goto) ?[\[(])", line.text)
            content = line.cut(0, more.start() if more else None)
            yield from ((state, symbol, content) for state, symbol in waiting)
            waiting, line = [], line.cut(more.end() if more else len(line.text))
    if line.text:
        raise line.error("lr.not_a_cell")


def _symbol(text: Span, reader: LrReader) -> str:
    symbol = reader.vocabulary.get(text.text)
    if not symbol:
        raise reader.vocabulary.unknown(text)
    return symbol


def _is_banner(line: Span, reader: LrReader) -> bool:
    """The upper of two header rows."""
    words = [word for word in re.split(r"[\s|;,:]+", line.text) if word]
    is_named = any(fold(word) in ("action", "actions") for word in words)
    return is_named and all(fold(word) in _PARTS and word not in reader.vocabulary for word in words)


def _grid(line: Span, reader: LrReader) -> Table | None:
    def is_header(cells: list[Span]) -> bool:
        named = [cell.text for cell in cells if cell.text]
        symbols = [text for text in named if reader.vocabulary.get(text)]
        others = [text for text in named[1:] if text not in symbols and fold(text) not in _PARTS]
        if re.search(ARROW, named[0]) or (
            _NAME.fullmatch(cells[0].text or named[0]) and named[0] not in symbols
        ):
            return False
        is_numbers = all(text.isdigit() for text in symbols)
        is_enough = len(symbols) > 1 or len(named) > 1 or len(cells) > 1
        return bool(symbols) and is_enough and not is_numbers and 4 * len(others) <= len(symbols) - 1

    if re.search(rf"{ARROW}.{{0,200}}[.·•]|\d ?[:=]", line.text) or reader.is_rules(line):
        return None
    return find_table([line], [is_header], _BY_BLANKS, reader.vocabulary.symbols)


def _columns(grid: Table, reader: LrReader) -> tuple[Table, dict[int, str | None]]:
    if reader.vocabulary.get(grid.header[0].text):
        grid = grid.with_corner()
    first = next(at for at, cell in enumerate(grid.header) if cell.text)
    columns: dict[int, str | None] = {}
    for at, cell in enumerate(grid.header):
        word = fold(cell.text)
        is_symbol = bool(reader.vocabulary.get(cell.text))
        if word in ("action", "actions") and at and not is_symbol:
            columns[at] = None
        elif is_symbol or (cell.text and at != first and word not in _PARTS):
            if cell.text.rstrip("'") in reader.vocabulary and not is_symbol:
                columns[at] = reader.augmented.grammar.start  # an empty column for the added start symbol
            elif _symbol(cell, reader) in columns.values():
                raise cell.error("reading.column_twice")
            else:
                columns[at] = _symbol(cell, reader)
    return grid, columns


def _is_row(grid: Table, line: Span) -> bool:
    first = next((cell for cell in grid.layout.rows[0](line) if cell.text), line)
    return _NAME.fullmatch(first.text) is not None


def _row_name(labels: list[Span]) -> str:
    names = [_NAME.fullmatch(label.text) for label in labels]
    if names[0] is None:
        raise labels[0].error("lr.not_a_state")
    for label in labels[1:]:
        if label.text != labels[0].text:
            raise label.error("reading.no_heading")
    return state_name(names[0][1])


def _filled(cells: list[tuple[str, str | None, Span]], reader: LrReader, budget: Budget) -> LrTable:
    grammar = reader.augmented.grammar
    table: dict[str, dict[str, dict[Action, None]]] = {}
    for state, column, text in cells:
        row = table.setdefault(state, {})
        budget.spend(10 + 30 * len(text.text))
        for action in _actions(text, reader):
            if column is None:
                whole = {"reduce": grammar.lookaheads, "accept": (grammar.end_marker,)}.get(action.verb, ())
                budget.spend(5 * len(whole))
                for symbol in whole:
                    row.setdefault(symbol, {})[action] = None
            elif action.verb != "error":
                row.setdefault(column, {})[_in_column(action, column in grammar.rules_of, text)] = None
    return _without_last_shift(
        {s: {x: list(row[x]) for x in row} for s, row in table.items()}, grammar.end_marker
    )


def _actions(text: Span, reader: LrReader) -> list[Action]:
    if text.text in _BLANKS:
        return []
    if text.text[0] + text.text[-1] == "{}":
        text = text.cut(1, len(text.text) - 1)
    return [reader.action(part) for part in text.split(_NEXT_ACTION) if part.text]


def _in_column(action: Action, is_goto: bool, text: Span) -> Action:
    """The column tells a shift from a goto, whatever the student calls it."""
    if action.verb in ("shift", "goto") and action.target:
        return Action("goto" if is_goto else "shift", action.target)
    if action.verb != "accept" and action.rule is None:
        raise text.error("lr.incomplete_action")
    return Action(action.verb, rule=action.rule)


def _without_last_shift(table: dict[str, dict[str, list[Action]]], end_marker: str) -> LrTable:
    """Some courses shift the end marker, and accept in a state of its own."""
    for state, row in list(table.items()):
        for at, action in enumerate(row.get(end_marker, ())):
            last = table.get(action.target or "")
            if last and action.target != state and all(cell == [ACCEPT] for cell in last.values()):
                row[end_marker][at] = ACCEPT
                del table[action.target or ""]
    return table
