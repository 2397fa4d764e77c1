"""The few pages of LTI's own. Platforms frame them, and no session exists yet."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from fastapi.routing import APIRoute
from jinja2 import Environment, PackageLoader, StrictUndefined

from api.lti.tokens import Refused
from api.pages.assets import static
from api.pages.headers import allow_framing
from api.pages.tickets import ANYONE
from api.rest.parameters import preferred_locale
from grader.messages import Argument, Locale, locale_of, say

_TEMPLATES = Environment(loader=PackageLoader("api.lti"), autoescape=True, undefined=StrictUndefined)
# Forms here lead on to platforms, which redirect as they like, so `form-action` is left open.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; base-uri 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def base_url(request: Request) -> str:
    return (request.app.state.service.settings.public_url or str(request.base_url)).rstrip("/")


def locale_for(request: Request, tag: str = "") -> Locale:
    """The platform's choice, else the browser's."""
    return locale_of(tag, preferred_locale(request.headers.get("accept-language", "")) or "en")


def page(request: Request, template: str, status: int = 200, tag: str = "", **context: Any) -> HTMLResponse:
    locale = locale_for(request, tag)

    def translate(key: str, **arguments: Argument) -> str:
        return say(f"lti.{key}", **arguments).render(locale)

    allow_framing(request.scope, [ANYONE])
    html = _TEMPLATES.get_template(template).render(context, locale=locale, t=translate, static=static)
    return HTMLResponse(html.encode(errors="replace"), status, _HEADERS)


def redirect(url: str, status: int = 302) -> Response:
    return Response(status_code=status, headers=_HEADERS | {"Location": url})


class ReadableRefusals(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def explained(request: Request) -> Response:
            try:
                return await handle(request)
            except Refused as error:
                return page(request, "refused.html", error.status, cause=error.cause, message=error.message)

        return explained
