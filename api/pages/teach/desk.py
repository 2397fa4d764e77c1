"""What every instructor's page starts from."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Response

from api.pages.rendering import redirect, render
from api.pages.session import SignedIn, Viewer
from api.rest.parameters import Slug, TheService
from api.service import Service
from grader import Result
from grader.store.access import Actor, Role
from grader.store.courses import Course, get_course
from grader.store.database import Database
from grader.store.exercises import StoredExercise, get_exercise
from grader.store.roster import names_of
from grader.store.submissions import Grading, Submission, show_report

COURSE = "/courses/{course}"
EXERCISE = COURSE + "/exercises/{exercise}"


@dataclass(frozen=True)
class CourseDesk:
    """An instructor at one of their courses."""

    service: Service
    viewer: SignedIn
    course: Course

    @property
    def scope(self) -> tuple[Database, Actor, str]:
        """The first arguments of the store's operations."""
        return self.service.database, self.viewer.actor, self.course.id

    def names(self, students: Iterable[str | None]) -> dict[str, str]:
        return names_of(*self.scope, {each for each in students if each})

    def result(self, submission: Submission) -> Result | None:
        return self.report(submission.latest, submission.exercise) if submission.latest else None

    def report(self, grading: Grading, exercise: StoredExercise) -> Result:
        return show_report(grading.report, self.viewer.actor, exercise.outline, self.viewer.locale)

    def path(self, rest: str = "") -> str:
        return f"/courses/{self.course.id}{rest}"

    def url(self, rest: str = "", /, **query: object) -> str:
        return self.viewer.url(self.path(rest), **query)

    def redirect(self, rest: str = "", /, **query: object) -> Response:
        return redirect(self.viewer, self.path(rest), **query)

    def render(self, page: str, /, status_code: int = 200, **context: Any) -> Response:
        return render(self.viewer, f"teach/{page}.html", status_code, desk=self, **context)


def _desk(service: TheService, viewer: Viewer, course: Slug) -> CourseDesk:
    viewer.actor.require(Role.INSTRUCTOR, course)
    return CourseDesk(service, viewer, get_course(service.database, viewer.actor, course))


Desk = Annotated[CourseDesk, Depends(_desk)]


def _exercise(desk: Desk, exercise: Slug) -> StoredExercise:
    return get_exercise(*desk.scope, exercise)


TheExercise = Annotated[StoredExercise, Depends(_exercise)]


def attachment(name: str) -> dict[str, str]:
    """`name` is made of slugs, so it needs no escaping."""
    return {"Content-Disposition": f'attachment; filename="{name}"'}
