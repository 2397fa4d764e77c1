"""Pages cut by key, so that the last costs no more than the first."""

from base64 import b64decode, urlsafe_b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import sqlalchemy as sa

from grader.store.refusals import BadValue

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Window:
    cursor: str | None = None
    limit: int = 100


@dataclass(frozen=True)
class Page(Generic[T]):
    items: Sequence[T]
    next: str | None

    def map(self, convert: Callable[[T], U]) -> "Page[U]":
        return Page([convert(item) for item in self.items], self.next)


def fetch_page(
    connection: sa.Connection,
    query: sa.Select[*tuple[Any, ...]],
    key: sa.Column[Any],
    window: Window,
    *,
    descending: bool = False,
) -> Page[sa.RowMapping]:
    """The rows of `query` after the cursor, in the order of `key`, which is unique among them."""
    if window.cursor is not None:
        edge = _decode(window.cursor, key.type)
        bound = sa.literal(edge, sa.BigInteger) if isinstance(edge, int) else edge
        query = query.where(key < bound if descending else key > bound)
    query = query.order_by(key.desc() if descending else key)
    rows = connection.execute(query.limit(window.limit + 1)).mappings().all()
    return Page(rows[: window.limit], _encode(rows[-2][key]) if len(rows) > window.limit else None)


def fetch_ranked(
    connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], window: Window
) -> Page[sa.RowMapping]:
    """For a ranking, which has no key to cut by and is worked out whole for any page."""
    skipped = 0 if window.cursor is None else min(int(_decode(window.cursor, sa.Integer())), 2**30)
    rows = connection.execute(query.offset(skipped).limit(window.limit + 1)).mappings().all()
    return Page(rows[: window.limit], _encode(skipped + window.limit) if len(rows) > window.limit else None)


def _encode(last: object) -> str:
    return urlsafe_b64encode(f">{last}".encode()).decode().rstrip("=")


def _decode(cursor: str, sort: sa.types.TypeEngine[Any]) -> str | int:
    try:
        text = b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", validate=True).decode()
        if text.startswith(">") and "\0" not in text:
            if isinstance(sort, sa.Text):
                return text[1:]
            if 0 <= (number := int(text[1:])) < 2**63:
                return number
    except ValueError:
        pass
    raise BadValue("cursor", "cursor: not the 'next' of a page of this list")
