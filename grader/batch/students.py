"""Whose each file is, told by the names that the platforms give."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from grader.batch.entries import Entry
from grader.notation.lines import fold

Platform: TypeAlias = Literal["moodle", "canvas", "plain"]

_MOODLE = re.compile(r"(.*?)(?:_([0-9]{1,18}))?_assignsubmission_[a-z0-9]+(?:_(.*))?", re.S)
_CANVAS = re.compile(
    r"(?:(?P<name>.*?)_)??(?P<late>(?:LATE|late)_)?(?P<number>anon_[A-Za-z0-9]{5}|(?<![^_])[0-9]{1,18})"
    r"_(?:(?P<attachment>[0-9]{1,18})_(?P<file>.+)|(?P<page>text|link)\.html)",
    re.S,
)
_LONGEST_NAME = 1_000  # of a file or a folder; no file system allows more
_EXTENSION = re.compile(
    r"\.(?:txt|text|md|jff|jflap|xml|json|ya?ml|dot|gv|tex|tikz|[ct]sv|xlsx?|od[st]|docx?|rtf|pdf|html?"
    r"|png|jpe?g|gif|heic|svg|zip)$",
    re.I,
)


class Student(NamedTuple):
    name: str
    number: str = ""  # Moodle's participant, or Canvas's user


class File(NamedTuple):
    name: str  # as the student called it
    entry: Entry
    page: str = ""  # `text` or `link`, if Canvas wrote the file around what was typed


@dataclass(slots=True)
class Submission:
    student: Student
    files: list[File] = field(default_factory=list)
    late: bool = False
    attachment: str = ""  # Canvas takes feedback back by this number


class Download(NamedTuple):
    platform: Platform
    submissions: list[Submission]
    strays: list[Entry]  # files that are nobody's


def sort_by_student(entries: Sequence[Entry]) -> Download:
    if any(map(_from_moodle, entries)):
        return _gather("moodle", entries, _from_moodle)
    if _is_canvas(entries):
        return _gather("canvas", entries, _from_canvas)
    shown = [entry for entry in entries if entry.is_unsafe or not entry.parts[0].startswith(".")]
    depth = _wrapping([entry.parts for entry in shown if not entry.is_unsafe])
    return _gather("plain", shown, lambda entry: _from_own_name(entry, depth))


def _gather(
    platform: Platform, entries: Sequence[Entry], owner: Callable[[Entry], Submission | None]
) -> Download:
    by_student: dict[tuple[str, str], Submission] = {}
    strays = []
    for entry in entries:
        found = owner(entry)
        if found is None:
            strays.append(entry)
            continue
        name, number = found.student
        known = by_student.setdefault((number, "" if number else name), found)
        if known is not found:
            known.files += found.files
    ordered = sorted(by_student.values(), key=lambda each: (fold(each.student.name), each.student))
    return Download(platform, ordered, strays)


def _from_moodle(entry: Entry) -> Submission | None:
    """`Name_123_assignsubmission_file_` starts the name of a folder, or of the file itself."""
    parts = entry.parts
    for index, part in enumerate(parts):
        if len(part) <= _LONGEST_NAME and (match := _MOODLE.fullmatch(part)):
            name = "/".join(filter(None, [match[3], *parts[index + 1 :]]))
            return Submission(Student(match[1], match[2] or ""), [File(name or part, entry)])
    return None


def _from_canvas(entry: Entry) -> Submission | None:
    match = _CANVAS.fullmatch(entry.name) if len(entry.name) <= _LONGEST_NAME else None
    if match is None:
        return None
    file = File(match["file"] or f"{match['page']}.html", entry, match["page"] or "")
    student = Student(match["name"] or match["number"], match["number"])
    return Submission(student, [file], bool(match["late"]), match["attachment"] or "")


def _is_canvas(entries: Sequence[Entry]) -> bool:
    """`td_1_2_alice.txt` looks like Canvas's, but there a user has one name and a file its own number."""
    found = list(filter(None, map(_from_canvas, entries)))
    students = {each.student for each in found}
    attachments = [each.attachment for each in found if each.attachment]
    return (
        bool(found)
        and 2 * len(found) >= sum(not entry.is_unsafe for entry in entries)
        and len(students) == len({student.number for student in students})
        and (not attachments or 2 * len(set(attachments)) > len(attachments))
    )


def _wrapping(paths: Sequence[Sequence[str]]) -> int:
    """How many folders merely hold all the rest."""
    depth = 0
    if len(paths) > 1:
        while all(len(path) > depth + 1 and path[depth] == paths[0][depth] for path in paths):
            depth += 1
    return depth


def _from_own_name(entry: Entry, depth: int) -> Submission | None:
    """A file or a folder for each student."""
    if entry.is_unsafe:
        return None
    first, *rest = entry.parts[depth:]
    name = first if rest else _EXTENSION.sub("", first) or first
    return Submission(Student(name), [File("/".join(rest) or first, entry)])
