"""The parts of a sheet."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal, TypeAlias

from grader.automata.nfa import NFA
from grader.messages import Locale, Message
from grader.notation.intake import Document

Text: TypeAlias = str | Message
Rows: TypeAlias = list[list[str]]

MOST_CELLS = 3_000  # past this a grid helps nobody, and the answer is typed


class DoesNotFit(Exception):
    """An answer can be read, but the grids would lose part of it."""


@dataclass(frozen=True, slots=True)
class Given:
    """One input of the exercise: a `text`, or `rows` of rules (number, left, right), patterns or symbols."""

    sort: Literal["text", "automaton", "rules", "patterns", "symbols"]
    title: Message
    text: str = ""
    rows: Sequence[Sequence[str]] = ()
    svg: str = ""
    note: Message | None = None


@dataclass(frozen=True, slots=True)
class Column:
    heading: Text
    key: str = ""  # what findings call it
    written: Text = ""  # its heading in the notation
    mark: str = ""  # makes it a tick box, which writes this before the row's first text
    blank: str = ""  # written for an empty cell
    optional: bool = False  # left out of the notation while it is empty


@dataclass(frozen=True, slots=True)
class Cell:
    """In a grid of fixed rows. Once filled it is written as one line: `lead`, then what was typed."""

    lead: Text
    at: tuple[str, ...] = ()  # as findings name it


@dataclass(frozen=True, slots=True)
class Grid:
    """With `cells`, its rows are fixed. Without, the student adds rows, and it is written as a table.

    A `field` is one cell alone. The rows of `steps` are numbered. Those of `states` are named by their first
    text, and so are those of an `automaton`, which can also be drawn.
    """

    name: str
    sort: Literal["fixed", "field", "steps", "states", "automaton"]
    title: Text
    columns: Sequence[Column]
    help: Message | None = None
    headings: Sequence[str] = ()
    cells: Sequence[Sequence[Cell]] = ()
    codes: Collection[str] = ()  # of the findings that may point into it

    def holding(self, texts: Mapping[tuple[str, ...], str]) -> Rows:
        return [[texts.get(cell.at, "") for cell in row] for row in self.cells]

    def has_cells(self, places: Iterable[tuple[str, ...]]) -> bool:
        return {cell.at for row in self.cells for cell in row}.issuperset(places)

    def column_of(self, key: str, after: int = -1) -> int | None:
        return next((n for n, column in enumerate(self.columns) if n > after and column.key == key), None)


@dataclass(frozen=True, slots=True)
class Filled:
    rows: dict[str, Rows] = field(
        default_factory=dict
    )  # by the name of the grid; a ticked box holds its mark
    automaton: NFA | None = None
    is_whole: bool = True  # False if some of the answer has no cell
    draw: Callable[[], str | None] = lambda: None  # a picture of the answer, as SVG


@dataclass(frozen=True, slots=True)
class Sheet:
    task: Message
    givens: Sequence[Given] = ()
    requirements: Sequence[Message] = ()
    example: Message | None = None  # of the notation, over symbols of its own
    symbols: Sequence[str] = ()  # for buttons
    grids: Sequence[Grid] = ()
    read: Callable[[Document], Filled] = lambda _: Filled(is_whole=False)
    read_as: Literal["text", "steps", "derivation", "trees"] = "text"  # how that is best set out
    spaced: bool = True  # whether a button sets its symbol apart from the one before
    given_automaton: NFA | None = None

    def transcribe(self, answer: Document) -> Filled:
        filled = self.read(answer)
        size = sum(len(row) for rows in filled.rows.values() for row in rows)
        if not filled.is_whole or size > MOST_CELLS:
            raise DoesNotFit
        return filled


def rendered(value: object, locale: Locale) -> Any:
    """A part of a sheet as JSON, with its messages put into words."""
    if isinstance(value, Message):
        return value.render(locale)
    if is_dataclass(value):
        return {each.name: rendered(getattr(value, each.name), locale) for each in fields(value)}
    return [rendered(item, locale) for item in value] if isinstance(value, list | tuple) else value
