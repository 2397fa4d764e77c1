"""Limits on a request's size and on a key's rate."""

import math
import time
from collections import OrderedDict

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.limits import ANSWER_BYTES

# Room for JSON's escapes, so that an answer a little too large gets a verdict that says so.
BODY_BYTES = 3 * ANSWER_BYTES

_MINUTE = 60


class BodyLimit:
    """Raises where the body is read, so that the refusal is problem details like any other."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def limited() -> Message:
            nonlocal received
            if int(Headers(scope=scope).get("content-length", 0)) <= BODY_BYTES:
                message = await receive()
                received += len(message.get("body", b""))
                if received <= BODY_BYTES:
                    return message
            raise HTTPException(413, f"The body is larger than {BODY_BYTES} bytes.")

        await self._app(scope, limited if scope["type"] == "http" else receive, send)


class RateLimiter:
    """A token bucket for each key, holding a minute's requests. For the event loop only."""

    def __init__(self) -> None:
        self._buckets: OrderedDict[str, tuple[float, float]] = OrderedDict()

    def spend(self, key: str, per_minute: int) -> None:
        moment = time.monotonic()
        # A bucket left for a minute is full again, so it need not be remembered.
        while self._buckets and moment - next(iter(self._buckets.values()))[1] > _MINUTE:
            self._buckets.popitem(last=False)
        tokens, last = self._buckets.pop(key, (per_minute, moment))
        tokens = min(per_minute, tokens + (moment - last) * per_minute / _MINUTE)
        self._buckets[key] = (tokens - 1 if tokens >= 1 else tokens, moment)
        if tokens < 1:
            seconds = math.ceil((1 - tokens) * _MINUTE / per_minute)
            detail = f"This key may make {per_minute} requests a minute."
            raise HTTPException(429, detail, {"Retry-After": str(seconds)})
