"""What routes read from a request's path, query and headers.

The dependencies are coroutines because FastAPI would send each plain function to a thread.
"""

import re
from typing import Annotated, Literal

from fastapi import Depends, Header, HTTPException, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api.rest.schemas import Name
from api.service import Service
from api.waiting import MAX_WAIT_SECONDS
from grader.messages import LOCALES, Locale
from grader.store.access import Actor, Role
from grader.store.paging import Window

COURSE = "/v1/courses/{course}"
EXERCISE = COURSE + "/exercises/{exercise}"

Slug = Annotated[str, Path(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]*$", max_length=100)]

DryRun = Annotated[bool, Query(description="Tell what would happen, and change nothing.")]
Format = Annotated[Literal["json", "csv"] | None, Query(description="Takes the place of Accept.")]
Whose = Annotated[Name | None, Query(description="Whose variant; a student's key may leave it out.")]
VariantNumber = Annotated[
    int, Query(ge=0, lt=2**31, description="A practice variant's number; 0 is the graded variant.")
]
# The last part of a path, so that it may hold slashes.
STUDENT = "/{student:path}"

_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]{1,9})', re.IGNORECASE)
_LANGUAGE = re.compile(r"\s*([a-z]+)[-a-z0-9]*\s*(?:;\s*q\s*=\s*([01](?:\.[0-9]*)?))?\s*")


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]


async def _caller(
    service: TheService,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> Actor:
    challenge = {"WWW-Authenticate": "Bearer"}
    if bearer is None:
        raise HTTPException(401, "Send a key as 'Authorization: Bearer KEY'.", challenge)
    settings = service.settings
    actor = await service.authenticate(bearer.credentials)
    if actor is None:
        raise HTTPException(401, "The key is unknown or was revoked.", challenge)
    service.rates.spend(
        actor.id, settings.student_rate if actor.role is Role.STUDENT else settings.staff_rate
    )
    return actor


async def _window(
    cursor: Annotated[str | None, Query(description="The `next` of the page before.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> Window:
    return Window(cursor, limit)


async def _locale(
    request: Request,
    locale: Annotated[Locale | None, Query(description="Else Accept-Language, else the exercise's.")] = None,
) -> Locale | None:
    return locale or preferred_locale(request.headers.get("accept-language", ""))


def preferred_locale(accept_language: str) -> Locale | None:
    best: Locale | None = None
    best_weight = 0.0
    for entry in accept_language.lower().split(","):
        if (match := _LANGUAGE.fullmatch(entry)) and (weight := float(match[2] or 1)) > best_weight:
            for locale in LOCALES:
                if locale == match[1]:
                    best, best_weight = locale, weight
    return best


async def _wait(
    prefer: Annotated[
        list[str] | None,
        Header(description=f"`wait=N` waits up to N seconds (at most {MAX_WAIT_SECONDS}) for the result."),
    ] = None,
) -> int:
    match = _WAIT.search(",".join(prefer or ()))
    return int(match[1]) if match else 0


async def _wants_csv(request: Request, format: Format = None) -> bool:
    return format == "csv" or (format is None and "text/csv" in request.headers.get("accept", ""))


WantsCsv = Annotated[bool, Depends(_wants_csv)]
Caller = Annotated[Actor, Depends(_caller)]
Paging = Annotated[Window, Depends(_window)]
Language = Annotated[Locale | None, Depends(_locale)]
WaitSeconds = Annotated[int, Depends(_wait)]
