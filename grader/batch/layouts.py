"""The tables of grades that Moodle and Canvas import."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from grader.batch.spreadsheet import Cell
from grader.messages import say


class Column(NamedTuple):
    title: str
    maximum: float


class Row(NamedTuple):
    points: Sequence[float | None]  # for each column; None is no grade, which is not a zero
    name: str = ""
    email: str = ""
    login: str = ""  # what the institution calls the student
    number: str = ""  # what the platform calls the student


Table: TypeAlias = Iterator[list[Cell]]


def moodle_gradebook(columns: Sequence[Column], rows: Iterable[Row]) -> Table:
    """For the gradebook's import, where the instructor maps each column by hand."""
    yield ["Full name", "ID number", "Email address", *_titles(columns)]
    for row in rows:
        yield [row.name, row.login, row.email, *map(show_points, row.points)]


def moodle_worksheet(column: Column, rows: Iterable[Row], locale: str) -> Table:
    """For one assignment. Moodle wants the headings in the language of whoever uploads it."""
    headings = ("identifier", "name", "grade", "maximum", "modified")
    yield [say(f"batch.moodle_{heading}").render(locale) for heading in headings]
    for row in rows:
        identifier = say("batch.moodle_participant", number=row.number).render(locale)
        yield [identifier, row.name, show_points(row.points[0]), show_points(column.maximum), "-"]


def canvas_gradebook(columns: Sequence[Column], rows: Iterable[Row]) -> Table:
    """Canvas finds a student by the first that it knows of ID, SIS User ID, SIS Login ID and name."""
    yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *_titles(columns)]
    yield ["Points Possible", "", "", "", "", *(show_points(column.maximum) for column in columns)]
    for row in rows:
        student = [row.name or row.login, row.number, row.login, row.email or row.login, ""]
        yield [*student, *map(show_points, row.points)]


def show_points(points: float | None) -> str:
    """With a decimal point, which both platforms read in any language."""
    return "" if points is None else f"{points:.5f}".rstrip("0").rstrip(".")


def show_number(points: float, locale: str) -> str:
    """For people to read."""
    return show_points(points).replace(".", "," if locale == "fr" else ".")


def _titles(columns: Sequence[Column]) -> list[str]:
    """Canvas would give two columns with one title the grades of the first."""
    seen: Counter[str] = Counter()
    titles = []
    for column in columns:
        title = " ".join(column.title.split())
        while seen[title]:
            seen[title] += 1
            title = f"{title} #{seen[title]}"
        seen[title] += 1
        titles.append(title)
    return titles
