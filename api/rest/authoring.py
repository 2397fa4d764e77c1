"""What an author needs: a preview of a draft, and the solution of a stored exercise."""

import json
from typing import Any

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from api.problems import documented
from api.replies import Reply
from api.rest.answers import TextOrObject, json_fields, validated
from api.rest.parameters import COURSE, EXERCISE, Caller, Language, Slug, TheService, Whose
from api.rest.schemas import RequestBody
from grader import Result
from grader.store.access import Role
from grader.store.answers import StoredAnswer
from worker.grading import Step

router = APIRouter(tags=["exercises"])


class PreviewBody(RequestBody):
    exercise: TextOrObject = Field(description="The exercise's fields, or its text in YAML.")
    answer: TextOrObject | None = Field(default=None, description="An answer to try on it.")


class SolutionView(BaseModel):
    model_answer: str
    worked: list[Step] = Field(description="The method; its last step shows the model answer.")
    warnings: list[str]


class PreviewView(SolutionView):
    exercise: dict[str, Any] = Field(description="What students would be shown.")
    result: Result | None = Field(description="Of `answer`, with full feedback.")


@router.post(
    COURSE + "/preview",
    response_model=PreviewView,
    responses=documented(413, 500),
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": PreviewBody.model_json_schema()}},
        }
    },
)
async def preview_exercise(
    service: TheService, actor: Caller, course: Slug, locale: Language, request: Request
) -> Reply:
    """Checks and solves an exercise, and tries an answer on it. Nothing is stored."""
    actor.require(Role.INSTRUCTOR, course)
    body = validated(PreviewBody, json_fields(await request.body()))
    text = body.exercise if isinstance(body.exercise, str) else json.dumps(body.exercise)
    answer = None if body.answer is None else StoredAnswer.of(body.answer)
    preview = await service.preview(actor, course, text.encode(errors="replace"), answer, locale)
    return Reply(
        PreviewView(**vars(preview.solution), exercise=preview.version.outline.public, result=preview.result)
    )


@router.get(EXERCISE + "/solution", response_model=SolutionView, responses=documented(500))
async def get_solution(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, locale: Language, student: Whose = None
) -> Reply:
    solution = await service.solution(actor, course, exercise, locale, student)
    return Reply(SolutionView(**vars(solution)))
