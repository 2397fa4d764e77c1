"""Who is looking at a page. A route that takes `Viewer` needs a session, and its writes a CSRF token."""

import hashlib
import hmac
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import quote, urlencode

from fastapi import Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import FormData

from api.limits import BODY_BYTES
from api.pages import tickets
from api.pages.headers import allow_framing, is_https
from api.rest.parameters import TheService, preferred_locale
from grader.messages import LOCALES, Locale
from grader.store.access import Actor, Role
from grader.store.sessions import session_actor

CSRF_FIELD = "csrf_token"
SESSION_COOKIE = "grader_session"
LANGUAGE_COOKIE = "grader_language"

_MOST_FIELDS = 200


class PageRefusal(HTTPException):
    """`reason` is the key of a message, which the error page shows in the reader's language."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(status)
        self.reason = reason


@dataclass(frozen=True)
class Visit:
    """A request for a page, by anyone."""

    request: Request
    locale: Locale
    ticket: tickets.Ticket | None

    @classmethod
    def of(cls, request: Request) -> "Visit":
        chosen = request.query_params.get("lang") or read_cookie(request, LANGUAGE_COOKIE)
        locale = next((each for each in LOCALES if each == chosen), None)
        locale = locale or preferred_locale(request.headers.get("accept-language", "")) or "en"
        return cls(request, locale, tickets.read_ticket(request.query_params.get(tickets.PARAMETER, "")))

    @property
    def token(self) -> str | None:
        return self.ticket.token if self.ticket else read_cookie(self.request, SESSION_COOKIE)

    @property
    def carried(self) -> dict[str, str]:
        """What every address must hold when there are no cookies. A GET form needs them as fields."""
        return {tickets.PARAMETER: str(self.ticket), "lang": self.locale} if self.ticket else {}

    def url(self, path: str, /, **query: object) -> str:
        """The address for any link, form or fetch. `path` is not yet escaped; None is left out."""
        fields = self.carried | {name: str(value) for name, value in query.items() if value is not None}
        return quote(path) + (f"?{urlencode(fields, errors='replace')}" if fields else "")


@dataclass(frozen=True)
class SignedIn(Visit):
    actor: Actor

    @property
    def csrf_token(self) -> str:
        return hmac.new(str(self.token).encode(), b"csrf", hashlib.sha256).hexdigest()


def read_cookie(request: Request, name: str) -> str | None:
    return request.cookies.get(_cookie_name(request, name))


def write_cookie(request: Request, response: Response, name: str, value: str, seconds: int | None) -> None:
    """With no `seconds` it lasts until the browser closes, and with 0 it is removed."""
    secure = is_https(request.scope)
    response.set_cookie(_cookie_name(request, name), value, seconds, secure=secure, httponly=True)


def _cookie_name(request: Request, name: str) -> str:
    # The prefix keeps the other hosts of a university's domain from setting it.
    return f"__Host-{name}" if is_https(request.scope) else name


async def read_form(request: Request) -> FormData:
    """Parsed once for each request, so a route may call this after the CSRF check has."""
    return await request.form(max_files=1, max_fields=_MOST_FIELDS, max_part_size=BODY_BYTES)


async def _visitor(request: Request, service: TheService) -> Visit:
    visit = Visit.of(request)
    if visit.ticket:
        # Also once the session has ended, so that the frame can say so.
        allow_framing(request.scope, visit.ticket.framed_by)
    actor = await run_in_threadpool(session_actor, service.database, visit.token) if visit.token else None
    if actor is not None:
        visit = SignedIn(request, visit.locale, visit.ticket, actor)
    request.state.visit = visit
    return visit


Visitor = Annotated[Visit, Depends(_visitor)]


async def _viewer(visit: Visitor, service: TheService) -> SignedIn:
    if not isinstance(visit, SignedIn):
        raise PageRefusal(401, "page.frame_ended" if visit.ticket else "page.sign_in_first")
    request, actor, settings = visit.request, visit.actor, service.settings
    service.rates.spend(
        actor.id, settings.student_rate if actor.role is Role.STUDENT else settings.staff_rate
    )
    if request.method not in ("GET", "HEAD"):
        sent = request.headers.get("x-csrf-token") or (await read_form(request)).get(CSRF_FIELD)
        if not hmac.compare_digest(str(sent).encode(errors="replace"), visit.csrf_token.encode()):
            raise PageRefusal(403, "page.stale_form")
    return visit


Viewer = Annotated[SignedIn, Depends(_viewer)]
