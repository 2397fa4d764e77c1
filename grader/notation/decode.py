"""Bytes to text."""

import codecs
import re

from grader.errors import ReadError
from grader.messages import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SIGNATURES = (
    (b"%PDF-", "pdf"),
    (b"\x89PNG", "picture"),
    (b"\xff\xd8\xff", "picture"),
    (b"GIF8", "picture"),
    (b"RIFF", "picture"),
    (b"\xd0\xcf\x11\xe0", "office"),
    (b"{\\rtf", "office"),
    (b"PK\x03\x04", "archive"),
    (b"\x1f\x8b", "archive"),
    (b"\xac\xed\x00\x05", "java"),
)
_DECLARED = re.compile(
    rb"""<\?xml[^>]{0,60}encoding=["'](iso-8859-(?:[2-9]|1[3-6])|windows-125[0-8])["']""", re.I
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


def unsupported(sort: str) -> ReadError:
    return ReadError(say(f"reading.unsupported_{sort}"), code="unsupported_format")


def decode(data: bytes) -> str:
    for signature, sort in _SIGNATURES:
        if data.startswith(signature):
            raise unsupported(sort)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    data = data if encoding or b"\0" not in data.rstrip(b"\0") else _from_unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8").rstrip("\0\x1a")
    except UnicodeDecodeError as error:
        if encoding:
            before = data[: error.start].decode(encoding, "replace")
            place = before.count("\n") + 1, len(before) - before.rfind("\n")
            raise ReadError(say("reading.damaged")).placed(*place) from None
    declared = _DECLARED.match(data)
    if declared:
        text = data.decode(declared[1].decode(), "replace")
    else:  # Windows-1252, alone or pasted into UTF-8
        text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)
    if "\ufffd" in text:
        raise unsupported("binary")
    return text.rstrip("\0\x1a")


def _from_unmarked_utf16(data: bytes) -> bytes:
    """Answers are mostly ASCII, so in UTF-16 the zero bytes keep to one side."""
    even, odd = data[::2].count(0), data[1::2].count(0)
    if 8 * min(even, odd) > max(even, odd) or 8 * max(even, odd) < len(data):
        raise unsupported("binary")
    try:
        return data.decode("utf-16-le" if odd > even else "utf-16-be").encode()
    except UnicodeDecodeError:
        raise unsupported("binary") from None
