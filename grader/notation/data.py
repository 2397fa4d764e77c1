"""Read YAML or JSON as plain data. Every scalar stays the text that was typed: `01`, `no` and `null` too."""

import json
import re
from dataclasses import dataclass
from typing import Any

from grader import limits
from grader.errors import ReadError
from grader.limits import LimitExceeded
from grader.messages import Argument, say
from grader.notation.span import excerpt

_DEPTH = 50
_TEXT_TAGS = (None, "!", "tag:yaml.org,2002:str")
_BRACKET_OR_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]', re.DOTALL)


def read_data(text: str) -> Any:
    if text.lstrip().startswith("{"):
        try:
            return read_json(text)
        except ReadError as error:
            if error.message.key != "data.json":
                raise
    return _read_yaml(text)


def read_json(text: str) -> Any:
    """Numbers stay text; true, false and null are JSON's own."""
    depth = 0
    for token in _BRACKET_OR_STRING.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > _DEPTH:
            raise LimitExceeded("nesting", _DEPTH)
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        raise ReadError(say("data.json", cause=error.msg)).placed(error.lineno, error.colno) from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ReadError(say("data.key_twice", key=excerpt(key)))
        mapping[key] = value
    return mapping


@dataclass(slots=True)
class _Open:
    """A list or a mapping whose end has not been read yet."""

    value: list[Any] | dict[str, Any]
    anchor: str | None
    size_before: int
    key: str | None = None


def _read_yaml(text: str) -> Any:
    """Built from the parser's events, so that no tag can make an object and aliases are counted in full."""
    import yaml  # JSON and mappings do without it

    try:
        return _built(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        failure = ReadError(say("data.yaml", cause=excerpt(error.problem or "", 200)))
        raise failure.placed(mark.line + 1, mark.column + 1) if mark else failure from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise ReadError(say("data.yaml", cause=excerpt(str(error).partition("\n")[0], 200))) from None


def _built(events: Any) -> Any:
    documents: list[Any] = []
    stack = [_Open(documents, None, 0)]
    anchors: dict[str, tuple[Any, int]] = {}
    size = 0
    for event in events:
        sort = type(event).__name__
        if getattr(event, "tag", None) not in _TEXT_TAGS:
            raise _at(event, "data.tag", tag=excerpt(event.tag))
        if sort.endswith("StartEvent") and sort.startswith(("Mapping", "Sequence")):
            stack.append(_Open({} if sort.startswith("Mapping") else [], event.anchor, size))
            if len(stack) > _DEPTH:
                raise LimitExceeded("nesting", _DEPTH)
            continue
        if sort == "ScalarEvent":
            value, anchor, weight = event.value, event.anchor, len(event.value) + 8
            size += weight
        elif sort == "AliasEvent":
            if event.anchor not in anchors:
                raise _at(event, "data.alias", name=excerpt(event.anchor))
            (value, weight), anchor = anchors[event.anchor], None
            size += weight
        elif sort in ("MappingEndEvent", "SequenceEndEvent"):
            done = stack.pop()
            size += 8
            value, anchor, weight = done.value, done.anchor, size - done.size_before
        else:
            continue
        if size > limits.EXERCISE_BYTES:
            raise LimitExceeded("answer_size", limits.EXERCISE_BYTES)
        if anchor:
            anchors[anchor] = value, weight
        _add(stack[-1], value, event)
        if len(documents) > 1:
            raise _at(event, "data.documents")
    return documents[0] if documents else None


def _add(parent: _Open, value: Any, event: Any) -> None:
    if isinstance(parent.value, list):
        parent.value.append(value)
    elif parent.key is not None:
        parent.value[parent.key], parent.key = value, None
    elif not isinstance(value, str):
        raise _at(event, "data.key_not_text")
    elif value in parent.value:
        raise _at(event, "data.key_twice", key=excerpt(value))
    else:
        parent.key = value


def _at(event: Any, message: str, /, **arguments: Argument) -> ReadError:
    return ReadError(say(message, **arguments)).placed(event.start_mark.line + 1, event.start_mark.column + 1)
