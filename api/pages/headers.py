"""The security headers of every response."""

from collections.abc import Sequence

from starlette.datastructures import URL, Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors "
)
_ALWAYS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Cache-Control": "no-store",
}
_FRAMED_BY = "grader.framed_by"


def is_https(scope: Scope) -> bool:
    """Any sender of X-Forwarded-Proto is believed, since a lie only makes its own cookies stricter."""
    signs = scope["scheme"], Headers(scope=scope).get("x-forwarded-proto"), _public_url(scope)
    return any(sign and sign.startswith("https") for sign in signs)


def own_origin(scope: Scope) -> str:
    """Where browsers reach the service."""
    return _public_url(scope) or f"{'https' if is_https(scope) else 'http'}://{URL(scope=scope).netloc}"


def _public_url(scope: Scope) -> str | None:
    url: str | None = scope["app"].state.service.settings.public_url
    return url


def allow_framing(scope: Scope, origins: Sequence[str]) -> None:
    scope[_FRAMED_BY] = origins


class SecurityHeaders:
    """A header that a route sets itself is left alone."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _headers(scope).items():
                    headers.setdefault(name, value)
            await send(message)

        await self._app(scope, receive, guarded)


def _headers(scope: Scope) -> dict[str, str]:
    framed_by = scope.get(_FRAMED_BY)
    headers = _ALWAYS | {"Content-Security-Policy": _POLICY + " ".join(framed_by or ["'none'"])}
    if framed_by:
        headers["Referrer-Policy"] = "no-referrer"  # the address holds the session
    else:
        headers["X-Frame-Options"] = "DENY"
    if is_https(scope):
        headers["Strict-Transport-Security"] = "max-age=31536000"
    return headers
