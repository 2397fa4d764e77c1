"""Checks on what people type, made here so that every front end has them."""

import re

from grader.store.refusals import BadValue

LONGEST_LINE = 255
LONGEST_TEXT = 5_000

_NOT_IN_A_LINE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")
_NOT_IN_TEXT = re.compile(r"[\x00\ud800-\udfff]")


def is_line(text: str) -> bool:
    return 0 < len(text) <= LONGEST_LINE and not _NOT_IN_A_LINE.search(text)


def checked_line(field: str, text: str) -> str:
    if not is_line(text):
        raise BadValue(field, f"{field}: must be one line of 1 to {LONGEST_LINE} characters")
    return text


def checked_text(field: str, text: str | None) -> str | None:
    """None for blank text."""
    text = (text or "").replace("\r\n", "\n").strip()
    if len(text) > LONGEST_TEXT or _NOT_IN_TEXT.search(text):
        raise BadValue(field, f"{field}: must be plain text of at most {LONGEST_TEXT} characters")
    return text or None


def checked_score(score: float) -> float:
    if not 0 <= score <= 1:
        raise BadValue("score", "score: must be from 0 to 1, as a share of the exercise's points")
    return float(score)
