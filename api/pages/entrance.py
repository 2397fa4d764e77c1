"""Signing in and out, the list of courses, and the API's reference."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from api.pages.forms import Form, Posted
from api.pages.headers import own_origin
from api.pages.rendering import redirect, render
from api.pages.session import (
    SESSION_COOKIE,
    PageRefusal,
    SignedIn,
    Viewer,
    Visit,
    Visitor,
    read_form,
    write_cookie,
)
from api.rest.parameters import Paging, TheService
from api.service import Service
from grader.messages import say
from grader.store.access import Role
from grader.store.courses import Course, get_course, list_courses, put_course
from grader.store.paging import Window
from grader.store.refusals import NotFound
from grader.store.sessions import close_session, open_session

router = APIRouter()


@router.get("/")
def home(service: TheService, visit: Visitor, window: Paging, link: str | None = None) -> Response:
    if link is not None or not isinstance(visit, SignedIn):
        if visit.ticket:
            raise PageRefusal(401, "page.frame_ended")
        notice = None if link is None else say("page.dead_link").render(visit.locale)
        return render(visit, "sign_in.html", problem=None, notice=notice, back=None)
    actor = visit.actor
    if actor.role is Role.ADMIN:
        return _courses(service, visit, window, Form())
    if actor.role is Role.LMS:
        raise PageRefusal(403, "page.key_for_programs")
    return redirect(visit, f"/courses/{actor.course}" + ("/learn" if actor.role is Role.STUDENT else ""))


@router.post("/sign-in")
async def sign_in(service: TheService, visit: Visitor) -> Response:
    _require_own_page(visit.request)
    form = Form(await read_form(visit.request))
    # A whole personal link may be pasted too.
    key = form.typed("key").strip().rpartition("/enter/")[2]
    back = form.typed("back")
    back = back if back.startswith("/courses/") else "/"
    entered = await run_in_threadpool(_enter, service, visit, key, back)
    return entered or render(visit, "sign_in.html", 401, problem=say("page.bad_key"), notice=None, back=back)


@router.get("/enter/{key}")
def enter(service: TheService, visit: Visitor, key: str) -> Response:
    """It redirects even for a dead key, so that none stays in the address bar or the history."""
    response = _enter(service, visit, key, "/") or redirect(visit, "/", link="dead")
    response.headers["Referrer-Policy"] = "no-referrer"
    return response


@router.post("/sign-out")
def sign_out(service: TheService, viewer: Viewer) -> Response:
    close_session(service.database, str(viewer.token))
    response = redirect(viewer, "/")
    if not viewer.ticket:
        write_cookie(viewer.request, response, SESSION_COOKIE, "", 0)
    return response


@router.post("/courses")
def make_course(service: TheService, viewer: Viewer, form: Posted) -> Response:
    viewer.actor.require(Role.ADMIN)
    course = Course(form.slug("id"), form.line("title"))
    if not form.errors:
        try:
            get_course(service.database, viewer.actor, course.id)
        except NotFound:
            put_course(service.database, viewer.actor, course)
            return redirect(viewer, f"/courses/{course.id}")
        form.errors["id"] = say("page.taken")
    return _courses(service, viewer, Window(), form)


@router.get("/docs")
def api_reference(request: Request) -> Response:
    return render(Visit.of(request), "api_reference.html")


def _courses(service: Service, viewer: SignedIn, window: Window, form: Form) -> Response:
    courses = list_courses(service.database, viewer.actor, window)
    return render(viewer, "courses.html", 422 if form.errors else 200, courses=courses, form=form)


def _enter(service: Service, visit: Visit, key: str, path: str) -> Response | None:
    token = open_session(service.database, key)
    if token is None:
        return None
    if visit.token and not visit.ticket:
        close_session(service.database, visit.token)
    response = redirect(replace(visit, ticket=None), path)
    write_cookie(visit.request, response, SESSION_COOKIE, token, None)
    return response


def _require_own_page(request: Request) -> None:
    """Before there is a session there is no CSRF token, so the browser is asked where the form was."""
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    if site is not None:
        is_ours = site in ("same-origin", "none")
    else:
        is_ours = origin in (None, own_origin(request.scope))
    if not is_ours:
        raise PageRefusal(403, "page.stale_form")
