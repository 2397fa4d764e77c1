"""Reading a list of students as Moodle, Canvas, a registry or a spreadsheet wrote it."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from grader.errors import ReadError
from grader.limits import LimitExceeded
from grader.messages import Argument, say
from grader.notation.intake import file_text
from grader.notation.lines import fold
from grader.notation.span import excerpt
from grader.store.students import Student
from grader.store.values import LONGEST_LINE, is_line

MOST_BYTES = 3 << 20
MOST_STUDENTS = 5_000
_HEADER_WITHIN = 20  # rows

# Headings as `_plain` leaves them, the most telling first.
_EMAIL = (
    *("emailaddress", "email", "adressedecourriel", "courriel", "mail", "adressemail", "adresseemail"),
    *("adresseelectronique", "mel", "emailetudiant", "mailetudiant", "studentemail"),
)
_ID = (
    *("username", "nomdutilisateur", "sisloginid", "loginid", "login", "studentid", "studentnumber"),
    *("numeroetudiant", "numerodetudiant", "numetudiant", "noetudiant", "netudiant", "ndetudiant"),
    *("codeetudiant", "matricule", "idnumber", "numerodidentification", "sisuserid", "nip", "ine"),
    *_EMAIL,
    *("id", "userid", "identifiant", "identifier"),
)
_FIRST = ("firstname", "prenom", "prenoms", "givenname", "forename")
_LAST = ("lastname", "surname", "familyname", "nomdusage", "nomusuel", "nomdefamille", "nompatronymique")
_FULL = (
    "fullname",
    "nomcomplet",
    "name",
    "studentname",
    "displayname",
    "nomprenom",
    "prenomnom",
    "nometprenom",
)
_EITHER = ("student", "etudiant", "etudiante", "eleve")  # Canvas's name, or our own gradebook's id
_KNOWN = frozenset((*_ID, *_FIRST, *_LAST, *_FULL, *_EITHER, "nom"))

_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+", re.I)
_FORMATTED = re.compile(r"(\d{1,3}(?:[ ,.]\d{3}){1,9}|\d{1,30})(?:[.,]00?)?")
_AS_TEXT = re.compile(r'="(.*)"|\'([-=+@0-9].*)')  # how exports keep a spreadsheet from reading a number
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))

_Row = tuple[int, list[str]]  # with its first line


class RosterError(Exception):
    def __init__(self, name: str, /, **arguments: Argument) -> None:
        super().__init__(name)
        self.message = say(f"roster.{name}", **arguments)


@dataclass(frozen=True)
class _Table:
    header: list[str]
    rows: list[_Row]

    def find(self, names: Sequence[str]) -> list[int]:
        headings = [_plain(cell) for cell in self.header]
        return [headings.index(name) for name in names if name in headings]

    def cells(self, column: int) -> list[str]:
        return [_cell(row, [column]) for _, row in self.rows]


def read_roster(
    file: bytes, known: Collection[str] = (), id_column: str | None = None
) -> tuple[str, list[Student]]:
    """The heading that gave the ids, and the students. `known` ids keep imports to one column."""
    table = _table(_text(file), id_column)
    if not table.rows:
        raise RosterError("empty")
    column = _id_column(table, known, id_column)
    full, email = table.find(_FULL), table.find(_EMAIL)
    first, last = table.find(_FIRST), table.find((*_LAST, "nom"))
    full += [each for each in table.find(_EITHER) if each != column]
    found: dict[str, tuple[int, Student]] = {}
    for line, row in table.rows:
        parts = _cell(row, first), _cell(row, last)
        name = " ".join(parts) if all(parts) else _cell(row, full) or "".join(parts)
        student = Student(
            name if column is None else _id(_cell(row, [column]), known),
            name or None,
            _cell(row, email) or None,
        )
        _check(student, line, "" if column is None else table.header[column])
        earlier, same = found.setdefault(student.id, (line, student))
        # With names alone, a repeated row may well be a second person.
        if same != student or (column is None and earlier != line):
            raise RosterError("repeated", id=excerpt(student.id), first=str(earlier), line=str(line))
    *above, (line, bottom) = found.values()
    # A total or a footnote would otherwise become a student.
    if above and bottom == Student(bottom.id) and all(each.name for _, each in above):
        raise RosterError("no_name", line=str(line))
    columns = (
        [column]
        if column is not None
        else (first[:1] + last[:1] if first and last else [*full, *first, *last][:1])
    )
    return " + ".join(table.header[each] for each in columns), [student for _, student in found.values()]


def _text(file: bytes) -> str:
    if len(file) > MOST_BYTES:
        raise RosterError("too_large", limit=MOST_STUDENTS)
    try:
        return file_text(file, MOST_BYTES)
    except LimitExceeded:
        raise RosterError("too_large", limit=MOST_STUDENTS) from None
    except ReadError:
        raise RosterError("not_text") from None


def _table(text: str, id_column: str | None) -> _Table:
    wanted = _KNOWN | {_plain(id_column)} - {""} if id_column else _KNOWN
    # The header is the row, under whichever delimiter, with the most headings that we know.
    candidates = [
        (len(wanted.intersection(map(_plain, row))), -index, len(row), delimiter)
        for delimiter in ",;\t|"
        for index, (_, row) in enumerate(islice(_rows(text, delimiter, strict=False), _HEADER_WITHIN))
    ]
    if not candidates:
        raise RosterError("empty")
    score, above, _, delimiter = max(candidates, key=lambda each: each[:3])
    rows = list(islice(_rows(text, delimiter, strict=True), -above, MOST_STUDENTS + 2 * _HEADER_WITHIN))
    if score:
        header = rows.pop(0)[1]
    elif all(len(row) == 1 and "@" in row[0] and " " not in row[0] for _, row in rows):
        header = ["email"]
    else:
        raise RosterError("no_header")
    table = _Table(header, [])
    is_canvas = len(table.find(("id", "section"))) == 2 and bool(table.find(("student", "sisloginid")))
    for line, row in rows:
        if any(row[len(header) :]):
            raise RosterError("broken_row", line=str(line))
        if row != header and not (is_canvas and _is_canvas_filler(table, row)):
            table.rows.append((line, row))
    if len(table.rows) > MOST_STUDENTS or len(rows) >= MOST_STUDENTS + _HEADER_WITHIN:
        raise RosterError("too_large", limit=MOST_STUDENTS)
    return table


def _is_canvas_filler(table: _Table, row: list[str]) -> bool:
    """The rows on posting and points possible, and the account behind "Student View"."""
    name = _plain(_cell(row, table.find(("student",))))
    return not _cell(row, table.find(_ID)) or name in ("studenttest", "teststudent")


def _rows(text: str, delimiter: str, *, strict: bool) -> Iterator[_Row]:
    # Without `strict`, a quote that is never closed would swallow the students below it.
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            cells = [_tidy(cell) for cell in row]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise RosterError("broken_row", line=str(line)) from None


def _id_column(table: _Table, known: Collection[str], wanted: str | None) -> int | None:
    """None when there are only names."""
    if wanted:
        for column in table.find([_plain(wanted)]):
            return column
        raise RosterError(
            "no_column", column=excerpt(wanted), columns=[excerpt(each) for each in table.header[:30]]
        )
    either = table.find(_EITHER)
    has_name = bool(table.find((*_FULL, *_FIRST)))
    columns = [*either, *table.find(_ID)] if has_name else [*table.find(_ID), *either]

    def merit(column: int) -> tuple[int, int]:
        cells = table.cells(column)
        return sum(_id(cell, known) in known for cell in cells), sum(map(bool, cells))

    used = [column for column in columns if any(table.cells(column))]
    if not used and columns and not table.find((*_FULL, *_FIRST, *_LAST, "nom")):
        return columns[0]
    # A name stands in for an id only when there is no id at all.
    ids = [column for column in used if has_name or column not in either or merit(column)[0]]
    return max(ids or used, key=merit, default=None)


def _id(cell: str, known: Collection[str]) -> str:
    """`21 900 042` and `21900042.0` are one student number, as a spreadsheet shows it."""
    match = None if cell in known else _FORMATTED.fullmatch(cell)
    return "".join(str(int(digit)) for digit in match[1] if digit.isdigit()) if match else cell


def _check(student: Student, line: int, heading: str) -> None:
    if not student.id:
        raise (
            RosterError("no_id", line=str(line), column=excerpt(heading))
            if heading
            else RosterError("no_name", line=str(line))
        )
    if _ROUNDED.fullmatch(student.id):
        raise RosterError("rounded", line=str(line), id=excerpt(student.id))
    if not all(is_line(value) for value in vars(student).values() if value):
        raise RosterError("bad_cell", line=str(line), limit=LONGEST_LINE)


def _cell(row: list[str], columns: Sequence[int]) -> str:
    """The first of these that is filled."""
    return next((row[column] for column in columns if column < len(row) and row[column]), "")


def _tidy(cell: str) -> str:
    cell = " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())
    match = _AS_TEXT.fullmatch(cell)
    return "" if cell == "-" else (match[1] or match[2] or "") if match else cell


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", fold(heading[:100]))
