"""How a class is doing at one exercise: its figures, its submissions, and regrading them."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from api.pages.exercise_view import result_context, statement_context
from api.pages.teach import charts
from api.pages.teach.desk import COURSE, EXERCISE, CourseDesk, Desk, TheExercise, attachment
from api.pages.teach.mistakes import grouping, summaries
from api.rest.parameters import Paging, Slug
from api.rest.schemas import Name
from grader.feedback.result import Verdict
from grader.store.insights import exercise_insights
from grader.store.paging import Window
from grader.store.refusals import NotFound
from grader.store.regrades import get_regrade, list_changes, list_regrades, start_regrade
from grader.store.submissions import Submission, get_answer, get_submission, list_gradings, list_submissions

router = APIRouter()

_MOST_SHOWN = 20_000  # bytes of an answer

Filter = Annotated[Name | None, Query()]


@router.get(EXERCISE)
async def exercise_dashboard(desk: Desk, exercise: TheExercise) -> Response:
    insights = await run_in_threadpool(exercise_insights, *desk.scope, exercise.slug)
    commonest = await run_in_threadpool(summaries, desk, exercise, grouping(exercise), Window(limit=3))
    grids = []
    if insights.heat_map:
        viewer = desk.viewer
        sheet = await statement_context(desk.service, viewer.actor, exercise.outline.public, viewer.locale)
        grids = sheet["statement"]["grids"]
    return desk.render(
        "dashboard",
        exercise=exercise,
        insights=insights,
        commonest=commonest.items,
        curves=charts.curves(insights),
        heat=charts.heat_grids(insights.heat_map, grids),
        steps=charts.wrong_steps(insights.heat_map),
    )


@router.get(EXERCISE + "/submissions")
def submissions_page(
    desk: Desk,
    exercise: TheExercise,
    window: Paging,
    verdict: Verdict | Literal["failed"] | None = None,
    fingerprint: Filter = None,
    misconception: Filter = None,
) -> Response:
    group: dict[str, Any] = {"fingerprint": fingerprint, "misconception": misconception}
    state: dict[str, Any] = {"status" if verdict == "failed" else "verdict": verdict}
    database, actor, course = desk.scope
    page = list_submissions(
        database, actor, course, exercise.slug, window, newest_first=True, **group, **state
    )
    names = desk.names(each.student for each in page.items)
    return desk.render("submissions", exercise=exercise, page=page, names=names, verdict=verdict, group=group)


@router.get(COURSE + "/submissions/{submission}")
async def submission_page(desk: Desk, submission: Slug) -> Response:
    sent, context = await run_in_threadpool(_read_submission, desk, submission)
    service, viewer = desk.service, desk.viewer
    own = (await service.variants.own(viewer.actor, sent.exercise, sent.student)).outline
    if own.generated:
        context |= await statement_context(service, viewer.actor, own.public, viewer.locale)
    if result := desk.result(sent):
        context |= await result_context(service, viewer.actor, own.public, result)
    return desk.render("submission", sent=sent, **context)


@router.get(COURSE + "/submissions/{submission}/answer")
def download_answer(desk: Desk, submission: Slug) -> Response:
    answer = get_answer(desk.service.database, desk.viewer.actor, _find(desk, submission).id)
    suffix = {"text": ".txt", "mapping": ".json", "file": ""}[answer.format]
    return Response(
        answer.data, headers=attachment(submission + suffix), media_type="application/octet-stream"
    )


@router.get(EXERCISE + "/regrade")
def regrade_page(desk: Desk, exercise: TheExercise, window: Paging, number: int | None = None) -> Response:
    regrades = list_regrades(*desk.scope, exercise.slug, Window(limit=10)).items
    regrade = (
        next(iter(regrades), None) if number is None else get_regrade(*desk.scope, exercise.slug, number)
    )
    changes = regrade and list_changes(*desk.scope, exercise.slug, regrade.id, window)
    return desk.render("regrade", exercise=exercise, regrades=regrades, regrade=regrade, changes=changes)


@router.post(EXERCISE + "/regrade")
def begin_regrade(desk: Desk, exercise: TheExercise) -> Response:
    regrade = start_regrade(*desk.scope, exercise.slug)
    return desk.redirect(f"/exercises/{exercise.slug}/regrade", number=regrade.id)


def _find(desk: CourseDesk, submission: str) -> Submission:
    sent = get_submission(desk.service.database, desk.viewer.actor, submission)
    if sent.exercise.course != desk.course.id:
        raise NotFound(f"There is no submission '{submission}' in this course.")
    return sent


def _read_submission(desk: CourseDesk, submission: str) -> tuple[Submission, dict[str, Any]]:
    sent = _find(desk, submission)
    database, actor, _ = desk.scope
    data = get_answer(database, actor, sent.id).data
    return sent, {
        "typed": None if b"\0" in data else data[:_MOST_SHOWN].decode(errors="replace"),
        "is_cut": len(data) > _MOST_SHOWN,
        "gradings": list_gradings(database, actor, sent.id, Window())[1].items,
        "names": desk.names([sent.student]),
    }
