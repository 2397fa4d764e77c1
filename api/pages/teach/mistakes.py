"""Wrong answers in groups, and one comment or score for a whole group."""

from dataclasses import dataclass

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from api.pages.exercise_view import result_context
from api.pages.forms import Form, Posted
from api.pages.teach.desk import EXERCISE, CourseDesk, Desk, TheExercise
from grader import Result
from grader.messages import Message, say
from grader.store.exercises import StoredExercise
from grader.store.groups import By, Group, list_groups, list_marks, remove_mark, set_mark
from grader.store.paging import Page, Window
from grader.store.values import LONGEST_TEXT

router = APIRouter()

_GROUPS_A_PAGE = 10
_FINDINGS_SHOWN = 3
_LONGEST_WORD = 40  # symbols, in a headline


@dataclass(frozen=True)
class Summary:
    """`result` is the sample's, cut to its first findings; `more` counts the others."""

    group: Group
    headline: Message
    result: Result
    more: int


@router.get(EXERCISE + "/mistakes")
async def mistakes_page(
    desk: Desk, exercise: TheExercise, by: By = "fingerprint", cursor: str | None = None
) -> Response:
    return await _page(desk, exercise, grouping(exercise, by), cursor, Form())


@router.post(EXERCISE + "/mistakes")
async def mark_group(
    desk: Desk, exercise: TheExercise, form: Posted, by: By = "fingerprint", cursor: str | None = None
) -> Response:
    here = f"/exercises/{exercise.slug}/mistakes"
    if mark := form.typed("remove"):
        await run_in_threadpool(remove_mark, *desk.scope, exercise.slug, mark)
        return desk.redirect(here, by=by, cursor=cursor, done="removed")
    comment, percent = form.text("comment", LONGEST_TEXT), form.number("score", 100)
    if not comment and not form.typed("score").strip():
        form.errors["comment"] = say("teach.mark_empty")
    if form.errors:
        return await _page(desk, exercise, by, cursor, form)
    score = None if percent is None else percent / 100
    label = form.typed("label")
    await run_in_threadpool(set_mark, *desk.scope, exercise.slug, by, label, comment=comment, score=score)
    return desk.redirect(here, by=by, cursor=cursor, done="marked")


def grouping(exercise: StoredExercise, by: By = "fingerprint") -> By:
    """Answers to different variants have only misconceptions in common."""
    return "misconception" if exercise.outline.generated else by


def summaries(desk: CourseDesk, exercise: StoredExercise, by: By, window: Window) -> Page[Summary]:
    page = list_groups(*desk.scope, exercise.slug, by, window)
    graded = [(group, desk.result(group.sample)) for group in page.items]
    return Page([_summary(group, result) for group, result in graded if result], page.next)


async def _page(
    desk: CourseDesk, exercise: StoredExercise, by: By, cursor: str | None, form: Form
) -> Response:
    page = await run_in_threadpool(summaries, desk, exercise, by, Window(cursor, _GROUPS_A_PAGE))
    service, actor, drawn = desk.service, desk.viewer.actor, []
    for each in page.items:
        own = await service.variants.own(actor, exercise, each.group.sample.student)
        drawn.append(await result_context(service, actor, own.outline.public, each.result))
    marks = await run_in_threadpool(list_marks, *desk.scope, exercise.slug, Window(limit=1000))
    return desk.render(
        "mistakes",
        422 if form.errors else 200,
        exercise=exercise,
        by=by,
        cursor=cursor,
        page=page,
        drawn=[each["pictures"] for each in drawn],
        earlier=[mark for mark in marks.items if not mark.current],
        form=form,
    )


def _summary(group: Group, result: Result) -> Summary:
    if group.by == "misconception":
        # The sample's other findings need not be true of the whole group.
        findings = [each for each in result.findings if each.cause == group.label]
        headline = say("teach.same_method", count=group.students)
    else:
        findings = sorted(result.findings, key=lambda each: each.code != "misconception")
        headline = _same_answer(group.students, result)
    shown = result.model_copy(update={"findings": findings[:_FINDINGS_SHOWN]})
    return Summary(group, headline, shown, len(findings) - len(shown.findings))


def _same_answer(count: int, result: Result) -> Message:
    words = {
        each.code: ("" if all(len(symbol) == 1 for symbol in each.word) else " ").join(each.word) or "ε"
        for each in result.findings
        if each.word is not None and len(each.word) <= _LONGEST_WORD
    }
    missing, extra = words.get("missing_word"), words.get("extra_word")
    if missing and extra:
        return say("teach.same_language_both", count=count, missing=missing, extra=extra)
    if missing:
        return say("teach.same_language_missing", count=count, missing=missing)
    if extra:
        return say("teach.same_language_extra", count=count, extra=extra)
    own = [each for each in result.findings if not each.carried]
    cells = [f"[{', '.join(each.at)}]" for each in own if each.code == "wrong_cell" and each.at]
    if 0 < len(cells) == sum(each.code != "misconception" for each in own) <= _FINDINGS_SHOWN:
        return say("teach.same_table", count=count, cells=cells)
    return say("teach.same_answer", count=count)
