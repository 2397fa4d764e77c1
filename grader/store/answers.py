"""An answer and its outcome, in the form that is stored and passed between processes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

Answer = str | bytes | Mapping[str, Any]

_PLACES = {"wrong_cell": "cell", "missing_symbol": "set", "extra_symbol": "set", "wrong_step": "step"}
_LONGEST_LABEL = 500  # PostgreSQL bounds the size of an index's row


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


class Trait(NamedTuple):
    """What a wrong answer may share with others: a `fingerprint`, a `misconception`, or a wrong `cell`,
    `set` or `step`, whose label is a JSON list."""

    sort: str
    label: str


def traits_of(report: Mapping[str, Any]) -> list[Trait]:
    """Of a report in its stored form."""
    # A correct answer can share its fingerprint with one that only misses a requirement.
    if report["verdict"] != "incorrect":
        return []
    found = [Trait("fingerprint", report["fingerprint"] or "")]
    for note in report["notes"]:
        fields, place = note.get("fields", {}) | note.get("secrets", {}), _PLACES.get(note["code"])
        if note["code"] == "misconception":
            found.append(Trait("misconception", fields["cause"]))
        elif place and not fields.get("carried"):
            at = [str(fields["step"])] if place == "step" and "step" in fields else fields.get("at")
            found.append(Trait(place, json.dumps(at) if at else ""))
    return [trait for trait in dict.fromkeys(found) if 0 < len(trait.label) <= _LONGEST_LABEL]


@dataclass(frozen=True)
class Outcome:
    """A report as JSON, with the fields that queries need."""

    verdict: str
    score: float
    fingerprint: str | None
    report: str
    traits: list[Trait]
