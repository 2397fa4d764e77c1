"""From a platform's signed message to the right page."""

import secrets
from dataclasses import asdict

from fastapi import APIRouter, Request, Response

from api.lti import login as logins
from api.lti.deep_linking import picker
from api.lti.entry import actor_of, enter
from api.lti.login import Fields
from api.lti.replies import ReadableRefusals, base_url, page
from api.lti.tokens import Launch, Refused, read_launch
from api.rest.parameters import TheService
from api.service import Service
from grader.notation.span import excerpt
from grader.store import courses, exercises, keys, roster
from grader.store.access import Actor, Role
from grader.store.lti import platforms, scores, tickets
from grader.store.refusals import NotFound
from grader.store.students import Student

router = APIRouter(route_class=ReadableRefusals, include_in_schema=False)


@router.api_route("/lti/launch", methods=["GET", "POST"])
def lti_launch(request: Request, service: TheService, fields: Fields) -> Response:
    if "error" in fields:
        raise Refused(
            "platform_error", error=excerpt(fields.get("error_description") or fields["error"], 300)
        )
    if request.method != "POST" or not fields.get("id_token"):
        raise Refused("no_launch")
    state = fields.get("state", "")
    login = tickets.look(service.database, "login", state)
    if login is None:
        raise Refused("unknown_state", 401)
    is_stored = _is_from_our_page(request) and logins.is_binding(fields.get("binding", ""), login)
    if not is_stored and not logins.has_cookie(request, state, login):
        if login["storage"] and "binding" not in fields:
            return logins.storage_page(request, state, login, token=fields["id_token"])
        return page(request, "window.html", 401, sent=login["sent"], storage=None)
    if tickets.spend(service.database, "login", state) is None:
        raise Refused("unknown_state", 401)
    platform = logins.platform_of(request, login)
    launch = read_launch(
        fields["id_token"], platform, login["nonce"], base_url(request), service.integrations.platform_keys
    )
    course = platforms.course_of(service.database, launch.context) or platform.course
    if course is not None:
        response = _enter(request, service, launch, course)
    elif launch.is_instructor:
        response = _ask_for_course(request, launch, tickets.issue(service.database, "choice", asdict(launch)))
    else:
        raise Refused("no_course", 404)
    logins.forget_cookie(request, response, state)
    return response


def _is_from_our_page(request: Request) -> bool:
    """Another site could post the binding of a login of its own, to sign a victim in as someone else."""
    return request.headers.get("origin") == "/".join(base_url(request).split("/")[:3])


def _ask_for_course(request: Request, launch: Launch, ticket: str, *, is_retry: bool = False) -> Response:
    context = {"ticket": ticket, "title": launch.context_title, "is_retry": is_retry}
    return page(request, "course.html", 403 if is_retry else 200, launch.locale, **context)


@router.post("/lti/course")
def lti_choose_course(request: Request, service: TheService, fields: Fields) -> Response:
    """At a course's first launch: start a new one, or link one whose key the instructor holds."""
    database, ticket = service.database, fields.get("ticket", "")
    if (content := tickets.look(database, "choice", ticket)) is None:
        raise Refused("expired_choice", 401)
    launch = Launch(**content)
    holder: Actor | None = actor_of(launch, f"lti-{secrets.token_hex(4)}")
    if "key" in fields:
        holder = keys.authenticate(database, fields["key"].strip())
    if holder is None or holder.role is not Role.INSTRUCTOR or holder.course is None:
        return _ask_for_course(request, launch, ticket, is_retry=True)
    if tickets.spend(database, "choice", ticket) is None:
        raise Refused("expired_choice", 401)
    if "key" not in fields:
        courses.put_course(
            database, holder, courses.Course(holder.course, launch.context_title or holder.course)
        )
    return _enter(
        request, service, launch, platforms.link_course(database, holder, launch.context, holder.course)
    )


def _enter(request: Request, service: Service, launch: Launch, course: str) -> Response:
    database, actor = service.database, actor_of(launch, course)
    if launch.return_url:
        return picker(request, database, launch, course)
    exercise = None
    try:
        exercise = (
            exercises.get_exercise(database, actor, course, launch.exercise) if launch.exercise else None
        )
    except NotFound:
        if not launch.is_instructor:
            raise Refused("no_exercise", 404, exercise=excerpt(launch.exercise)) from None
    if not launch.is_instructor:
        student = Student(launch.user, launch.name or None, launch.email or None)
        roster.put_student(database, Actor(f"lti-{launch.platform}", Role.LMS, course), course, student)
    if exercise and not launch.is_instructor:
        line_item = launch.line_item or None
        scores.expect_scores(
            database, launch.context, launch.link, exercise, launch.user, launch.subject, line_item
        )
    return enter(request, database, launch, course, exercise.slug if exercise else None)
