"""OpenID Connect's third-party login, and binding its state to the browser that began it.

The binding is a secret in a cookie. Where a frame gets no cookie, the platform's own storage keeps it;
failing that, the user is offered a window of their own.
"""

import hmac
import secrets
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Request, Response

from api.lti.replies import ReadableRefusals, base_url, page, redirect
from api.lti.tokens import Refused
from api.rest.parameters import TheService
from grader.store.database import Database
from grader.store.lti import tickets
from grader.store.lti.platforms import Platform, find_platforms

router = APIRouter(route_class=ReadableRefusals, include_in_schema=False)

_PARAMETERS = ("iss", "client_id", "login_hint", "lti_message_hint", "target_link_uri", "lti_deployment_id")
_MOST_CHARACTERS = 8000


async def _fields(request: Request) -> dict[str, str]:
    form = await request.form() if request.method == "POST" else {}
    return {name: value for name, value in {**request.query_params, **form}.items() if isinstance(value, str)}


Fields = Annotated[dict[str, str], Depends(_fields)]


@router.api_route("/lti/login", methods=["GET", "POST"])
def lti_login(request: Request, service: TheService, fields: Fields) -> Response:
    sent = {name: fields[name] for name in _PARAMETERS if name in fields}
    for name in ("iss", "login_hint", "target_link_uri"):
        if not sent.get(name):
            raise Refused("missing_parameter", name=name)
    if sum(map(len, sent.values())) > _MOST_CHARACTERS:
        raise Refused("long_login")
    login: dict[str, Any] = {
        "platform": _platform(service.database, sent).id,
        "sent": sent,
        "storage": fields.get("lti_storage_target", "")[:200],
        "nonce": secrets.token_urlsafe(24),
        "binding": secrets.token_urlsafe(24),
    }
    state = tickets.issue(service.database, "login", login)
    # In a frame, see whether the cookie comes back before spending the platform's one-time hints.
    is_framed = request.headers.get("sec-fetch-dest") == "iframe"
    onward = f"/lti/login/framed?state={state}" if is_framed else _authorisation(request, state, login)
    response = redirect(onward)
    for cookie in _cookies(request, state, login["binding"], seconds=600):
        response.headers.append("Set-Cookie", cookie)
    return response


@router.get("/lti/login/framed")
def lti_login_framed(request: Request, service: TheService, state: str = "") -> Response:
    login = tickets.look(service.database, "login", state)
    if login is None:
        raise Refused("unknown_state", 401)
    if has_cookie(request, state, login):
        return redirect(_authorisation(request, state, login))
    # The binding is shown once, to the browser just sent here, and not to whoever sees the state later.
    if login["storage"] and not login.get("shown") and tickets.spend(service.database, "login", state):
        tickets.issue(service.database, "login", login | {"shown": True}, state)
        onward = _authorisation(request, state, login)
        return storage_page(request, state, login, binding=login["binding"], onward=onward)
    return page(request, "window.html", sent=login["sent"], storage=None)


def storage_page(request: Request, state: str, login: dict[str, Any], **step: str) -> Response:
    """Puts the binding in the platform's storage, or gets it back; if no reply comes, it offers a window."""
    origin = "/".join(platform_of(request, login).auth_url.partition("?")[0].split("/")[:3])
    storage = {"target": login["storage"], "origin": origin, "state": state, **step}
    return page(request, "window.html", sent=login["sent"], storage=storage)


def platform_of(request: Request, login: dict[str, Any]) -> Platform:
    found = find_platforms(request.app.state.service.database, id=login["platform"])
    if not found:
        raise Refused("unknown_platform", 401)
    return found[0]


def has_cookie(request: Request, state: str, login: dict[str, Any]) -> bool:
    return any(is_binding(request.cookies.get(name, ""), login) for name in _cookie_names(request, state))


def is_binding(offered: str, login: dict[str, Any]) -> bool:
    return hmac.compare_digest(offered.encode(errors="replace"), login["binding"].encode())


def forget_cookie(request: Request, response: Response, state: str) -> None:
    for cookie in _cookies(request, state, "", seconds=0):
        response.headers.append("Set-Cookie", cookie)


def _cookie_names(request: Request, state: str) -> list[str]:
    """One for each login, as several frames may log in at once. Plain HTTP needs a plain one too."""
    name = f"lti_{state[:12]}"
    return [f"__Host-{name}"] if base_url(request).startswith("https:") else [f"__Host-{name}", name]


def _cookies(request: Request, state: str, value: str, seconds: int) -> list[str]:
    across_sites = "; Secure; SameSite=None; Partitioned"
    return [
        f"{name}={value}; Max-Age={seconds}; Path=/; HttpOnly{across_sites if name[0] == '_' else ''}"
        for name in _cookie_names(request, state)
    ]


def _platform(database: Database, sent: dict[str, str]) -> Platform:
    """Hosted Canvas sites share one issuer, so the client id, or else the deployment, tells them apart."""
    found = find_platforms(database, issuer=sent["iss"]) if sent["iss"].isprintable() else []
    if "client_id" in sent:
        found = [platform for platform in found if platform.client_id == sent["client_id"]]
    if len(found) > 1:
        found = [platform for platform in found if sent.get("lti_deployment_id") in platform.deployment_ids]
    if len(found) != 1:
        raise Refused("unknown_platform", 401)
    return found[0]


def _authorisation(request: Request, state: str, login: dict[str, Any]) -> str:
    platform = platform_of(request, login)
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": f"{base_url(request)}/lti/launch",
        "state": state,
        "nonce": login["nonce"],
        **{name: hint for name, hint in login["sent"].items() if name.endswith("_hint")},
    }
    return (
        f"{platform.auth_url}{'&' if '?' in platform.auth_url else '?'}{urlencode(query, errors='replace')}"
    )
