"""Statistics and the gradebook."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request
from fastapi.responses import StreamingResponse

from api.rest.parameters import COURSE, EXERCISE, Caller, Paging, Slug, TheService
from api.rest.schemas import Listing
from api.spreadsheet import gradebook_csv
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
    request: Request,
    format: Annotated[Literal["json", "csv"] | None, Query(description="Takes the place of Accept.")] = None,
) -> Listing[GradebookRow] | StreamingResponse:
    """A row for each student who has submitted. As `text/csv` it is whole, not paged."""
    gradebook = Gradebook(service.database, actor, course)
    if format == "csv" or (format is None and "text/csv" in request.headers.get("accept", "")):
        headers = {"Content-Disposition": f'attachment; filename="{course}-gradebook.csv"'}
        return StreamingResponse(gradebook_csv(gradebook), headers=headers, media_type="text/csv")
    return Listing[GradebookRow](**vars(gradebook.page(window)))
