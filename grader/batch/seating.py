"""Find each student's row in a worksheet. A doubt is reported, and never settled by a guess."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from grader.batch.errors import Refused
from grader.batch.students import Download, Student
from grader.batch.worksheet import Seat, Worksheet
from grader.messages import Message, say
from grader.notation.lines import fold
from grader.notation.span import excerpt

_WORD = re.compile(r"[^\W_]+")


def seat_students(download: Download, sheet: Worksheet) -> dict[Student, Sequence[Seat] | Message]:
    """For each student a row, for a group those of its members, or else why there is none."""
    if download.platform not in ("plain", sheet.platform):
        raise Refused(
            say("batch.other_platform", sheet=sheet.platform.title(), files=download.platform.title())
        )
    index = _Index(sheet, download.platform)
    found = {each.student: index.find(each.student) for each in download.submissions}
    claims = Counter(seat.row for seats in found.values() if not isinstance(seats, Message) for seat in seats)
    for student, seats in found.items():
        if not isinstance(seats, Message) and any(claims[seat.row] > 1 for seat in seats):
            found[student] = say("batch.shared_row")
    return found


class _Index:
    def __init__(self, sheet: Worksheet, platform: str) -> None:
        self.platform = platform
        self.has_numbers = sheet.sort != "moodle_gradebook"
        self.seats: defaultdict[tuple[str, str], list[Seat]] = defaultdict(list)
        for seat in sheet.seats:
            keys = {("number", seat.number), ("name", _any_order(seat.name))}
            keys |= {("group", " ".join(_words(seat.group)))}
            keys |= {("login", login.casefold()) for login in seat.logins}
            for key in keys:
                if key[1]:
                    self.seats[key].append(seat)

    def find(self, student: Student) -> Sequence[Seat] | Message:
        # A group's folder bears the group's number, which may also be some participant's.
        if members := self.seats["group", " ".join(_words(student.name))]:
            return members
        is_by_number = self.has_numbers and self.platform != "plain"
        if is_by_number:
            seats = self.seats["number", student.number]
        else:
            seats = (
                self.seats["login", student.name.casefold()] or self.seats["name", _any_order(student.name)]
            )
        if len(seats) != 1:
            return say("batch.several_rows" if seats else "batch.no_row")
        (seat,) = seats
        is_namesake = not set(_words(student.name)).isdisjoint(_words(f"{seat.name} {seat.alias}"))
        if is_by_number and self.platform == "moodle" and seat.name and not is_namesake:
            return say("batch.other_name", name=excerpt(seat.name))
        return seats


def _words(name: str) -> list[str]:
    """Moodle drops apostrophes from the names of files."""
    return _WORD.findall(fold(name).replace("'", "").replace("’", ""))


def _any_order(name: str) -> str:
    return " ".join(sorted(_words(name)))
