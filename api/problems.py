"""Every error as RFC 9457 problem details."""

import json
import logging
from collections.abc import Callable, Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from api.replies import Reply
from grader.store import refusals
from grader.store.database import UNAVAILABLE
from worker.child import ChildFailed

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"

_REFUSALS: dict[type[Exception], tuple[int, str]] = {
    refusals.Forbidden: (403, "forbidden"),
    refusals.NotFound: (404, "not_found"),
    refusals.NoAttemptsLeft: (409, "no_attempts_left"),
    refusals.IdempotencyKeyReused: (422, "idempotency_key_reused"),
}
# Spelt out, since Python's names for some statuses differ between its versions.
_CODES = {
    401: "unauthorized",
    404: "not_found",
    413: "body_too_large",
    429: "rate_limited",
}


class FieldError(BaseModel):
    field: str
    message: str


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    code: str = Field(description="A stable name for the cause.")
    errors: list[FieldError] = Field(description="The values at fault, when `code` is `bad_value`.")


def problem(
    status: int,
    code: str,
    detail: str,
    errors: Sequence[FieldError] = (),
    headers: Mapping[str, str] | None = None,
) -> Reply:
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, code=code, errors=[*errors])
    return Reply(body, status, headers, MEDIA_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Entries for a route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": HTTPStatus(status).phrase, "content": content} for status in statuses}


def install(app: FastAPI, for_people: Callable[[Request, Exception, Problem], Response | None]) -> None:
    """`for_people` may answer in place of the problem details."""

    async def answer(request: Request, error: Exception) -> Response:
        reply = _explain(request, error)
        shown = for_people(request, error, Problem.model_construct(**json.loads(bytes(reply.body))))
        for name in ("Allow", "Retry-After"):
            if shown and name in reply.headers:
                shown.headers[name] = reply.headers[name]
        return shown or reply

    # Exception is among them for faults, which Starlette also passes on to the server's log.
    handled = (
        HTTPException,
        RequestValidationError,
        ClientDisconnect,
        refusals.Refusal,
        ChildFailed,
        Exception,
    )
    for kind in (*handled, *UNAVAILABLE):
        app.add_exception_handler(kind, answer)


def _explain(request: Request, error: Exception) -> Reply:
    if known := _REFUSALS.get(type(error)):
        return problem(*known, str(error))
    match error:
        case refusals.BadValue():
            return problem(422, "bad_value", str(error), [FieldError(field=error.field, message=str(error))])
        case RequestValidationError():
            errors = [_field_error(each) for each in error.errors()[:20]]
            return problem(422, "bad_value", "; ".join(each.message for each in errors), errors)
        case HTTPException(status_code=405):
            # Starlette names the methods of the first route on the path only.
            path = getattr(request.scope.get("route"), "path_format", None)
            methods = ", ".join(request.app.openapi()["paths"].get(path, ())).upper()
            headers = {"Allow": methods} if methods else error.headers
            return problem(405, "method_not_allowed", error.detail, headers=headers)
        case HTTPException():
            code = _CODES.get(error.status_code, "bad_request")
            return problem(error.status_code, code, error.detail, headers=error.headers)
        case ClientDisconnect():
            return problem(400, "bad_request", "The body was cut short.")
        case ChildFailed():
            log.error("grading failed: route=%s: %s", request.scope["route"].name, error)
            return problem(500, "grading_failed", "The grader failed on this input, so there is no verdict.")
    if isinstance(error, UNAVAILABLE):
        log.warning("database unavailable: %s", error)
        detail = "The database is unavailable or full. Send the request again."
        return problem(503, "unavailable", detail, headers={"Retry-After": "2"})
    return problem(500, "internal_error", "An unexpected error occurred; it is in the service's log.")


def _field_error(error: Mapping[str, Any]) -> FieldError:
    place, *path = error["loc"]
    if error["type"] == "json_invalid":
        cause = f"not JSON: {error['ctx']['error']} at character {path[0] + 1}"
        return FieldError(field=place, message=f"{place}: {cause}")
    field = ".".join(map(str, path)) or place
    return FieldError(field=field, message=f"{field}: {error['msg'].removeprefix('Value error, ')}")
