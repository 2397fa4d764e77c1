"""Submissions and their results."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from api.problems import documented
from api.replies import Reply
from api.rest import answers
from api.rest.parameters import EXERCISE, Caller, Language, Paging, Slug, TheService, WaitSeconds
from api.rest.schemas import AnswerView, GradingView, Listing, Name, SubmissionView
from grader.feedback.result import Verdict
from grader.messages import Locale
from grader.store import intake, submissions
from grader.store.access import Actor
from grader.store.tables import Status, now

router = APIRouter(tags=["submissions"])

_SUBMISSION = "/v1/submissions/{submission}"


@router.post(
    EXERCISE + "/submissions",
    status_code=202,
    response_model=SubmissionView,
    response_description="Stored; it will be graded",
    responses={201: {"model": SubmissionView, "description": "Stored and graded"}}
    | documented(400, 409, 413),
    openapi_extra=answers.OPENAPI,
)
async def submit(
    service: TheService,
    actor: Caller,
    course: Slug,
    exercise: Slug,
    locale: Language,
    wait: WaitSeconds,
    request: Request,
    idempotency_key: Annotated[
        Name | None, Header(description="Makes it safe to send a request again.")
    ] = None,
) -> Reply:
    """Stores an answer and queues it for grading."""
    handed_in = await answers.read_answer(request)
    entry = intake.Entry(handed_in.student, handed_in.answer, now(), idempotency_key)
    stored = await service.settled(actor, await service.submit(actor, course, exercise, entry), wait)
    reply = await _show(stored, actor, locale)
    reply.status_code = 201 if wait and stored.status is Status.GRADED else 202
    reply.headers["Location"] = _SUBMISSION.format(submission=stored.id)
    return reply


@router.get(_SUBMISSION, response_model=SubmissionView)
async def get_submission(
    service: TheService, actor: Caller, submission: Slug, locale: Language, wait: WaitSeconds
) -> Reply:
    stored = await run_in_threadpool(submissions.get_submission, service.database, actor, submission)
    return await _show(await service.settled(actor, stored, wait), actor, locale)


@router.get(
    _SUBMISSION + "/answer",
    response_model=AnswerView,
    responses={200: {"content": {"application/octet-stream": {}}}},
)
def get_answer(service: TheService, actor: Caller, submission: Slug) -> Response:
    """The answer exactly as it was sent: JSON, or the uploaded file."""
    answer = submissions.get_answer(service.database, actor, submission).value()
    if not isinstance(answer, bytes):
        return Reply({"answer": answer})
    headers = {"Content-Disposition": "attachment", "X-Content-Type-Options": "nosniff"}
    return Response(answer, headers=headers, media_type="application/octet-stream")


@router.get(_SUBMISSION + "/results", response_model=Listing[GradingView])
def list_results(
    service: TheService, actor: Caller, submission: Slug, window: Paging, locale: Language
) -> Reply:
    """Every result that the submission has had, oldest first."""
    stored, page = submissions.list_gradings(service.database, actor, submission, window)
    views = page.map(lambda each: GradingView.of(each, stored.exercise, actor, locale))
    return Reply(Listing[GradingView](**vars(views)))


@router.get(EXERCISE + "/submissions", response_model=Listing[SubmissionView])
def list_submissions(
    service: TheService,
    actor: Caller,
    course: Slug,
    exercise: Slug,
    window: Paging,
    locale: Language,
    student: Annotated[Name | None, Query()] = None,
    verdict: Verdict | None = None,
    status: Status | None = None,
    fingerprint: Annotated[Name | None, Query(description="The members of this group.")] = None,
    misconception: Annotated[Name | None, Query(description="The members of this group.")] = None,
) -> Reply:
    """Oldest first. A student's key lists that student's only."""
    page = submissions.list_submissions(
        service.database,
        actor,
        course,
        exercise,
        window,
        student=student,
        verdict=verdict,
        status=status,
        fingerprint=fingerprint,
        misconception=misconception,
    )
    return Reply(
        Listing[SubmissionView](**vars(page.map(lambda each: SubmissionView.of(each, actor, locale))))
    )


async def _show(submission: submissions.Submission, actor: Actor, locale: Locale | None) -> Reply:
    def render() -> Reply:
        return Reply(SubmissionView.of(submission, actor, locale))

    # A long report takes a while to put into words.
    return await run_in_threadpool(render) if submission.latest else render()
