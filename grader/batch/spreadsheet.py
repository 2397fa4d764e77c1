"""CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import TypeAlias

Cell: TypeAlias = str | float | None


def csv_lines(rows: Iterable[Sequence[Cell]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: Cell) -> Cell:
    """A leading apostrophe keeps a spreadsheet from reading text as a formula.

    A lone dash, which is how Moodle writes "nothing", is text as it stands.
    """
    if isinstance(cell, str) and cell != "-" and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
