"""Reading a posted form, with each fault kept for the field that it is shown beside."""

import math
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import Depends
from pydantic import TypeAdapter, ValidationError
from starlette.datastructures import FormData, UploadFile

from api.pages.session import Viewer, read_form
from api.rest.parameters import Slug
from api.rest.schemas import Name
from grader.messages import Message, say

_SLUG: TypeAdapter[Any] = TypeAdapter(Slug)
_NAME: TypeAdapter[Any] = TypeAdapter(Name)


@dataclass
class Form:
    data: FormData = field(default_factory=FormData)
    errors: dict[str, Message] = field(default_factory=dict)

    def typed(self, name: str) -> str:
        value = self.data.get(name)
        return value.replace("\r\n", "\n") if isinstance(value, str) else ""

    def text(self, name: str, most: int, required: bool = False) -> str:
        text = self.typed(name).strip()
        if required and not text:
            self.errors[name] = say("page.required")
        elif len(text) > most:
            self.errors[name] = say("page.too_long", most=most)
        elif "\0" in text:
            self.errors[name] = say("page.not_text")
        return text

    def slug(self, name: str) -> str:
        return self._checked(name, _SLUG, say("page.bad_slug"))

    def line(self, name: str) -> str:
        return self._checked(name, _NAME, say("page.bad_line"))

    def number(self, name: str, most: float, required: bool = False) -> float | None:
        if not (text := self.text(name, 50, required)):
            return None
        try:
            value = float(text.replace(",", ".").removesuffix("%"))
        except ValueError:
            value = math.nan
        if 0 <= value <= most:
            return value
        self.errors[name] = say("page.bad_number", most=f"{most:g}")
        return None

    def moment(self, name: str) -> datetime | None:
        """In UTC unless it says otherwise."""
        if not (text := self.text(name, 50)):
            return None
        try:
            moment = datetime.fromisoformat(text)
            if 1970 <= moment.year < 9000:
                return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
        except ValueError:
            pass
        self.errors[name] = say("page.bad_moment")
        return None

    def file(self, name: str) -> UploadFile | None:
        upload = self.data.get(name)
        return upload if isinstance(upload, UploadFile) and upload.filename else None

    def _checked(self, name: str, shape: TypeAdapter[Any], fault: Message) -> str:
        text = self.typed(name).strip()
        try:
            shape.validate_python(text)
        except ValidationError:
            self.errors[name] = fault if text else say("page.required")
        return text


def as_is(sentence: str) -> Message:
    """For a fault that is already in the reader's language."""
    return say("page.as_is", text=sentence)


async def _posted(viewer: Viewer) -> Form:
    return Form(await read_form(viewer.request))


Posted = Annotated[Form, Depends(_posted)]
