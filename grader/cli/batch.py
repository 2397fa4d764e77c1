"""`grader check` on a folder or a zip."""

import json
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from grader import Exercise
from grader.batch.entries import check_growth, open_entries
from grader.batch.errors import Refused
from grader.batch.folder import PAGES, write_folder
from grader.batch.layouts import Column, show_number
from grader.batch.marking import MOST_FILES_EACH, Mark, mark
from grader.batch.results import Results
from grader.batch.seating import seat_students
from grader.batch.students import sort_by_student
from grader.batch.worksheet import read_worksheet
from grader.cli.output import complain, fail, tell, write
from grader.messages import Message, say

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Batch:
    exercise_path: Path
    source: Path
    output: Path | None
    worksheet: Path | None
    column: str | None
    only: str | None
    as_json: bool
    locale: str


def check_batch(exercise: Exercise, batch: Batch) -> int:
    """Returns the exit status."""
    source = batch.source.resolve()
    output = batch.output or Path(f"{source.name if source.is_dir() else source.stem}-graded")
    if output.resolve() == source:
        fail(say("batch.same_folder").render(batch.locale))
    if batch.column is not None and batch.worksheet is None:
        fail(say("batch.column_alone").render(batch.locale))
    results = _grade(exercise, batch)
    files = results.tables() | results.feedback(_progress(results.marks, "batch.writing", batch.locale))
    with _blaming(None, batch.locale):
        write_folder(output, files)
    if batch.as_json:
        write("".join(json.dumps(_as_json(each, results)) + "\n" for each in results.marks))
    for line in _summary(results, output, list(files)):
        (complain if batch.as_json else tell)(line)
    is_clean = not results.to_review() and all(each.report.verdict == "correct" for each in results.marks)
    return 0 if is_clean else 1


def _grade(exercise: Exercise, batch: Batch) -> Results:
    column = Column(exercise.title or batch.exercise_path.stem, exercise.points)
    with _blaming(batch.worksheet, batch.locale):
        sheet = read_worksheet(batch.worksheet, column, batch.column) if batch.worksheet else None
    known = [path for path in (batch.exercise_path, batch.worksheet) if path]
    with _blaming(batch.source, batch.locale), open_entries(batch.source, known) as entries:
        download = sort_by_student(entries)
        if not download.submissions:
            raise Refused(say("batch.only_unsafe" if download.strays else "batch.no_answers"))
        if not batch.source.is_dir():
            to_read = [each.files for each in download.submissions if len(each.files) <= MOST_FILES_EACH]
            check_growth([file.entry for files in to_read for file in files], batch.source.stat().st_size)
        seating = seat_students(download, sheet) if sheet else {}
        submissions = _progress(download.submissions, "batch.grading", batch.locale)
        marks = [mark(exercise, submission, batch.only) for submission in submissions]
    return Results(exercise, column, batch.locale, download, marks, sheet, seating)


@contextmanager
def _blaming(path: Path | None, locale: str) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        cause = refusal.message
        fail((say("batch.about", subject=str(path), cause=cause) if path else cause).render(locale))


def _progress(items: Sequence[T], key: str, locale: str) -> Iterable[T]:
    if not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, say(key).render(locale), console=Console(stderr=True), transient=True)


def _as_json(each: Mark, results: Results) -> dict[str, object]:
    student = each.submission.student
    return {
        "student": student.name,
        "id": student.number or None,
        "files": each.files,
        "late": each.submission.late,
        **each.report.render("full", results.locale).model_dump(mode="json"),
        "remarks": [remark.render(results.locale) for remark in results.remarks(each)],
    }


def _summary(results: Results, output: Path, names: Sequence[str]) -> Iterator[str]:
    locale, marks, sheet = results.locale, results.marks, results.sheet
    verdicts = Counter(each.report.verdict for each in marks)
    yield say(
        "batch.summary",
        source=say(f"batch.from_{results.download.platform}"),
        count=len(marks),
        correct=verdicts["correct"],
        incorrect=verdicts["incorrect"],
        ungraded=verdicts["invalid"] + verdicts["too_large"],
    ).render(locale)
    if lines := results.to_review():
        yield "\n" + say("batch.to_review").render(locale)
        yield from (f"  • {line}" for line in lines)
    maximum = show_number(results.maximum(marks[0]), locale)
    if sheet:
        imported = say("batch.file_filled", column=sheet.rows[0][sheet.column], maximum=maximum)
    elif results.download.platform == "moodle":
        imported = say("batch.file_unfilled", maximum=maximum)
    else:
        imported = say("batch.file_import", maximum=maximum)
    uses: dict[str, Message] = {
        "grades.csv": say("batch.file_grades"),
        "grades-moodle.csv": imported,
        "grades-canvas.csv": imported,
        "to-review.txt": say("batch.file_review"),
        "feedback.zip": say("batch.file_zip"),
    }
    yield "\n" + say("batch.written", folder=str(output)).render(locale)
    yield from (f"  {name:19}{use.render(locale)}" for name, use in uses.items() if name in names)
    yield f"  {PAGES + '/':19}{say('batch.file_pages').render(locale)}"
