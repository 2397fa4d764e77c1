"""The gradebook as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from grader.store.grades import Gradebook, GradebookRow

Cell = str | float | None


def gradebook_csv(gradebook: Gradebook) -> Iterator[str]:
    """Points for each exercise and in total; empty where no submission counts."""
    slugs = [exercise.slug for exercise in gradebook.exercises]
    yield _lines([["student", *slugs, "total"]])
    for batch in gradebook.batches():
        yield _lines(_cells(row, slugs) for row in batch.items)


def _cells(row: GradebookRow, slugs: Sequence[str]) -> list[Cell]:
    return [
        row.student,
        *(row.grades[slug].points if slug in row.grades else None for slug in slugs),
        row.total,
    ]


def _lines(rows: Iterable[Sequence[Cell]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: Cell) -> Cell:
    """A leading apostrophe keeps a spreadsheet from reading text as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
