"""Reading an answer from a JSON or multipart body.

It is read here rather than by FastAPI, which takes one media type a route and reads it before the key.
"""

import json
import math
from collections import Counter
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import AfterValidator, Field, ValidationError, WithJsonSchema
from starlette.datastructures import UploadFile

from api.limits import BODY_BYTES
from api.rest.schemas import Name, RequestBody
from grader.store.answers import Answer, StoredAnswer
from grader.store.refusals import BadValue

Body = TypeVar("Body", bound=RequestBody)

_MAX_DEPTH = 100
_TOO_DEEP = f"nested more than {_MAX_DEPTH} levels deep"


def _readable(value: object) -> Answer:
    if not isinstance(value, str | bytes | dict):
        raise ValueError("must be text or an object")
    level: list[object] = [value]
    for _ in range(_MAX_DEPTH):
        level = [child for node in level for child in _children(node)]
        if not level:
            return value
    raise ValueError(_TOO_DEEP)


# Untyped, so that it reaches the grader exactly as it was sent.
TextOrObject = Annotated[
    Any, AfterValidator(_readable), WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "object"}]})
]


class AnswerBody(RequestBody):
    student: Name | None = Field(default=None, description="A student's key may leave it out.")
    answer: TextOrObject


_JSON_SCHEMA = AnswerBody.model_json_schema()
_FORM_SCHEMA = {
    "type": "object",
    "required": ["file"],
    "additionalProperties": False,
    "properties": {
        "student": _JSON_SCHEMA["properties"]["student"]["anyOf"][0],
        "file": {"type": "string", "format": "binary"},
    },
}
OPENAPI = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {"schema": _JSON_SCHEMA},
            "multipart/form-data": {"schema": _FORM_SCHEMA},
        },
    }
}


@dataclass(frozen=True)
class HandedIn:
    student: str | None
    answer: StoredAnswer


async def read_answer(request: Request) -> HandedIn:
    is_form = request.headers.get("content-type", "").lower().startswith("multipart/form-data")
    fields = await _form_fields(request) if is_form else json_fields(await request.body())
    body = validated(AnswerBody, fields)
    return HandedIn(body.student, StoredAnswer.of(body.answer))


def validated(model: type[Body], fields: object) -> Body:
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise RequestValidationError(
            [{**each, "loc": ("body", *each["loc"])} for each in error.errors()]
        ) from None


async def _form_fields(request: Request) -> dict[str, object]:
    async with request.form(max_files=1, max_fields=10, max_part_size=BODY_BYTES) as form:
        if len(form.getlist("file")) != 1 or "answer" in form:
            raise BadValue("file", "file: a multipart body holds the answer in one part named 'file'")
        fields: dict[str, object] = dict(form)
        file = fields.pop("file")
        return fields | {"answer": await file.read() if isinstance(file, UploadFile) else file}


def json_fields(body: bytes) -> object:
    try:
        return json.loads(body, object_pairs_hook=_unique, parse_float=_finite, parse_constant=_finite)
    except RecursionError:
        raise BadValue("body", f"body: {_TOO_DEEP}") from None
    except ValueError as error:
        raise BadValue("body", f"body: not JSON: {error}") from None


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Dropping one of two equal keys would grade an answer that the student did not give."""
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise BadValue("body", f"body: the key {name[:80]!r} appears twice in one object")
    return mapping


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text[:80]} is not a finite number")
    return number


def _children(node: object) -> list[object]:
    if isinstance(node, dict):
        return list(node.values())
    return node if isinstance(node, list) else []
