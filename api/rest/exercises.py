"""Exercises, and practising on them."""

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool

from api.problems import documented
from api.replies import Reply
from api.rest import answers
from api.rest.parameters import (
    COURSE,
    EXERCISE,
    Caller,
    DryRun,
    Language,
    Paging,
    Slug,
    TheService,
    VariantNumber,
    Whose,
)
from api.rest.schemas import ExerciseView, Listing
from grader import Result
from grader.store import exercises

router = APIRouter(tags=["exercises"])

# Left open: the kinds validate their own fields, so that a new kind changes nothing here.
_SOURCE = {
    "schema": {"type": "object", "required": ["kind"], "properties": {"kind": {"type": "string"}}},
    "example": {"kind": "dfa", "reference": {"regex": "(a|b)*abb"}},
}


@router.put(
    EXERCISE,
    response_model=ExerciseView,
    responses={201: {"model": ExerciseView}} | documented(413),
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {"application/json": _SOURCE, "application/yaml": _SOURCE},
        }
    },
)
async def put_exercise(
    service: TheService,
    actor: Caller,
    course: Slug,
    exercise: Slug,
    locale: Language,
    request: Request,
    dry_run: DryRun = False,
) -> Reply:
    """Validates and stores an exercise. A change makes a new version; results stay until a regrade."""
    stored, is_new = await service.put_exercise(
        actor, course, exercise, await request.body(), locale, dry_run=dry_run
    )
    return Reply(ExerciseView.of(stored, actor, locale), 201 if is_new else 200)


@router.get(EXERCISE, response_model=ExerciseView)
async def get_exercise(
    service: TheService,
    actor: Caller,
    course: Slug,
    exercise: Slug,
    locale: Language,
    student: Whose = None,
    variant: VariantNumber = 0,
) -> Reply:
    """With `generate`, it holds a student's own inputs, which are stored the first time they are shown."""
    stored = await run_in_threadpool(exercises.get_exercise, service.database, actor, course, exercise)
    return Reply(ExerciseView.of(await service.variants.own(actor, stored, student, variant), actor, locale))


@router.post(EXERCISE + "/variants", status_code=201, response_model=ExerciseView)
async def new_practice_variant(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, locale: Language, student: Whose = None
) -> Reply:
    """It replaces the student's last practice variant, and never the graded one."""
    made = await service.variants.new_practice(actor, course, exercise, student)
    return Reply(ExerciseView.of(made, actor, locale), 201)


@router.get(COURSE + "/exercises", response_model=Listing[ExerciseView])
def list_exercises(
    service: TheService, actor: Caller, course: Slug, window: Paging, locale: Language
) -> Reply:
    page = exercises.list_exercises(service.database, actor, course, window)
    return Reply(Listing[ExerciseView](**vars(page.map(lambda each: ExerciseView.of(each, actor, locale)))))


@router.post(
    EXERCISE + "/check",
    response_model=Result,
    responses=documented(400, 413, 500),
    openapi_extra=answers.OPENAPI,
)
async def check_answer(
    service: TheService,
    actor: Caller,
    course: Slug,
    exercise: Slug,
    locale: Language,
    request: Request,
    variant: VariantNumber = 0,
) -> Reply:
    """Grades an answer at once. Nothing is stored, and no attempt is used."""
    handed_in = await answers.read_answer(request)
    return Reply(
        await service.check(actor, course, exercise, handed_in.answer, locale, handed_in.student, variant)
    )
