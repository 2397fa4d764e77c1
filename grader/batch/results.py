"""A graded class, as the files that an instructor reads and uploads."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from grader.batch import layouts
from grader.batch.folder import PAGES, safe_name
from grader.batch.layouts import Column, Row, show_number, show_points
from grader.batch.marking import Mark, why_ungraded
from grader.batch.page import Pages
from grader.batch.spreadsheet import Cell, csv_lines
from grader.batch.students import Download, Student
from grader.batch.worksheet import Seat, Worksheet, number_in
from grader.kinds.exercise import Exercise
from grader.messages import Message, say
from grader.notation.span import excerpt


@dataclass(frozen=True, slots=True)
class Results:
    exercise: Exercise
    column: Column
    locale: str
    download: Download
    marks: Sequence[Mark]
    sheet: Worksheet | None
    seating: Mapping[Student, Sequence[Seat] | Message]

    def remarks(self, mark: Mark) -> list[Message]:
        """What the instructor should look at."""
        student = mark.submission.student
        remarks = [] if mark.is_graded else [say("batch.ungraded", cause=why_ungraded(mark.report))]
        remarks += mark.set_aside
        if isinstance(unseated := self.seating.get(student), Message):
            remarks.append(unseated)
        elif self.sheet is None and self.download.platform != "plain" and not student.number.isdigit():
            remarks.append(say("batch.no_number"))
        for seat in self._seats(mark):
            old = self.sheet.rows[seat.row][self.sheet.column].strip() if self.sheet else ""
            points, before = mark.points(seat.maximum), number_in(old)
            if (
                points is not None
                and old not in ("", "-")
                and (before is None or abs(before - points) > 0.0051)
            ):
                remarks.append(say("batch.replaced", old=excerpt(old), new=show_number(points, self.locale)))
        return remarks

    def to_review(self) -> list[str]:
        """A line for each remark, and for each file that is nobody's."""
        found = [(label(mark), remark) for mark in self.marks for remark in self.remarks(mark)]
        for stray in self.download.strays:
            cause = stray.content if isinstance(stray.content, Message) else say("batch.stray")
            found.append((excerpt(stray.path, 200), cause))
        return [say("batch.about", subject=name, cause=cause).render(self.locale) for name, cause in found]

    def maximum(self, mark: Mark) -> float:
        seats = self._seats(mark) or (self.sheet.seats if self.sheet else ())
        return seats[0].maximum if seats else self.column.maximum

    def tables(self) -> dict[str, bytes]:
        tables = {"grades.csv": self._overview()}
        tables |= {f"grades-{platform}.csv": table for platform, table in self._for_platforms().items()}
        files = {name: _csv_file(table) for name, table in tables.items()}
        if lines := self.to_review():
            files["to-review.txt"] = "".join(f"{line}\n" for line in lines).encode(errors="replace")
        return files

    def feedback(self, marks: Iterable[Mark]) -> dict[str, bytes]:
        """Each student's page, and the zip of those that the platform can hand out."""
        pages = Pages(self.exercise, self.column.title, self.locale)
        files: dict[str, bytes] = {}
        taken: set[str] = set()
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for mark in marks:
                page = pages.render(mark, self.maximum(mark)).encode(errors="replace")
                addressed = self._addressed(mark)
                for stem in addressed or [safe_name(label(mark))]:
                    name, copies = f"{stem}_feedback.html", 1
                    while name.casefold() in taken:
                        copies += 1
                        name = f"{stem}_feedback-{copies}.html"
                    taken.add(name.casefold())
                    files[f"{PAGES}/{name}"] = page
                    if addressed:  # with no date, so that the same answers give the same zip
                        member = zipfile.ZipInfo(name)
                        member.external_attr = 0o100644 << 16
                        archive.writestr(member, page, zipfile.ZIP_DEFLATED)
        return files | ({"feedback.zip": packed.getvalue()} if archive.namelist() else {})

    def _seats(self, mark: Mark) -> Sequence[Seat]:
        seats = self.seating.get(mark.submission.student, ())
        return () if isinstance(seats, Message) else seats

    def _addressed(self, mark: Mark) -> list[str]:
        """How a page's name must start for the platform to know whose it is."""
        submission = mark.submission
        student = submission.student
        if self.download.platform == "canvas":
            stem = f"{safe_name(student.name)}_{student.number}_{submission.attachment}"
            return [stem] if submission.attachment and student.number.isdigit() else []
        readers = [student] if student.number else []
        if self.sheet and self.sheet.sort == "moodle_worksheet":
            readers = [Student(seat.name or student.name, seat.number) for seat in self._seats(mark)]
        return [f"{safe_name(name)}_{number}_assignsubmission_file" for name, number in readers]

    def _overview(self) -> Iterator[list[Cell]]:
        yield ["student", "id", "file", "late", "verdict", "score", "points", "out_of", "remarks"]
        for mark in self.marks:
            yield [
                *mark.submission.student,
                ", ".join(mark.files),
                "late" if mark.submission.late else "",
                mark.report.verdict,
                *map(show_points, (mark.points(1), mark.points(self.maximum(mark)), self.maximum(mark))),
                " ".join(remark.render(self.locale) for remark in self.remarks(mark)),
            ]

    def _for_platforms(self) -> dict[str, Iterator[list[Cell]]]:
        if self.sheet:
            return {self.sheet.platform: self._filled(self.sheet)}
        graded = [(mark.submission.student, [mark.points(self.column.maximum)]) for mark in self.marks]
        if self.download.platform == "plain":
            rows = [Row(points, name, name if "@" in name else "", name) for (name, _), points in graded]
            return {
                "moodle": layouts.moodle_gradebook([self.column], rows),
                "canvas": layouts.canvas_gradebook([self.column], rows),
            }
        rows = [Row(points, name, number=number) for (name, number), points in graded if number.isdigit()]
        if self.download.platform == "moodle":
            return {"moodle": layouts.moodle_worksheet(self.column, rows, self.locale)}
        return {"canvas": layouts.canvas_gradebook([self.column], rows)}

    def _filled(self, sheet: Worksheet) -> Iterator[list[Cell]]:
        """Rows with no new grade stay as they were."""
        grades = {
            seat.row: show_points(mark.points(seat.maximum))
            for mark in self.marks
            if mark.is_graded
            for seat in self._seats(mark)
        }
        for index, row in enumerate(sheet.rows):
            grade = grades.get(index, row[sheet.column])
            yield [grade if column == sheet.column else row[column] for column in sheet.kept]


def label(mark: Mark) -> str:
    name, number = mark.submission.student
    return excerpt(name, 100) + (f" ({number})" if number and number != name else "")


def _csv_file(table: Iterable[Sequence[Cell]]) -> bytes:
    """Excel needs the byte-order mark to show accents. Canvas would not know `LastName` behind one."""
    text = csv_lines(table)
    return text.encode("utf-8" if text.startswith("LastName") else "utf-8-sig", errors="replace")
