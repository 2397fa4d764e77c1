"""Find a transition table, and give its rows whatever the order of its columns."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from grader.errors import ReadError
from grader.notation.automaton_lines import Role, mentions_role, role_of
from grader.notation.lines import fold, is_prose, keywords
from grader.notation.sketch import Sketch
from grader.notation.span import Span
from grader.notation.states import MARK, MARKS, Marked, read_marks, unmark
from grader.notation.symbols import EMPTY_WORDS, read_truth
from grader.notation.tables import Layout, Table, find_table

_CORNER = re.compile(
    r"(?:(?:current|present) )?(?:states?|etats?|estados?|zustande?|stat[oi]|delta|δ|q|transitions?)"
    r"(?: (?:courant|actuel))?(?: ?[\\/].*)?|.{0,20}\\.{0,20}"
)
_GROUP = r"(?:\{[^{}]{0,2000}\}|\([^()]{0,2000}\)|\[[^\[\]]{0,2000}\]|[^\s,|])"
_CELL = re.compile(rf"(?:{MARK} +){{0,2}}{_GROUP}+(?: ?, ?{_GROUP}+)*")
_MARK_AFTER = re.compile(rf"{MARK}+ +")
_PLAIN_ROW = re.compile(r"(?:->|→)?\*?\w[\w,-]*(?: +[\w-](?:[\w,-]*\w)?)*")


_TITLE_WORDS = keywords(
    "table tableau tabla tabela diagram function fonction de des du of the et and non les liste"
)
_LONG_CORNER = re.compile(r"\s*(?:\w{4,} ?[\\/] ?\w{4,}|\w \\ \w(?= )|[eé]tat courant|current state)", re.I)


@dataclass(slots=True)
class Row:
    state: Marked
    cells: list[Span]  # one for each of the table's `symbols`
    alias: Marked | None = None  # from a second column that names the state


@dataclass(slots=True)
class TransitionTable:
    symbols: list[list[str]]  # a column may serve several; "" is ε
    rows: list[Row] = field(default_factory=list)


def is_title(line: Span, symbols: Container[str] = ()) -> bool:
    text = line.text.strip(" \t|,;")
    if mentions_role(text) or MARKS.match(text.lstrip('"')):
        return False
    # A title may quote a regex or a language, but then it has more to say than a move or a row has.
    return is_prose(text, symbols, "→>" if len(re.findall(r"[^\W\d_]{2}[ :]", text)) > 1 else "=→{}>")


def read_transition_table(lines: Sequence[Span], sketch: Sketch) -> TransitionTable | None:
    """None when the lines are all titles."""
    headers = _Headers(sketch)
    table = _find(lines, sketch, headers.is_sure, headers.is_likely)
    if table is None:
        stray = next((line for line in lines if not is_title(line)), None)
        if stray:
            example = " ".join(sketch.vocabulary.ordered[:6]) if sketch.vocabulary else "a b"
            raise stray.cut(0).error("automaton.no_header", symbols=example)
        return None
    if not table.body:
        raise table.header_line.cut(0).error("automaton.no_rows")
    if headers.lacks_corner(table):
        table = table.with_corner()
    rows = _rows(table)
    header = table.header
    if headers.is_transposed(header, rows):
        header, *rows = (list(column) for column in zip(header, *rows, strict=True))
    return _interpreted(header, rows, headers)


def read_aliased_table(lines: Sequence[Span], sketch: Sketch) -> TransitionTable | None:
    """A transition table that may name its states in two columns, under any headings or none."""
    try:
        return read_transition_table(lines, sketch)
    except ReadError:
        headers = _Headers(sketch)
        table = _find(lines, sketch, headers.has_every_symbol)
        below = _find(table.body, sketch, headers.has_every_symbol) if table else None
        if below and is_title(below.header_line):  # the first was a title that lists the symbols
            table = below
        if table is None or not table.body:
            raise
    table = headers.fitted(table)
    header, rows = table.header, _rows(table)
    naming = [
        index
        for index, cell in enumerate(header)
        if not (headers.is_symbol(cell) or headers.flag(cell))
        and any(unmark(row[index]).name.text for row in rows)
    ]
    if len(naming) != 2:
        return _interpreted(header, rows, headers)
    first, second = naming
    aliases = [unmark(row[second]) for row in rows]
    for row in rows:
        row[first] = row[first] if row[first].text else row[second]
    header[first] = Span("state", header[first].at)
    for row in (header, *rows):
        del row[second]
    aliased = _interpreted(header, rows, headers)
    for read, alias in zip(aliased.rows, aliases, strict=True):
        read.alias = alias
    return aliased


def _find(lines: Sequence[Span], sketch: Sketch, *tests: Callable[[list[Span]], bool]) -> Table | None:
    own = sketch.vocabulary.symbols if sketch.vocabulary else frozenset()
    by_blanks = [Layout(partial(_split_header, "|" in own), (split_row,))]
    return find_table(lines, tests, by_blanks, set("".join(own)), is_title)


def split_row(line: Span) -> list[Span]:
    """By blanks, but `→ 0`, `3 *`, `0, 1` and `{0, 1}` are one cell each."""
    if _PLAIN_ROW.fullmatch(line.text) and ", " not in line.text:
        return line.words()
    cells = line.find_all(_CELL)
    if _ink(line.text) != _ink("".join(cell.text for cell in cells)):
        return line.words()  # a stray comma, which must not vanish
    if len(cells) > 1 and (mark := _MARK_AFTER.match(cells[1].text + " ")):
        state = line.cut(cells[0].at - line.at, cells[1].at - line.at + len(mark[0].rstrip()))
        rest = cells[1].cut(mark.end())
        cells[:2] = [state, rest] if rest.text else [state]
    return cells


def _ink(text: str) -> str:
    return "".join(text.replace("|", "").split())


def _split_header(pipe_is_symbol: bool, line: Span) -> list[Span]:
    """A header may hold signs such as `,` and `(` as symbols, and `état \\ symbole` as its corner."""
    corner = _LONG_CORNER.match(line.text)
    rest = line.cut(corner.end() if corner else 0)
    words = rest.words() if pipe_is_symbol else rest.find_all(re.compile(r"'\S+'|[^\s|]+"))
    return [line.group(corner), *words] if corner else words


def _is_corner(cell: Span) -> bool:
    return _CORNER.fullmatch(fold(cell.text)) is not None


@dataclass(slots=True)
class _Headers:
    """Tests on the cells of a line that may be the header."""

    sketch: Sketch

    def is_symbol(self, cell: Span) -> bool:
        """With no alphabet to go by, nothing is known to be one."""
        try:
            return (
                bool(cell.text and self.sketch.vocabulary)
                and max(map(len, self.sketch.words(cell)), default=2) < 2
            )
        except ReadError:
            return False

    def flag(self, cell: Span) -> Role | None:
        """What a column such as `final?` tells."""
        role = role_of(cell.text) if len(cell.text) > 4 and not self.is_symbol(cell) else None
        return role if role in ("start", "accepting") else None

    def is_sure(self, header: list[Span]) -> bool:
        named = [cell for cell in header if cell.text and not self.flag(cell)]
        others = [cell for cell in named if not self.is_symbol(cell)]
        if not others:
            return bool(named) and len({cell.text for cell in named}) == len(named)
        if len(others) > 1 or MARKS.match(others[0].text):
            return False
        if len(named) == 1:
            return _is_corner(named[0]) and not (self.sketch.vocabulary and self.sketch.vocabulary.ordered)
        is_first = others[0] is named[0] and " " not in others[0].text
        return _is_corner(others[0]) or (is_first and (len(named) > 2 or not is_prose(others[0].text, ())))

    def is_likely(self, header: list[Span]) -> bool:
        """A header with a mistake in it, or one whose symbols we do not know."""
        named = [cell for cell in header if cell.text and not self.flag(cell)]
        if not named or any(re.search(r"[^,] [^,]", cell.text) and not _is_corner(cell) for cell in named):
            return False
        if _is_corner(named[0]) or _is_corner(named[-1]):
            # `Transition table` is a title, though its first word could head the states.
            return len(named) > 1 and _TITLE_WORDS.isdisjoint(fold(cell.text) for cell in named)
        if not header[0].text and len(named) > 1:
            return True
        if MARKS.match(named[0].text) or is_title(Span(" ".join(c.text for c in named), 0), EMPTY_WORDS):
            return False
        return self.sketch.vocabulary is None or any(map(self.is_symbol, named))

    def has_every_symbol(self, header: list[Span]) -> bool:
        found = {"".join(word) for cell in header if self.is_symbol(cell) for word in self.sketch.words(cell)}
        return bool(found and self.sketch.vocabulary and found >= self.sketch.vocabulary.symbols)

    def fitted(self, table: Table) -> Table:
        """With as many headings before the symbols as the rows have cells there, one or two."""
        lead = next(index for index, cell in enumerate(table.header) if self.is_symbol(cell))
        widths = sorted(len(table.layout.rows[0](line)) for line in table.body[:20])
        wanted = lead + widths[len(widths) // 2] - len(table.header)
        is_loose = lead < wanted or (not table.layout.separator and max(widths) < len(table.header))
        if wanted not in (1, 2) or not is_loose or any(map(self.flag, table.header[:lead])):
            return table
        return replace(table, header=[Span("", table.header_line.at)] * wanted + table.header[lead:])

    def lacks_corner(self, table: Table) -> bool:
        first = table.header[0]
        if not first.text:
            return False
        widest = max(len(table.layout.rows[0](line)) for line in table.body[:20])
        if self.sketch.vocabulary and first.text in self.sketch.vocabulary.symbols:
            return all(self.is_symbol(cell) or self.flag(cell) or not cell.text for cell in table.header)
        return widest == len(table.header) + 1 and (self.is_symbol(first) or not _is_corner(first))

    def is_transposed(self, header: list[Span], rows: list[list[Span]]) -> bool:
        """States across the top, and a row for each symbol."""
        if self.sketch.vocabulary is None:
            return any(unmark(cell).start and unmark(cell).name.text.isalnum() for cell in header[1:])
        across = [cell for cell in header[1:] if cell.text and not self.flag(cell)]
        return (
            bool(rows)
            and not all(map(self.is_symbol, across))
            and all(self.is_symbol(row[0]) for row in rows)
        )


def _rows(table: Table) -> list[list[Span]]:
    """A remark below the table is told from a row by naming no state."""
    rows: list[list[Span]] = []
    mentioned: set[str] = set()
    seen = 0
    for line in table.body:
        try:
            cells = table.cells(line)
        except ReadError:
            if not _is_remark(line, rows[seen:], mentioned):
                raise
            seen = len(rows)
            continue
        if not (cells[-1].text and len(cells[0].text) < 3) and not any(map(str.isdigit, line.text)):
            is_remark = _is_remark(line, rows[seen:], mentioned)
            seen = len(rows)
            if is_remark:
                continue
        rows.append(cells)
    return rows


def _is_remark(line: Span, new_rows: list[list[Span]], mentioned: set[str]) -> bool:
    mentioned.update(word for row in new_rows for cell in row for word in re.findall(r"\w+", cell.text))
    words = re.findall(r"\w+", line.text)
    is_lone = len(words) == len(set(words)) and "-" not in line.text.split()
    return bool(mentioned) and is_lone and mentioned.isdisjoint(words) and is_title(line)


def _interpreted(header: list[Span], rows: list[list[Span]], headers: _Headers) -> TransitionTable:
    flags = {index: role for index, cell in enumerate(header) if (role := headers.flag(cell))}
    used = [
        i
        for i, cell in enumerate(header)
        if i not in flags and (cell.text or any(row[i].text for row in rows))
    ]
    marks = [
        index
        for index in used
        if not header[index].text
        and all(not row[index].text or MARKS.fullmatch(row[index].text) for row in rows)
    ]
    used = [index for index in used if index not in marks]
    corners = [index for index in used if not header[index].text or _is_corner(header[index])]
    states = next(
        (index for index in corners if not headers.is_symbol(header[index])), used[0] if used else 0
    )
    columns = [index for index in used if index != states]
    table = TransitionTable(_column_symbols(header, rows, columns, headers.sketch))
    for row in rows:
        state = unmark(row[states])
        if marks or flags:
            enters, leaves = read_marks("".join(row[index].text for index in marks))
            raised = {role for index, role in flags.items() if row[index].text and read_truth(row[index])}
            enters, leaves = enters or "start" in raised, leaves or "accepting" in raised
            state = state._replace(start=state.start or enters, accepting=state.accepting or leaves)
        if not state.name.text:
            raise row[states].error("automaton.no_state_name")
        table.rows.append(Row(state, [row[index] for index in columns]))
    return table


def _column_symbols(
    header: list[Span], rows: list[list[Span]], columns: list[int], sketch: Sketch
) -> list[list[str]]:
    symbols: list[list[str]] = []
    seen: set[str] = set()
    for index in columns:
        cell = header[index]
        if not cell.text:
            raise next(row[index] for row in rows if row[index].text).error("reading.no_heading")
        words = sketch.words(cell)
        if sketch.vocabulary and any(len(word) > 1 for word in words):
            raise sketch.vocabulary.unknown(cell)
        symbols.append(["".join(word) for word in words])
        if not seen.isdisjoint(symbols[-1]):
            raise cell.error("reading.column_twice")
        seen.update(symbols[-1])
    return symbols
