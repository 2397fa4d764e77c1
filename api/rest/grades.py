"""Statistics and the gradebook."""

from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from api.rest.parameters import COURSE, EXERCISE, Caller, Paging, Slug, TheService, WantsCsv
from api.rest.schemas import Listing
from api.spreadsheet import Layout, gradebook_csv
from grader.store.grades import Gradebook, GradebookRow, Stats, exercise_stats

router = APIRouter(tags=["grades"])


@router.get(EXERCISE + "/stats")
def get_stats(service: TheService, actor: Caller, course: Slug, exercise: Slug) -> Stats:
    return exercise_stats(service.database, actor, course, exercise)


@router.get(
    COURSE + "/gradebook",
    response_model=Listing[GradebookRow],
    responses={200: {"content": {"text/csv": {}}}},
)
def get_gradebook(
    service: TheService,
    actor: Caller,
    course: Slug,
    window: Paging,
    as_csv: WantsCsv,
    layout: Annotated[Layout | None, Query(description="CSV that this platform imports.")] = None,
) -> Listing[GradebookRow] | StreamingResponse:
    """A row for each student of the roster. As `text/csv` it is whole, not paged."""
    gradebook = Gradebook(service.database, actor, course)
    if as_csv or layout:
        headers = {"Content-Disposition": f'attachment; filename="{course}-gradebook.csv"'}
        return StreamingResponse(gradebook_csv(gradebook, layout), headers=headers, media_type="text/csv")
    return Listing[GradebookRow](**vars(gradebook.page(window)))
