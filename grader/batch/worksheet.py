"""Read a table that a platform exported, to fill in one column of it.

It is Moodle's grading worksheet, or the gradebook of Moodle or of Canvas.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from grader.batch.errors import Refused
from grader.batch.layouts import Column
from grader.errors import ReadError
from grader.kinds.exercise import limit_message
from grader.limits import LimitExceeded
from grader.messages import say
from grader.notation.intake import file_text
from grader.notation.lines import fold
from grader.notation.span import excerpt

MOST_BYTES = 16 << 20
MOST_CELLS = 2_000_000
_HEADER_WITHIN = 20  # rows

# Headings, without case or accents.
_IDENTIFIER = ("identifier", "identifiant")
_FULL_NAME = ("full name", "nom complet")
_GRADE = ("grade", "note")
_MAXIMUM = ("maximum grade", "note maximale", "note maximum")
_SCALE = ("scale", "bareme")
_GROUP = ("group", "groupe")
_FIRST_NAME = ("first name", "prenom")
_LAST_NAME = ("last name", "surname", "nom", "nom de famille")
_LOGINS = (
    *("email address", "adresse de courriel", "id number", "numero d'identification"),
    *("username", "nom d'utilisateur", "sis user id", "sis login id"),
)

_PARTICIPANT = re.compile(r"([^\d]{2,40})([0-9]{1,18})")
_NUMBER = re.compile(r"[0-9]{1,7}(?:[.,][0-9]{1,2}|[.,][0-9]{4,9})?")  # `1,000` could be two numbers
_CANVAS_ITEM = re.compile(r"(.*) \([0-9]+\)", re.S)
_MOODLE_ITEM = re.compile(r"[^:]*: (.*) \((?:Real|Brut)\)", re.S)

Sort: TypeAlias = Literal["moodle_worksheet", "moodle_gradebook", "canvas_gradebook"]


class Seat(NamedTuple):
    """A student's row."""

    row: int
    name: str
    number: str  # the platform's, as in the names of downloaded files
    logins: tuple[str, ...]
    maximum: float
    group: str = ""
    alias: str = ""  # under blind marking, the word that stands for every name


@dataclass(frozen=True, slots=True)
class Worksheet:
    sort: Sort
    rows: list[list[str]]  # from the header down, all of one width
    seats: list[Seat]
    column: int  # to fill in
    kept: Sequence[int]  # the columns to write back; other grades must not be imported again

    @property
    def platform(self) -> str:
        return self.sort.partition("_")[0]


class _Grid:
    def __init__(self, rows: list[list[str]]) -> None:
        self.rows = rows
        self.header = rows[0]
        self.headings = [_plain(cell) for cell in self.header]

    def find(self, names: Sequence[str]) -> int | None:
        return next((index for index, heading in enumerate(self.headings) if heading in names), None)

    def cells(self, column: int) -> list[str]:
        return [row[column].strip() for row in self.rows[1:]]

    def cell(self, row: int, column: int | None) -> str:
        return "" if column is None else self.rows[row][column].strip()

    def logins(self) -> list[int]:
        return [index for index, heading in enumerate(self.headings) if heading in _LOGINS]

    def seats(
        self, rows: Sequence[int], names: Sequence[int | None], rest: Callable[[int], Seat]
    ) -> list[Seat]:
        """`rest` gives what the name and the logins leave to say of a row."""
        logins = self.logins()
        return [
            rest(row)._replace(
                name=" ".join(self.cell(row, column) for column in names),
                logins=tuple(filter(None, (self.cell(row, column) for column in logins))),
            )
            for row in rows
        ]


def read_worksheet(path: Path, exercise: Column, wanted: str | None = None) -> Worksheet:
    """`wanted` names the column to fill in; `exercise` stands in for what the table does not say."""
    text = _text(path)
    for delimiter in ",;\t|":
        top = list(islice(_records(text, delimiter, strict=False), _HEADER_WITHIN))
        for start, (_, header) in enumerate(top):
            below = [row for _, row in top[start + 1 :]]
            if read := _reader_for(_Grid([header, *below])):
                return read(_whole(text, delimiter, start), exercise, wanted)
    raise Refused(say("batch.not_a_worksheet"))


def number_in(cell: str) -> float | None:
    cell = cell.strip()
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise LimitExceeded("answer_size", MOST_BYTES)
        return file_text(data, MOST_BYTES).lstrip("\ufeff")
    except OSError as error:
        raise Refused(say("batch.unreadable_file", cause=error.strerror or "")) from None
    except LimitExceeded as error:
        raise Refused(limit_message(error)) from None
    except ReadError:
        raise Refused(say("batch.not_text")) from None


def _records(text: str, delimiter: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, each with its first line."""
    csv.field_size_limit(MOST_BYTES)  # a worksheet holds the online texts
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=strict)
    line = 1
    try:
        for row in reader:
            if any(map(str.strip, row)):
                yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise Refused(say("batch.broken_row", line=str(line))) from None


def _whole(text: str, delimiter: str, start: int) -> _Grid:
    records = islice(_records(text, delimiter, strict=True), start, None)
    _, header = next(records)
    while not header[-1].strip():
        header.pop()
    width = len(header)
    rows = [[heading.strip() for heading in header]]
    for line, row in records:
        if any(map(str.strip, row[width:])):
            raise Refused(say("batch.broken_row", line=str(line)))
        if len(rows) * width > MOST_CELLS:
            raise Refused(say("batch.too_many_cells", limit=MOST_CELLS))
        rows.append(row[:width] + [""] * (width - len(row)))
    margin = next(index for index, heading in enumerate(rows[0]) if heading)
    return _Grid([row[margin:] for row in rows])


def _reader_for(top: _Grid) -> Callable[[_Grid, Column, str | None], Worksheet] | None:
    if {"id", "section"} <= set(top.headings) and top.find(("student", "lastname")) is not None:
        return _canvas_gradebook
    if top.find(_FIRST_NAME) is not None and top.find(_LAST_NAME) is not None:
        return _moodle_gradebook
    if top.find(_IDENTIFIER) is not None and top.find(_GRADE) is not None:
        return _moodle_worksheet
    # In another language, the first column still holds one word and a number in every row.
    found = [_PARTICIPANT.fullmatch(row[0].strip()) if len(row) >= 6 else None for row in top.rows]
    words = {match and match[1] for match in found[1:]}
    is_one = len(top.header) >= 6 and not found[0] and len(words) == 1 and None not in words
    return _moodle_worksheet if is_one else None


def _moodle_worksheet(grid: _Grid, exercise: Column, wanted: str | None) -> Worksheet:
    if grid.find(_SCALE) is not None:
        raise Refused(say("batch.scale"))
    identifier = grid.find(_IDENTIFIER) or 0
    maximum = grid.find(_MAXIMUM) or _maximum_by_content(grid)
    if maximum is None:
        raise Refused(say("batch.no_maximum"))
    column = grid.find(_GRADE)
    column = maximum - 1 if column is None else column
    if wanted is not None and _plain(wanted) != grid.headings[column]:
        raise Refused(say("batch.which_column", columns=[grid.header[column]]))
    name = grid.find(_FULL_NAME) if grid.find(_IDENTIFIER) is not None else identifier + 1
    group = grid.find(_GROUP)

    def seat(row: int) -> Seat:
        participant = _PARTICIPANT.fullmatch(grid.cell(row, identifier))
        if participant is None:
            raise Refused(say("batch.bad_identifier", text=excerpt(grid.cell(row, identifier))))
        most = _maximum(grid.cell(row, maximum))
        return Seat(row, "", participant[2], (), most, grid.cell(row, group), participant[1])

    seats = grid.seats(range(1, len(grid.rows)), [name], seat)
    return Worksheet("moodle_worksheet", grid.rows, seats, column, range(len(grid.header)))


def _maximum_by_content(grid: _Grid) -> int | None:
    """Moodle puts the maximum, the same in every row, just after the grade."""
    for column in range(len(grid.header) - 1, 2, -1):
        maxima = set(map(number_in, grid.cells(column)))
        grades = filter(None, grid.cells(column - 1))
        if len(maxima) == 1 and None not in maxima and None not in map(number_in, grades):
            return column
    return None


def _canvas_gradebook(grid: _Grid, exercise: Column, wanted: str | None) -> Worksheet:
    column = _choose(grid, _CANVAS_ITEM, exercise.title, wanted)
    number = grid.find(("id",))
    names = [grid.find((heading,)) for heading in ("student", "firstname", "lastname")]
    rows = range(1, len(grid.rows))
    above = rows[:_HEADER_WITHIN]
    possible = [row for row in above if "points possible" in map(_plain, grid.rows[row])]
    most = _maximum(grid.cell(possible[0], column)) if possible else exercise.maximum
    seats = grid.seats(
        [row for row in rows if grid.cell(row, number)],
        [name for name in names if name is not None],
        lambda row: Seat(row, "", grid.cell(row, number), (), most),
    )
    about_students = range(grid.headings.index("section") + 1)
    return Worksheet("canvas_gradebook", grid.rows, seats, column, sorted({*about_students, column}))


def _moodle_gradebook(grid: _Grid, exercise: Column, wanted: str | None) -> Worksheet:
    """This export has neither the participants' numbers nor the maximum."""
    column = _choose(grid, _MOODLE_ITEM, exercise.title, wanted)
    names = [grid.find(_FIRST_NAME) or 0, grid.find(_LAST_NAME) or 0]
    seats = grid.seats(range(1, len(grid.rows)), names, lambda row: Seat(row, "", "", (), exercise.maximum))
    return Worksheet("moodle_gradebook", grid.rows, seats, column, sorted({*names, *grid.logins(), column}))


def _choose(grid: _Grid, item: re.Pattern[str], title: str, wanted: str | None) -> int:
    """The column that was asked for, or else the only assignment, or the one titled as the exercise."""
    matches = (item.fullmatch(heading) if len(heading) < 1000 else None for heading in grid.header)
    items = {index: _plain(match[1]) for index, match in enumerate(matches) if match}
    asked = _plain(title if wanted is None else wanted)
    found = [index for index, heading in enumerate(grid.headings) if asked in (heading, items.get(index))]
    if wanted is None and len(items) == 1:
        found = list(items)
    if len(found) != 1:
        choices = [excerpt(grid.header[index], 200) for index in items or range(len(grid.header))]
        raise Refused(say("batch.which_column", columns=choices[:100]))
    return found[0]


def _maximum(cell: str) -> float:
    maximum = number_in(cell)
    if maximum is None:
        raise Refused(say("batch.bad_maximum", text=excerpt(cell)))
    return maximum


def _plain(heading: str) -> str:
    return " ".join(fold(heading).replace("’", "'").split())
