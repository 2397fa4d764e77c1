"""An answer and its outcome, in the form that is stored and passed between processes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

Answer = str | bytes | Mapping[str, Any]


@dataclass(frozen=True)
class StoredAnswer:
    """Bytes, so that nothing is lost: NUL and lone surrogates fit no text column."""

    format: Literal["text", "file", "mapping"]
    data: bytes

    @classmethod
    def of(cls, answer: Answer) -> Self:
        if isinstance(answer, bytes):
            return cls("file", answer)
        if isinstance(answer, str):
            return cls("text", answer.encode(errors="surrogatepass"))
        return cls("mapping", json.dumps(dict(answer), separators=(",", ":")).encode())

    def value(self) -> Answer:
        if self.format == "file":
            return self.data
        if self.format == "text":
            return self.data.decode(errors="surrogatepass")
        return dict(json.loads(self.data))


@dataclass(frozen=True)
class Outcome:
    """A report as JSON, with the fields that queries need."""

    verdict: str
    score: float
    fingerprint: str | None
    report: str
