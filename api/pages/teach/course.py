"""The pages about a whole course: its exercises, its gradebook and its record of changes."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from api.pages.teach.desk import COURSE, Desk, attachment
from api.rest.parameters import Paging
from api.rest.schemas import Name
from api.spreadsheet import Layout, gradebook_csv
from grader.store.audit import list_audit
from grader.store.exercises import list_exercises
from grader.store.grades import Gradebook, exercise_stats

router = APIRouter()


@router.get(COURSE)
def course_overview(desk: Desk, window: Paging) -> Response:
    exercises = list_exercises(*desk.scope, window)
    stats = {exercise.slug: exercise_stats(*desk.scope, exercise.slug) for exercise in exercises.items}
    return desk.render("course", exercises=exercises, stats=stats)


@router.get(COURSE + "/gradebook")
def gradebook_page(desk: Desk, window: Paging) -> Response:
    gradebook = Gradebook(*desk.scope)
    return desk.render("gradebook", exercises=gradebook.exercises, rows=gradebook.page(window))


@router.get(COURSE + "/gradebook.csv")
def export_gradebook(desk: Desk, layout: Layout | None = None) -> Response:
    headers = attachment(f"{desk.course.id}-gradebook.csv")
    return StreamingResponse(
        gradebook_csv(Gradebook(*desk.scope), layout), headers=headers, media_type="text/csv"
    )


@router.get(COURSE + "/record")
def record_page(desk: Desk, window: Paging, student: Annotated[Name | None, Query()] = None) -> Response:
    entries = list_audit(*desk.scope, window, student=student)
    names = desk.names([student, *(entry.student for entry in entries.items)])
    return desk.render("record", entries=entries, names=names, student=student)
