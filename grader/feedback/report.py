"""All that grading found, in no language and with nothing hidden yet. This is what is stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import Any

from grader.feedback.result import Finding, Level, Result, Verdict
from grader.messages import Message, say

MOST_FINDINGS = 50
_MOST_READ_AS = 20_000  # characters


@dataclass(slots=True)
class Note:
    """A finding before it is shown.

    `hint` and `fields` must give no right value away; with no `hint`, only full feedback has the finding.
    Full feedback adds the `secrets`, and says `full` in place of `hint`.
    """

    code: str
    hint: Message | None
    fields: dict[str, Any] = field(default_factory=dict)
    full: Message | None = None
    secrets: dict[str, Any] = field(default_factory=dict)

    def finding(self, level: Level, locale: str) -> Finding | None:
        message = self.full if level == "full" and self.full else self.hint
        if message is None:
            return None
        fields = self.fields | self.secrets if level == "full" else self.fields
        return Finding(code=self.code, message=message.render(locale), **fields)

    def to_json(self) -> dict[str, Any]:
        hint, full = (message and message.to_json() for message in (self.hint, self.full))
        stored = {
            "code": self.code,
            "hint": hint,
            "fields": self.fields,
            "full": full,
            "secrets": self.secrets,
        }
        return {name: value for name, value in stored.items() if value}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Note":
        hint, full = (_message(stored, name) for name in ("hint", "full"))
        return cls(stored["code"], hint, stored.get("fields", {}), full, stored.get("secrets", {}))


@dataclass(slots=True)
class Report:
    verdict: Verdict
    score: float = 0.0
    notes: Sequence[Note] = ()  # the most useful first
    fingerprint: str | None = None
    read_as: str | None = None
    account: Message | None = None  # of a partial score; shown with hints, so it gives no right value away
    exact: bool = True
    omitted: int = 0  # notes past the most that are kept
    later: Callable[[], list[Note]] | None = None  # costly hints that bear on no grade; see `completed`

    def __post_init__(self) -> None:
        if len(self.notes) > MOST_FINDINGS:
            self.omitted += len(self.notes) - MOST_FINDINGS
            self.notes = self.notes[:MOST_FINDINGS]
        if self.read_as and len(self.read_as) > _MOST_READ_AS:
            self.read_as = self.read_as[: _MOST_READ_AS - 1] + "…"

    def completed(self) -> "Report":
        """With the `later` notes worked out. Only such a report is to be stored or shown."""
        return replace(self, notes=[*self.notes, *self.later()], later=None) if self.later else self

    def render(self, level: Level, locale: str) -> Result:
        return self.result(self.findings(level, locale), level, locale)

    def findings(self, level: Level, locale: str) -> list[Finding]:
        findings: list[Finding] = []
        if not self._explains(level):
            return findings
        for note in self.notes:
            finding = note.finding(level, locale)
            # Hints that differ only in their secrets would repeat, and so count what is missing.
            if finding and (level == "full" or finding not in findings):
                findings.append(finding)
        if self.omitted:
            more = Note(
                "more_findings", say("grading.more"), full=say("grading.more_counted", count=self.omitted)
            )
            findings += filter(None, [more.finding(level, locale)])
        return findings

    def result(self, findings: list[Finding], level: Level, locale: str) -> Result:
        return Result(
            verdict=self.verdict,
            score=self.score,
            exact=self.exact,
            fingerprint=self.fingerprint,
            findings=findings,
            read_as=self.read_as,
            score_account=self.account.render(locale) if self.account and self._explains(level) else None,
        )

    def _explains(self, level: Level) -> bool:
        return level != "verdict" or self.verdict in ("invalid", "too_large")

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "score": self.score,
            "notes": [note.to_json() for note in self.notes],
            "fingerprint": self.fingerprint,
            "read_as": self.read_as,
            "account": self.account and self.account.to_json(),
            "exact": self.exact,
            "omitted": self.omitted,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Report":
        return cls(
            stored["verdict"],
            stored["score"],
            [Note.from_json(note) for note in stored["notes"]],
            stored["fingerprint"],
            stored["read_as"],
            _message(stored, "account"),
            stored["exact"],
            stored["omitted"],
        )


def _message(stored: Mapping[str, Any], name: str) -> Message | None:
    return Message.from_json(stored[name]) if stored.get(name) else None


def fingerprint(meaning: object) -> str:
    """`meaning` is canonical, and built of lists, tuples, strings and numbers only."""
    return blake2b(ascii(meaning).encode(), digest_size=12).hexdigest()
