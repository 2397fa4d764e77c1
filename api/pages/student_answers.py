"""What the exercise page's script asks for. An answer comes as it does to the REST API."""

import json
from base64 import b64encode
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request
from fastapi.concurrency import run_in_threadpool

from api.pages.exercise_view import result_context
from api.pages.rendering import render_text
from api.pages.session import SignedIn, Viewer
from api.pages.student_progress import attempt_of, progress_context
from api.replies import Reply
from api.rest.answers import read_answer
from api.rest.parameters import Slug, TheService, VariantNumber
from api.rest.schemas import Name
from api.service import Service
from grader.kinds import sheets
from grader.messages import say
from grader.store import exercises, intake, submissions
from grader.store.refusals import NotFound
from grader.store.submissions import Submission
from grader.store.tables import now

router = APIRouter(prefix="/courses/{course}/learn/{slug}")

_WAIT_SECONDS = 8

AttemptId = Annotated[str, Query(alias="id", pattern=r"^[0-9a-f-]{36}$")]


@router.post("/transcribe")
async def transcribe(
    service: TheService,
    viewer: Viewer,
    course: Slug,
    slug: Slug,
    request: Request,
    variant: VariantNumber = 0,
) -> Reply:
    """Reads without grading, so it is open even where practice is not."""
    exercise = await run_in_threadpool(exercises.get_exercise, service.database, viewer.actor, course, slug)
    exercise = await service.variants.own(viewer.actor, exercise, number=variant)
    public, answer = json.dumps(exercise.outline.public), (await read_answer(request)).answer.value()
    return Reply(await service.workbench.run(viewer.actor, sheets.transcribe, public, answer, viewer.locale))


@router.post("/check")
async def check_answer(
    service: TheService,
    viewer: Viewer,
    course: Slug,
    slug: Slug,
    request: Request,
    variant: VariantNumber = 0,
) -> Reply:
    actor, answer = viewer.actor, (await read_answer(request)).answer
    result = await service.check(actor, course, slug, answer, viewer.locale, variant=variant)
    exercise = await run_in_threadpool(exercises.get_exercise, service.database, actor, course, slug)
    exercise = await service.variants.own(actor, exercise, number=variant)
    context = await result_context(service, actor, exercise.outline.public, result)
    feedback = await run_in_threadpool(
        lambda: render_text(viewer, "student/_feedback.html", attempt=None, **context)
    )
    return Reply({"feedback": feedback, "summary": _summary(viewer, "checked", result.verdict)})


@router.post("/submit")
async def submit_answer(
    service: TheService,
    viewer: Viewer,
    course: Slug,
    slug: Slug,
    request: Request,
    idempotency_key: Annotated[Name, Header()],
) -> Reply:
    entry = intake.Entry(None, (await read_answer(request)).answer, now(), idempotency_key)
    stored = await service.submit(viewer.actor, course, slug, entry)
    return await _shown(service, viewer, await service.settled(viewer.actor, stored, _WAIT_SECONDS))


@router.get("/attempt")
async def show_attempt(
    service: TheService, viewer: Viewer, course: Slug, slug: Slug, attempt: AttemptId, wait: bool = False
) -> Reply:
    stored = await run_in_threadpool(_find, service, viewer, course, slug, attempt)
    return await _shown(service, viewer, await service.settled(viewer.actor, stored, _WAIT_SECONDS * wait))


@router.get("/answer")
def earlier_answer(
    service: TheService, viewer: Viewer, course: Slug, slug: Slug, attempt: AttemptId
) -> Reply:
    """In the form that the editor holds. An object that a program sent is JSON text, which reads the same."""
    _find(service, viewer, course, slug, attempt)
    answer = submissions.get_answer(service.database, viewer.actor, attempt).value()
    if isinstance(answer, bytes):
        name = say("learn.earlier_file").render(viewer.locale)
        return Reply({"file": {"name": name, "data": b64encode(answer).decode()}})
    return Reply({"text": answer if isinstance(answer, str) else json.dumps(answer, ensure_ascii=False)})


def _find(service: Service, viewer: SignedIn, course: str, slug: str, attempt: str) -> Submission:
    found = submissions.get_submission(service.database, viewer.actor, attempt)
    if (found.exercise.course, found.exercise.slug) != (course, slug):
        raise NotFound(f"There is no submission '{attempt}' to this exercise.")
    return found


async def _shown(service: Service, viewer: SignedIn, submission: Submission) -> Reply:
    """Its feedback, and the parts of the page that a submission changes."""
    actor, exercise = viewer.actor, submission.exercise
    context: dict[str, Any] = {"result": None}
    if submission.latest:
        result = await run_in_threadpool(
            submissions.show_report, submission.latest.report, actor, exercise.outline, viewer.locale
        )
        own = await service.variants.own(actor, exercise, submission.student)
        context = await result_context(service, actor, own.outline.public, result)

    def reply() -> Reply:
        attempt = attempt_of(submission, actor)
        progress = progress_context(service.database, actor, exercise.course, exercise.slug)
        return Reply(
            {
                "id": submission.id,
                "pending": attempt.outcome == "pending",
                "failed": attempt.outcome == "failed",
                "summary": _summary(viewer, "submitted", attempt.outcome),
                "feedback": render_text(viewer, "student/_feedback.html", attempt=attempt, **context),
                "standing": render_text(viewer, "student/_standing.html", **progress),
                "attempts": render_text(viewer, "student/_attempts.html", **progress),
            }
        )

    return await run_in_threadpool(reply)


def _summary(viewer: SignedIn, done: str, outcome: str) -> str:
    verdict = say(f"learn.verdict_{outcome}").render(viewer.locale).lower()
    return say(f"learn.summary_{done}", verdict=verdict).render(viewer.locale)
