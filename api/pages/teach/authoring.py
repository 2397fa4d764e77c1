"""Writing an exercise: the form, its preview, trying answers, and YAML in and out."""

import json
import re
from functools import cache
from pathlib import PurePath
from typing import Any

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from api.examples import example_files
from api.pages import filters
from api.pages.exercise_view import result_context, statement_context
from api.pages.forms import Form, Posted, as_is
from api.pages.rendering import render_text
from api.pages.teach.desk import COURSE, EXERCISE, CourseDesk, Desk, TheExercise, attachment
from api.pages.teach.exercise_form import ExerciseForm
from api.pages.teach.widgets import to_yaml
from api.replies import Reply
from grader.kinds import KINDS
from grader.kinds.loading import parse_exercise
from grader.messages import Locale, say
from grader.store.answers import StoredAnswer
from grader.store.exercises import StoredExercise, VariantsInUse, get_exercise
from grader.store.refusals import BadValue, NotFound
from worker.grading import Preview

router = APIRouter()

_FAMILIES = {
    "languages": ("dfa", "nfa", "regex", "words"),
    "constructions": ("epsilon_closure", "determinize", "minimize", "thompson", "arden"),
    "lexing": ("tokenize", "lexer"),
    "grammars": ("grammar", "derivation", "parse_tree", "ast", "ambiguity"),
    "top_down": ("first_follow", "ll1_table", "ll1_check", "ll1_trace", "ll1_analysis"),
    "bottom_up": ("lr_items", "lr_table", "lr_trace", "classify"),
}


@router.get(COURSE + "/new")
async def new_exercise(desk: Desk, kind: str | None = None) -> Response:
    if kind is None:
        return _choose_kind(desk, Form())
    definition: dict[str, Any] = {"kind": _known(kind)}
    if starter := await run_in_threadpool(_starter, kind, desk.viewer.locale):
        draft = await _examine(desk, starter)
        definition = definition if isinstance(draft, BadValue) else json.loads(draft.version.definition)
    return _editor(desk, ExerciseForm.holding(definition | {"locale": desk.viewer.locale}), note="starter")


@router.post(COURSE + "/new")
async def create_exercise(desk: Desk, form: Posted) -> Response:
    slug = form.slug("_id")
    if not form.errors and await _stored(desk, slug):
        form.errors["_id"] = say("page.taken")
    return await _save(desk, form, slug, None)


@router.get(EXERCISE + "/edit")
def edit_exercise(desk: Desk, exercise: TheExercise) -> Response:
    return _editor(desk, ExerciseForm.holding(json.loads(exercise.definition)), exercise)


@router.post(EXERCISE + "/edit")
async def save_exercise(desk: Desk, exercise: TheExercise, form: Posted) -> Response:
    if form.typed("_version") != str(exercise.version):
        form.errors["_version"] = say("author.changed_meanwhile")
    return await _save(desk, form, exercise.slug, exercise)


@router.get(EXERCISE + "/yaml")
def download_exercise(exercise: TheExercise) -> Response:
    text = to_yaml(json.loads(exercise.definition))
    return Response(text, headers=attachment(f"{exercise.slug}.yaml"), media_type="application/yaml")


@router.post(COURSE + "/upload")
async def upload_exercise(desk: Desk, form: Posted) -> Response:
    """The file fills the form; nothing is stored until that is saved."""
    exercise = await _stored(desk, form.slug("exercise")) if form.typed("exercise") else None
    if upload := form.file("file"):
        draft = await _examine(desk, await upload.read())
        if isinstance(draft, Preview):
            slug = re.sub(r"[^A-Za-z0-9._-]+", "-", PurePath(str(upload.filename)).stem).strip("._-")
            written = ExerciseForm.holding(json.loads(draft.version.definition))
            return _editor(desk, written, exercise, note="upload", slug=slug)
        form.errors["file"] = as_is(draft.cause)
    else:
        form.errors["file"] = say("author.choose_file")
    if exercise is None:
        return _choose_kind(desk, form)
    return _editor(desk, ExerciseForm.holding(json.loads(exercise.definition)), exercise, form)


@router.post(COURSE + "/preview")
async def preview_exercise(desk: Desk, form: Posted) -> Reply:
    """`html` is null while there are `errors`."""
    viewer = desk.viewer
    written, draft = await _read(desk, form)
    if draft is None:
        errors = {path: filters.notation(each.render(viewer.locale)) for path, each in written.errors.items()}
        return Reply({"errors": errors, "html": None})
    public = draft.version.outline.public
    context = await statement_context(desk.service, viewer.actor, public, viewer.locale)
    context["generated"] = draft.version.outline.generated
    html = render_text(viewer, "teach/_preview.html", public=public, solution=draft.solution, **context)
    return Reply({"errors": {}, "html": html})


@router.post(COURSE + "/try")
async def try_answer(desk: Desk, form: Posted) -> Reply:
    viewer = desk.viewer
    _, draft = await _read(desk, form, StoredAnswer.of(form.typed("_answer")))
    if draft is None or draft.result is None:
        return Reply({"html": filters.notation(say("author.mend_first").render(viewer.locale))})
    context = await result_context(desk.service, viewer.actor, draft.version.outline.public, draft.result)
    return Reply({"html": render_text(viewer, "student/_result.html", **context)})


async def _save(desk: CourseDesk, form: Form, slug: str, exercise: StoredExercise | None) -> Response:
    written, draft = await _read(desk, form)
    if draft is None or form.errors:
        return _editor(desk, written, exercise, form)
    source = draft.version.definition.encode()
    try:
        await desk.service.put_exercise(desk.viewer.actor, desk.course.id, slug, source, desk.viewer.locale)
    except VariantsInUse:
        written.errors[""] = say("variants.in_use")
        return _editor(desk, written, exercise, form)
    return desk.redirect(f"/exercises/{slug}", done="saved")


async def _read(
    desk: CourseDesk, form: Form, answer: StoredAnswer | None = None
) -> tuple[ExerciseForm, Preview | None]:
    written = await run_in_threadpool(ExerciseForm.posted, _known(form.typed("kind")), form)
    definition = await run_in_threadpool(written.definition)
    if written.errors:
        return written, None
    draft = await _examine(desk, json.dumps(definition, ensure_ascii=False).encode(errors="replace"), answer)
    if isinstance(draft, BadValue):
        written.blame(draft, desk.viewer.locale)
        return written, None
    return written, draft


async def _examine(desk: CourseDesk, source: bytes, answer: StoredAnswer | None = None) -> Preview | BadValue:
    try:
        return await desk.service.preview(
            desk.viewer.actor, desk.course.id, source, answer, desk.viewer.locale
        )
    except BadValue as refusal:
        return refusal


async def _stored(desk: CourseDesk, slug: str) -> StoredExercise | None:
    try:
        return await run_in_threadpool(get_exercise, *desk.scope, slug)
    except NotFound:
        return None


def _known(kind: str) -> str:
    if kind not in KINDS:
        raise NotFound("There is no such kind of exercise.")
    return kind


def _choose_kind(desk: CourseDesk, form: Form) -> Response:
    families: dict[str, list[str]] = {
        family: [kind for kind in kinds if kind in KINDS] for family, kinds in _FAMILIES.items()
    }
    families["other"] = [kind for kind in KINDS if not any(kind in kinds for kinds in _FAMILIES.values())]
    return desk.render("kinds", 422 if form.errors else 200, families=families, form=form)


def _editor(
    desk: CourseDesk,
    written: ExerciseForm,
    exercise: StoredExercise | None = None,
    form: Form | None = None,
    note: str | None = None,
    slug: str = "",
) -> Response:
    form = form or Form()
    status = 422 if form.errors or written.errors else 200
    return desk.render("edit", status, written=written, exercise=exercise, form=form, note=note, slug=slug)


@cache
def _starter(kind: str, locale: Locale) -> bytes | None:
    """An example of the kind: in the author's language if there is one, and else the plainest."""
    examples = [(parse_exercise(source), source) for source in (p.read_bytes() for p in example_files())]
    ranked = [
        ("generate" in fields, fields.get("locale", "en") != locale, len(fields), source)
        for fields, source in examples
        if fields["kind"] == kind
    ]
    return min(ranked)[-1] if ranked else None
