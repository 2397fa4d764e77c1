"""One student's history, with their manual scores and extensions.

The student is named in the query, since an id may be an address with slashes in it.
"""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from api.pages.forms import Form, Posted
from api.pages.teach.desk import COURSE, EXERCISE, CourseDesk, Desk, TheExercise
from api.rest.parameters import Paging
from api.rest.schemas import Name
from grader.messages import say
from grader.store.exercises import StoredExercise
from grader.store.extensions import remove_extension, set_extension
from grader.store.history import get_history, get_standing, list_history
from grader.store.overrides import remove_override, set_override
from grader.store.paging import Window
from grader.store.refusals import NotFound
from grader.store.values import LONGEST_TEXT

router = APIRouter()

_MOST_EXTRA_ATTEMPTS = 1000

Who = Annotated[Name, Query()]


@router.get(COURSE + "/student")
def student_page(desk: Desk, student: Who, window: Paging) -> Response:
    history = get_history(*desk.scope, student)
    return desk.render("student", history=history, page=list_history(*desk.scope, window, student=student))


@router.get(EXERCISE + "/student")
def standing_page(desk: Desk, exercise: TheExercise, student: Who, window: Paging) -> Response:
    return _standing(desk, exercise, student, window, Form())


@router.post(EXERCISE + "/override")
def give_override(desk: Desk, exercise: TheExercise, student: Who, form: Posted) -> Response:
    if form.typed("remove"):
        remove_override(*desk.scope, exercise.slug, student)
        return _back(desk, exercise, student, "removed")
    percent = form.number("score", 100, required=True)
    reason = form.text("reason", LONGEST_TEXT, required=True)
    if percent is None or form.errors:
        return _standing(desk, exercise, student, Window(), form)
    set_override(*desk.scope, exercise.slug, student, percent / 100, reason)
    return _back(desk, exercise, student, "overridden")


@router.post(EXERCISE + "/extension")
def give_extension(desk: Desk, exercise: TheExercise, student: Who, form: Posted) -> Response:
    if form.typed("remove"):
        remove_extension(*desk.scope, exercise.slug, student)
        return _back(desk, exercise, student, "removed")
    usual = exercise.outline.due
    due, extra = form.moment("due"), form.number("extra_attempts", _MOST_EXTRA_ATTEMPTS) or 0.0
    if not extra.is_integer():
        form.errors["extra_attempts"] = say("teach.whole_number")
    if due and usual and due <= usual:
        form.errors["due"] = say("teach.extension_too_early")
    if not (due or extra or form.errors):
        form.errors["due" if usual else "extra_attempts"] = say("page.required")
    if form.errors:
        return _standing(desk, exercise, student, Window(), form)
    set_extension(*desk.scope, exercise.slug, student, due, int(extra))
    return _back(desk, exercise, student, "extended")


def _back(desk: CourseDesk, exercise: StoredExercise, student: str, done: str) -> Response:
    return desk.redirect(f"/exercises/{exercise.slug}/student", student=student, done=done)


def _standing(
    desk: CourseDesk, exercise: StoredExercise, student: str, window: Window, form: Form
) -> Response:
    names = desk.names([student])
    if student not in names:
        raise NotFound(f"There is no student '{student}' in this course.")
    return desk.render(
        "standing",
        422 if form.errors else 200,
        student=student,
        name=names[student],
        standing=get_standing(*desk.scope, exercise.slug, student),
        page=list_history(*desk.scope, window, student=student, slug=exercise.slug),
        form=form,
    )
