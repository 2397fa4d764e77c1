"""Find a table in a text, whatever separates its cells."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from grader.notation.span import Span

Splitter: TypeAlias = Callable[[Span], list[Span]]

_HEADER_WITHIN = 60  # lines
_HEADER_LENGTH = 30_000  # characters
_PIPE = re.compile(r"(?<!\\)(?<!')\||(?<=')\|(?!')")
_WIDE_CELL = re.compile(r"\S+(?: \S+)*")
_MARKUP = re.compile(r"\*\*([^*]+)\*\*|`([^`]+)`|\"([^\"]*)\"")
_REMARKS = re.compile(
    r"(?:remark|remarque|commentaire|comment|justification|explanation|explication)s?", re.I
)
_QUOTED = re.compile(r' *"((?:[^"]|"")*)" *')


@dataclass(frozen=True, slots=True)
class Layout:
    """How the lines of one table are cut. A row is cut in the first of its ways that fits the header."""

    header: Splitter
    rows: tuple[Splitter, ...]
    separator: str = ""  # none for blanks, under which an empty cell leaves no trace


@dataclass(frozen=True, slots=True)
class Table:
    above: list[Span]
    header: list[Span]
    body: list[Span]  # the lines below the header, rows or not
    layout: Layout
    header_line: Span

    def cells(self, line: Span) -> list[Span]:
        """One cell for each of the header's."""
        width = len(self.header)
        cells = self.layout.rows[0](line)
        if len(cells) == width:
            return cells
        if not self.layout.separator and len(cells) < width and (aligned := self._aligned(line, cells)):
            return aligned
        if not self.layout.separator or len(cells) == 1:
            for split in self.layout.rows[1:]:
                if len(other := split(line)) == width:
                    return other
        if len(cells) > width:
            extra = next((cell for cell in cells[width:] if cell.text), None)
            if extra:
                raise extra.error(
                    "reading.extra_cell", columns=sum(bool(cell.text) for cell in self.header[1:])
                )
            return cells[:width]
        if self.layout.separator and (len(cells) > 1 or " " not in cells[0].text):
            return cells + [Span("", line.end)] * (width - len(cells))
        raise line.cut(0).error("reading.missing_cell", found=len(cells), columns=width)

    def has_cell_among(self, line: Span, names: Container[str]) -> bool:
        """Such a line is a row, whatever words stand beside that cell."""
        return bool(self.layout.separator) and any(cell.text in names for cell in self.layout.rows[0](line))

    def with_corner(self) -> "Table":
        """The same table, with the empty top left cell that its header left out."""
        header = [Span("", self.header_line.at), *self.header]
        return Table(self.above, header, self.body, self.layout, self.header_line)

    def _aligned(self, line: Span, cells: list[Span]) -> list[Span] | None:
        """Put each cell under the one heading that it touches, in a table typed in columns."""
        if "  " not in self.header_line.text or (len(cells) == 1 and " " in cells[0].text):
            return None
        shift = line.at - self.header_line.at
        placed = {0: cells[0]}
        for cell in cells[1:]:
            under = [
                index
                for index, heading in enumerate(self.header)
                if heading.at + shift < cell.end and cell.at < heading.end + shift
            ]
            if len(under) != 1 or under[0] in placed:
                return None
            placed[under[0]] = cell
        return [placed.get(index, Span("", line.end)) for index in range(len(self.header))]


def find_table(
    lines: Sequence[Span],
    tests: Sequence[Callable[[list[Span]], bool]],
    by_blanks: Sequence[Layout],
    symbols: Container[str],
    may_skip: Callable[[Span], bool] = lambda _: True,
) -> Table | None:
    """The table under the first line that, cut in some way, passes one of the tests for a header."""
    for index, line in enumerate(lines[:_HEADER_WITHIN]):
        if len(line.text) < _HEADER_LENGTH:
            ways = [_without_remarks(line, layout) for layout in layouts(line, by_blanks, symbols)]
            headers = [(layout, _header(line, layout)) for layout in ways]
            for is_header in tests:
                for layout, header in headers:
                    if header and is_header(header):
                        return Table(
                            list(lines[:index]), header, rows_of(lines[index + 1 :], layout), layout, line
                        )
        if not may_skip(line):
            break
    return None


def layouts(line: Span, by_blanks: Sequence[Layout], symbols: Container[str]) -> list[Layout]:
    """The ways to cut a line, the least likely to be an accident first."""
    early: list[Layout] = []
    late: list[Layout] = []
    for separator in "\t|;,":
        if separator in line.text:
            split = _split_pipes if separator == "|" else partial(_split_quoted, separator)
            is_lone = separator in ",;" and line.text.count(separator) == 1 and separator in line.text.split()
            layout = Layout(split, (split, *by_blanks[0].rows), separator)
            (late if is_lone or separator in symbols else early).append(layout)
    return [*early, *by_blanks, *late]


def _without_remarks(line: Span, layout: Layout) -> Layout:
    """A column headed `remarks` is no part of the answer, and reads as an empty one."""
    cells = layout.header(line) if layout.separator else []
    asides = {index for index, cell in enumerate(cells) if _REMARKS.fullmatch(cell.text)}
    if not asides:
        return layout

    def split(row: Span) -> list[Span]:
        return [
            Span("", cell.at) if index in asides else cell for index, cell in enumerate(layout.header(row))
        ]

    return Layout(split, (split,), layout.separator)


def _header(line: Span, layout: Layout) -> list[Span]:
    header = layout.header(line)
    return header if any(cell.text for cell in header) else []


def rows_of(lines: Sequence[Span], layout: Layout) -> list[Span]:
    """Leave out empty rows, and join the lines of a quoted cell that holds a line break."""
    if not layout.separator:
        return list(lines)
    rows: list[Span] = []
    opens = re.compile(rf'(?:^|{re.escape(layout.separator)})"[^"]*$')
    index = 0
    while index < len(lines):
        line = lines[index]
        index += 1
        if line.text.count('"') % 2 and opens.search(line.text):
            rest = lines[index : index + 20]
            last = next((n for n, more in enumerate(rest) if '"' in more.text), None)
            if last is not None:
                line = Span("\n".join(part.text for part in (line, *rest[: last + 1])), line.at)
                index += last + 1
        if line.text.replace('""', "").strip(" " + layout.separator):
            rows.append(line)
    return rows


def split_wide(line: Span) -> list[Span]:
    return line.find_all(_WIDE_CELL)


def _split_pipes(line: Span) -> list[Span]:
    cells = []
    for cell in line.split(_PIPE):
        markup = _MARKUP.fullmatch(cell.text)
        bare = cell.group(markup, markup.lastindex or 0) if markup else cell
        cells.append(Span(bare.text.replace("\\|", "|").replace("\\*", "*").replace("<br>", "\n"), bare.at))
    return cells


def _split_quoted(separator: str, line: Span) -> list[Span]:
    """As CSV does; the standard library's reader gives no offsets."""
    text, cells, start = line.text, [], 0
    has_quotes = '"' in text
    while start <= len(text):
        quoted = _QUOTED.match(text, start) if has_quotes else None
        if quoted and text[quoted.end() : quoted.end() + 1] in ("", separator):
            inner = line.group(quoted, 1)
            cells.append(Span(inner.text.replace('""', '"'), inner.at))
            stop = quoted.end()
        else:
            stop = text.find(separator, start)
            stop = len(text) if stop < 0 else stop
            cells.append(line.cut(start, stop))
        start = stop + 1
    return cells


def show_table(rows: Sequence[Sequence[str]], separator: str = "  ") -> str:
    """In columns, unless the padding would outweigh the table."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if sum(widths) * len(rows) > 20_000:
        widths, separator = [0] * len(widths), separator.replace("  ", " ")
    return "".join(separator.join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
