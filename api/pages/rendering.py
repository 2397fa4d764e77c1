"""From a template to a response.

Every template has `viewer`, `locale`, `t("area.key", **arguments)`, `static("file")` and the filters
`markdown`, `notation`, `number`, `percent` and `date`.
"""

from functools import cache, partial
from pathlib import Path
from typing import Any

from fastapi import Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from api.pages import filters
from api.pages.assets import static
from api.pages.session import LANGUAGE_COOKIE, SignedIn, Visit, write_cookie
from grader.messages import Argument, Locale, catalogue, say

_YEAR = 365 * 24 * 3600


def render(viewer: Visit, template: str, /, status_code: int = 200, **context: Any) -> HTMLResponse:
    # A student's answer may hold half of a surrogate pair.
    response = HTMLResponse(render_text(viewer, template, **context).encode(errors="replace"), status_code)
    if viewer.request.query_params.get("lang") == viewer.locale and not viewer.ticket:
        write_cookie(viewer.request, response, LANGUAGE_COOKIE, viewer.locale, _YEAR)
    return response


def render_text(viewer: Visit, template: str, /, **context: Any) -> str:
    shell = {
        "viewer": viewer,
        "actor": viewer.actor if isinstance(viewer, SignedIn) else None,
        "other_language_url": _in_other_language(viewer),
    }
    return _environment(viewer.locale).get_template(template).render(shell | context)


def redirect(viewer: Visit, path: str, /, **query: object) -> Response:
    return RedirectResponse(viewer.url(path, **query), 303)


def has_message(key: str) -> bool:
    area, _, name = key.partition(".")
    return name in catalogue(area)


def _in_other_language(viewer: Visit) -> str:
    request = viewer.request
    other = {"lang": "fr" if viewer.locale == "en" else "en"}
    path = request.scope["path"]
    # Neither the answer to a form nor an address with a key can be linked to, and // would name a host.
    if request.method != "GET" or path.startswith(("/enter/", "//")):
        return viewer.url("/", **other)
    return viewer.url(path, **dict(request.query_params) | other)


@cache
def _environment(locale: Locale) -> Environment:
    def translate(key: str, /, **arguments: Argument) -> str:
        return say(key, **arguments).render(locale)

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {"locale": locale, "t": translate, "has_message": has_message, "static": static}
    environment.filters |= {
        "markdown": filters.markdown,
        "notation": filters.notation,
        "date": filters.date,
        "number": partial(filters.number, locale=locale),
        "percent": partial(filters.percent, locale=locale),
    }
    return environment
