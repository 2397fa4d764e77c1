"""JSON responses that can carry any text a user sent."""

import json
from dataclasses import asdict, is_dataclass
from datetime import datetime

from fastapi.responses import JSONResponse
from pydantic import BaseModel


class Reply(JSONResponse):
    """A lone surrogate, on which pydantic's and Starlette's encoders raise, goes out as a JSON escape."""

    def render(self, content: object) -> bytes:
        if isinstance(content, BaseModel):
            content = content.model_dump()
        elif is_dataclass(content) and not isinstance(content, type):
            content = asdict(content)
        text = json.dumps(content, ensure_ascii=False, allow_nan=False, default=datetime.isoformat)
        return text.encode(errors="backslashreplace")
