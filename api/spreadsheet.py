"""The gradebook and personal links as CSV."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Literal

from grader.batch.layouts import Column, Row, canvas_gradebook, moodle_gradebook
from grader.batch.spreadsheet import csv_lines
from grader.store.grades import Gradebook, GradebookRow
from grader.store.roster import Link

Layout = Literal["moodle", "canvas"]

_BYTE_ORDER_MARK = "\ufeff"  # without it, Excel misreads the accents in names


def gradebook_csv(gradebook: Gradebook, layout: Layout | None = None) -> Iterator[str]:
    """Points for each exercise; empty where no submission counts."""
    return _own_layout(gradebook) if layout is None else _platform_layout(gradebook, layout)


def _platform_layout(gradebook: Gradebook, layout: Layout) -> Iterator[str]:
    slugs = [exercise.slug for exercise in gradebook.exercises]
    columns = [
        Column(str(exercise.outline.public.get("title") or exercise.slug), exercise.outline.points)
        for exercise in gradebook.exercises
    ]
    rows = (
        Row(_points(row, slugs), row.name or "", row.email or "", login=row.student)
        for batch in gradebook.batches()
        for row in batch.items
    )
    table = (moodle_gradebook if layout == "moodle" else canvas_gradebook)(columns, rows)
    while lines := csv_lines(islice(table, 500)):
        yield lines


def _own_layout(gradebook: Gradebook) -> Iterator[str]:
    slugs = [exercise.slug for exercise in gradebook.exercises]
    named = gradebook.has_names()
    yield _BYTE_ORDER_MARK * named + csv_lines([["student", *["name"] * named, *slugs, "total"]])
    for batch in gradebook.batches():
        yield csv_lines(
            [row.student, *[row.name] * named, *_points(row, slugs), row.total] for row in batch.items
        )


def links_csv(links: Iterable[Link], site: str) -> str:
    """For a mail merge. `site` is the service's address, with no slash at its end."""
    rows = ([link.student.id, link.student.name, link.student.email, site + link.path] for link in links)
    return _BYTE_ORDER_MARK + csv_lines([["student", "name", "email", "link"], *rows])


def _points(row: GradebookRow, slugs: Sequence[str]) -> list[float | None]:
    return [row.grades[slug].points if slug in row.grades else None for slug in slugs]
