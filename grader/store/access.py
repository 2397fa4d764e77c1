"""Who is acting, and what each role may do."""

from dataclasses import dataclass
from enum import StrEnum

from grader.store.refusals import BadValue, Forbidden


class Role(StrEnum):
    STUDENT = "student"
    LMS = "lms"
    INSTRUCTOR = "instructor"
    ADMIN = "admin"


# Each role may do all that the ones before it may.
_RANK = {role: rank for rank, role in enumerate(Role)}


@dataclass(frozen=True)
class Actor:
    """Someone whose identity has been established. `id` is recorded with what they write."""

    id: str
    role: Role
    course: str | None = None
    student: str | None = None

    @property
    def sees_secrets(self) -> bool:
        """References and full feedback. An LMS does not, since it relays to students."""
        return _RANK[self.role] >= _RANK[Role.INSTRUCTOR]

    def reaches(self, course: str, student: str) -> bool:
        return self.role is Role.ADMIN or (self.course == course and self.student in (None, student))

    def require(self, least: Role, course: str | None = None) -> None:
        """Call before any look-up, so that a refusal says nothing of what exists."""
        if _RANK[self.role] < _RANK[least]:
            raise Forbidden(f"This needs the role '{least}'; the key has the role '{self.role}'.")
        if self.role is not Role.ADMIN and self.course != course:
            raise Forbidden(f"The key is for the course '{self.course}'.")

    def narrow(self, student: str | None) -> str | None:
        """The student that a request is about: a student's own requests are about them alone."""
        if self.student is not None and student not in (None, self.student):
            raise Forbidden(f"The key is for the student '{self.student}'.")
        return self.student or student

    def acting_for(self, student: str | None) -> str:
        student = self.narrow(student)
        if student is None:
            raise BadValue("student", "student: required unless the key is a student's")
        return student


ADMIN = Actor("admin", Role.ADMIN)
