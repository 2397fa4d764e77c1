"""A launched user's session."""

from urllib.parse import quote

from fastapi import Request, Response

from api.lti.replies import locale_for, redirect
from api.lti.tokens import Launch
from api.pages.session import SESSION_COOKIE, Visit, write_cookie
from api.pages.tickets import ANYONE, Ticket
from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.sessions import open_keyless_session


def actor_of(launch: Launch, course: str) -> Actor:
    if launch.is_instructor:
        return Actor(launch.user, Role.INSTRUCTOR, course)
    return Actor(launch.user, Role.STUDENT, course, launch.user)


def session_url(request: Request, database: Database, launch: Launch, course: str, path: str) -> str:
    """An address that carries a new session, since a frame may get no cookie.

    A platform nests frames from origins that it never names, so anyone may frame it: only those who hold the
    address can.
    """
    ticket = Ticket(open_keyless_session(database, actor_of(launch, course)), (ANYONE,))
    return Visit(request, locale_for(request, launch.locale), ticket).url(path)


def enter(
    request: Request, database: Database, launch: Launch, course: str, exercise: str | None
) -> Response:
    place = f"/courses/{course}" if launch.is_instructor else f"/courses/{course}/learn"
    if exercise:
        place += f"/exercises/{exercise}" if launch.is_instructor else f"/{exercise}"
    if request.headers.get("sec-fetch-dest") != "document":
        return redirect(session_url(request, database, launch, course, place), 303)
    # In a window the address shows, and a student might pass it on: there, a cookie holds the session.
    response = redirect(f"{quote(place)}?lang={locale_for(request, launch.locale)}", 303)
    write_cookie(
        request, response, SESSION_COOKIE, open_keyless_session(database, actor_of(launch, course)), None
    )
    return response
