"""What an answer is made of: text, or the mapping that came as JSON."""

import re
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from grader import limits
from grader.errors import ReadError
from grader.limits import LimitExceeded
from grader.messages import say
from grader.notation.decode import decode, unsupported

Answer: TypeAlias = str | bytes | Mapping[str, Any]
Document: TypeAlias = str | Mapping[str, Any]

_XML = re.compile(
    r"[\s\ufeff]*<(?:\?xml|!--|!DOCTYPE|(?:structure|automaton|html|svg)\b(?!>\s*(?:::=|-+>|→)))", re.I
)
DOT_HEAD = re.compile(
    r"(?:^|(?<=\r)|(?<=\*/))[ \t\ufeff\u00a0]*+"
    r'(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]{0,200}"|[\w.-]++)?\s*+\{',
    re.I | re.M,
)
_TIKZ = re.compile(r"\\begin ?\{tikzpicture\}|\\node\s*+[\[(]")
_FENCE = re.compile(r"^[ \ufeff]*+```\w*+(?= *+\r?$)", re.M)
_JSON = re.compile(r"""(?:[\s\ufeff]++|(?://|#)[^\r\n]*+)*+\{\s*+["'“]\w++["'”]\s*+:""")


def open_answer(answer: Answer, limit: int = limits.ANSWER_BYTES) -> Document:
    if isinstance(answer, bytearray | memoryview):
        answer = bytes(answer)
    check_size(answer, limit)
    document = file_text(answer, limit) if isinstance(answer, bytes) else answer
    if not isinstance(document, str | Mapping):
        raise unsupported("value")
    if isinstance(document, str) and "```" in document:
        document = _FENCE.sub("", document)  # pasted from Markdown; the lines keep their numbers
    if not (document.strip("\ufeff \t\r\n") if isinstance(document, str) else document):
        raise ReadError(say("reading.empty")).placed(1, 1)
    return document


def file_text(data: bytes, limit: int) -> str:
    """A workbook gives its sheet, as if pasted."""
    if not data.startswith(b"PK\x03\x04"):
        return decode(data)
    from grader.notation.files.xlsx import sheet_text  # text does without it

    return sheet_text(data, limit)


def format_of(text: str) -> Literal["xml", "json", "dot", "tikz", "plain"]:
    """Told by content alone."""
    if is_xml(text):
        return "xml"
    if "{" not in text:
        return "plain"
    if _JSON.match(text):
        return "json"
    if "graph" in text.lower() and DOT_HEAD.search(text):
        return "dot"
    return "tikz" if "\\" in text and _TIKZ.search(text) else "plain"


def is_xml(text: str) -> bool:
    return _XML.match(text) is not None


def text_of(document: Document) -> str:
    """For a reader that takes nothing but text."""
    if not isinstance(document, str):
        raise unsupported("mapping")
    written = format_of(document)
    if written == "xml":
        raise unsupported("xml")
    if written in ("dot", "tikz") or (written == "json" and '"transitions"' in document):
        name = {"dot": "DOT", "tikz": "TikZ", "json": "JSON"}[written]
        raise ReadError(say("files.not_text", format=name), code="unsupported_format")
    return document


def check_size(answer: object, limit: int) -> None:
    """In bytes. A mapping is counted only as far as the limit, since it may hold itself."""
    size = 0
    pending = [(answer, 0)]
    while pending and size <= limit:
        value, depth = pending.pop()
        if depth > limits.NESTING:
            raise LimitExceeded("nesting", limits.NESTING)
        if isinstance(value, str):
            size += (
                len(value) if len(value) > limit or value.isascii() else len(value.encode(errors="replace"))
            )
        elif isinstance(value, bytes):
            size += len(value)
        elif isinstance(value, Mapping | list | tuple | set | frozenset):
            size += 2 * len(value) + 2
            if size <= limit:
                items = [*value, *value.values()] if isinstance(value, Mapping) else value
                pending += [(item, depth + 1) for item in items]
    if size > limit:
        raise LimitExceeded("answer_size", limit)
