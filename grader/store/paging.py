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
    connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], key: sa.Column[Any], window: Window
) -> Page[sa.RowMapping]:
    """The rows of `query` after the cursor, in the order of `key`, which is unique among them."""
    if window.cursor is not None:
        query = query.where(key > _decode(window.cursor, key))
    rows = connection.execute(query.order_by(key).limit(window.limit + 1)).mappings().all()
    if len(rows) <= window.limit:
        return Page(rows, None)
    last = str(rows[window.limit - 1][key])
    return Page(rows[: window.limit], urlsafe_b64encode(f">{last}".encode()).decode().rstrip("="))


def _decode(cursor: str, key: sa.Column[Any]) -> str | int:
    try:
        text = b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", validate=True).decode()
        if text.startswith(">") and "\0" not in text:
            if isinstance(key.type, sa.Text):
                return text[1:]
            if 0 <= (number := int(text[1:])) < 2**63:
                return number
    except ValueError:
        pass
    raise BadValue("cursor", "cursor: not the 'next' of a page of this list")
