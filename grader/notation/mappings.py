"""Answers sent as JSON objects, turned into the text that says the same."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

from grader.errors import ReadError
from grader.messages import say
from grader.notation.data import read_json
from grader.notation.intake import Document, text_of
from grader.notation.span import Span
from grader.notation.tidy import Tidy

Spelling: TypeAlias = Callable[[Mapping[str, Any]], Iterator[str]]


@contextmanager
def tidied(document: Document, spell: Spelling, symbols: frozenset[str]) -> Iterator[Span]:
    """Like `Tidy`, for a text or a mapping. An error in a mapping has no line and column."""
    if isinstance(document, str) and document.lstrip().startswith("{") and '":' in document:
        document = read_json(document)
    if isinstance(document, str):
        with Tidy(text_of(document), symbols) as text:
            yield text
    else:
        yield Span(Tidy("\n".join(spell(document)), symbols).text, 0)


def spell_sets(sets: Mapping[str, Any]) -> Iterator[str]:
    """`{"FIRST": {"E": ["(", "id"]}, "NULLABLE": ["A"]}`, or keys such as `FIRST(E)`."""
    for name, value in sets.items():
        named = {f"{name}({of})": value[of] for of in value} if isinstance(value, Mapping) else {name: value}
        for key, members in named.items():
            if isinstance(members, bool | str):
                yield f"{key} = {members}"
            else:
                yield f"{key} = {{{', '.join(member or 'ε' for member in _texts(members, 'sets'))}}}"


def spell_cells(rows: Mapping[str, Any]) -> Iterator[str]:
    """`{"E": {"id": "E -> T E'"}}`, with a list where a cell holds several rules."""
    for row, cells in rows.items():
        if not isinstance(cells, Mapping):
            raise _misshapen("cells")
        for column, rules in cells.items():
            yield from (f"M[{row}, {column}] = {rule}" for rule in _texts(rules, "cells") or [""])


def spell_trace(trace: Mapping[str, Any]) -> Iterator[str]:
    """`{"rows": [{"stack": "$ E", "input": "id $", "action": "E -> T E'"}]}`."""
    rows, columns = trace.get("rows"), ("stack", "input", "action")
    if len(trace) > 1 or not isinstance(rows, list | tuple):
        raise _misshapen("trace")
    yield "\t".join(columns)
    for row in rows:
        if not isinstance(row, Mapping) or not row.keys() <= set(columns):
            raise _misshapen("trace")
        yield "\t".join(" ".join(_texts(row.get(column), "trace")) for column in columns)


def _texts(value: object, shape: str) -> list[str]:
    items = value if isinstance(value, list | tuple | set | frozenset) else [] if value is None else [value]
    if not all(isinstance(item, str) or (isinstance(item, int) and abs(item) < 10**18) for item in items):
        raise _misshapen(shape)
    texts = [" ".join(str(item).split()) for item in items]
    return sorted(texts) if isinstance(value, set | frozenset) else texts


def _misshapen(shape: str) -> ReadError:
    return ReadError(say(f"{shape}.json_shape"))
