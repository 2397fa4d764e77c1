"""A student's pages: the exercises of a course, and one exercise with its editor."""

import json
from functools import cache
from typing import Any

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from api.pages import student_answers
from api.pages.exercise_view import statement_context
from api.pages.rendering import redirect, render
from api.pages.session import SignedIn, Viewer
from api.pages.student_progress import progress_context, standings_context
from api.rest.parameters import Slug, TheService, VariantNumber
from grader import limits
from grader.messages import Locale, catalogue
from grader.store.courses import get_course
from grader.store.exercises import StoredExercise

router = APIRouter()
router.include_router(student_answers.router)


@router.get("/courses/{course}/learn")
def course_page(service: TheService, viewer: Viewer, course: Slug) -> Response:
    found = get_course(service.database, viewer.actor, course)
    context = standings_context(service.database, viewer.actor, course)
    return render(viewer, "student/course.html", course=found, **context)


@router.get("/courses/{course}/learn/{slug}")
async def exercise_page(
    service: TheService, viewer: Viewer, course: Slug, slug: Slug, variant: VariantNumber = 0
) -> Response:
    database, actor = service.database, viewer.actor
    context = await run_in_threadpool(progress_context, database, actor, course, slug)
    exercise = await service.variants.own(actor, context["standing"].exercise, number=variant)
    context |= await statement_context(service, actor, exercise.outline.public, viewer.locale)
    context |= {
        "course": await run_in_threadpool(get_course, database, actor, course),
        "variant": variant,
        "may_check": exercise.outline.allows_practice or actor.sees_secrets,
        "script": _for_script(viewer, exercise) | {"grids": context["statement"]["grids"]},
        "words": _words(viewer.locale),
    }
    return await run_in_threadpool(lambda: render(viewer, "student/exercise.html", **context))


@router.post("/courses/{course}/learn/{slug}/practice")
async def practise(service: TheService, viewer: Viewer, course: Slug, slug: Slug) -> Response:
    made = await service.variants.new_practice(viewer.actor, course, slug, None)
    return redirect(viewer, f"/courses/{course}/learn/{slug}", variant=made.variant)


def _for_script(viewer: SignedIn, exercise: StoredExercise) -> dict[str, Any]:
    path = f"/courses/{exercise.course}/learn/{exercise.slug}"
    # Students share computers, so a draft is stored under its author's name.
    owner = [exercise.course, exercise.slug, viewer.actor.student or viewer.actor.id]
    practice = exercise.variant or None
    return {
        "key": f"draft {json.dumps(owner)}" + (f" practice {practice}" if practice else ""),
        "version": exercise.version,
        "mostBytes": limits.ANSWER_BYTES,
        "urls": {
            name: viewer.url(f"{path}/{name}", variant=practice)
            for name in ("check", "submit", "transcribe", "attempt", "answer")
        },
    }


@cache
def _words(locale: Locale) -> dict[str, str]:
    """Templates, which js/exercise/dom.js fills."""
    return {key: templates[locale] for key, templates in catalogue("learn").items()}
