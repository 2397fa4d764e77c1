"""One student's files to one result."""

import logging
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import NamedTuple

from grader.batch.entries import inner_entries
from grader.batch.errors import Refused
from grader.batch.online_text import is_html, typed_text
from grader.batch.students import File, Submission
from grader.errors import ReadError
from grader.feedback.report import Note, Report
from grader.kinds.exercise import Exercise, limit_message
from grader.kinds.grading import assess, unreadable
from grader.limits import LimitExceeded
from grader.messages import Message, say
from grader.notation.decode import decode
from grader.notation.span import excerpt

MOST_FILES_EACH = 20

logger = logging.getLogger(__name__)


@dataclass(slots=True)
class Mark:
    submission: Submission
    report: Report
    files: list[str]  # that the report is about
    typed: str = ""  # the text taken from an editor's HTML, in which errors are placed
    set_aside: list[Message] = field(default_factory=list)  # each other file, and why

    @property
    def is_graded(self) -> bool:
        return _was_read(self.report)

    def points(self, maximum: float) -> float | None:
        return self.report.score * maximum if self.is_graded else None


class _Reading(NamedTuple):
    name: str
    report: Report
    typed: str = ""


def mark(exercise: Exercise, submission: Submission, only: str | None = None) -> Mark:
    """Among several files, the answer is the one that can be read. Scores play no part in the choice."""
    files = submission.files
    if len(files) > MOST_FILES_EACH:
        return Mark(submission, _refusal("limit_exceeded", _too_many()), [])
    readings = [reading for file in files for reading in _read(exercise, file, only)]
    if not readings:
        cause = say("batch.no_match", pattern=only) if only else say("reading.empty")
        return Mark(submission, _refusal("no_answer", cause), [])
    answers = [reading for reading in readings if _was_read(reading.report)]
    if len({_meaning(answer.report) for answer in answers}) > 1:
        names = [answer.name for answer in answers]
        cause = say("batch.several_answers", files=[excerpt(name) for name in names])
        return Mark(submission, _refusal("several_answers", cause), names)
    chosen = answers[0] if answers else min(readings, key=_is_of_another_sort)
    others = [
        say("batch.set_aside", file=excerpt(other.name), cause=why_ungraded(other.report))
        for other in readings
        if other is not chosen and not _was_read(other.report)
    ]
    return Mark(submission, chosen.report, [chosen.name], chosen.typed, others)


def why_ungraded(report: Report) -> Message:
    return next((note.hint for note in report.notes if note.hint), say(f"cli.{report.verdict}"))


def _read(exercise: Exercise, file: File, only: str | None, *, is_inner: bool = False) -> list[_Reading]:
    """Nothing for a file that is left out or an editor left empty; several readings for a zip."""
    is_wanted = only is None or fnmatchcase(file.name.rpartition("/")[2].casefold(), only.casefold())
    typed = ""
    try:
        if not is_wanted and not file.name.lower().endswith(".zip"):
            return []
        if file.page == "link":
            raise Refused(say("batch.web_link"))
        data = file.entry.read()
        if not is_inner and (entries := inner_entries(data)):
            if len(entries) > MOST_FILES_EACH:
                raise Refused(_too_many())
            files = [File(f"{file.name}/{entry.path}", entry) for entry in entries]
            return [reading for inner in files for reading in _read(exercise, inner, only, is_inner=True)]
        if is_html(file.name, data):
            html = decode(data)
            # Canvas heads the page with the assignment's title and the student's name.
            typed = typed_text(html.split("</h1>", 1)[-1] if file.page else html)
            if not typed.strip():
                return []
        report = assess(exercise, typed or data)
    except Refused as refusal:
        report = _refusal("refused_file", refusal.message)
    except ReadError as error:
        report = Report("invalid", notes=[unreadable(error)])
    except LimitExceeded as error:
        note = Note("limit_exceeded", limit_message(error), {"limit": error.name})
        report = Report("too_large", notes=[note])
    except Exception:
        # A fault of ours on one file must cost neither this student nor the others.
        logger.exception("could not grade %r", file.entry.path)
        report = _refusal("internal_error", say("grading.internal_error"))
    return [_Reading(file.name, report, typed)]


def _was_read(report: Report) -> bool:
    return report.verdict in ("correct", "incorrect")


def _meaning(report: Report) -> object:
    return report.fingerprint or report.read_as, report.verdict, report.score


def _is_of_another_sort(reading: _Reading) -> bool:
    """A slip in a text tells the student more than the refusal of a picture does."""
    return any(note.code in ("unsupported_format", "refused_file") for note in reading.report.notes)


def _too_many() -> Message:
    return say("batch.too_many_files", limit=MOST_FILES_EACH)


def _refusal(code: str, cause: Message) -> Report:
    return Report("too_large" if code == "limit_exceeded" else "invalid", notes=[Note(code, cause)])
