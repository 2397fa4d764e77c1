"""Secrets that stand for a step under way: a login, a choice to be made, an invitation. Stored hashed."""

import hashlib
import json
import secrets
from datetime import timedelta
from typing import Any, Literal

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.integration_tables import lti_tickets
from grader.store.tables import now

Purpose = Literal["login", "choice", "invitation"]

LIFETIMES: dict[Purpose, timedelta] = {
    "login": timedelta(minutes=10),
    "choice": timedelta(hours=2),
    "invitation": timedelta(days=7),
}


def issue(database: Database, purpose: Purpose, content: dict[str, Any], ticket: str | None = None) -> str:
    """Give `ticket` to put back one that was spent on a step that failed."""
    ticket = ticket or secrets.token_urlsafe(32)
    row = {
        "digest": _digest(purpose, ticket),
        "content": json.dumps(content),
        "expires_at": now() + LIFETIMES[purpose],
    }
    with database.write() as connection:
        connection.execute(lti_tickets.delete().where(lti_tickets.c.expires_at < now()))
        connection.execute(lti_tickets.insert(), row)
    return ticket


def invite(database: Database, actor: Actor, course: str | None = None) -> str:
    """Whoever holds the invitation can have us fetch an address of theirs, and register one platform."""
    actor.require(Role.ADMIN)
    return issue(database, "invitation", {"course": course})


def look(database: Database, purpose: Purpose, ticket: str) -> dict[str, Any] | None:
    with database.read() as connection:
        return _content(connection.scalar(sa.select(lti_tickets.c.content).where(_valid(purpose, ticket))))


def spend(database: Database, purpose: Purpose, ticket: str) -> dict[str, Any] | None:
    """Of several callers, one gets the content."""
    spent = lti_tickets.delete().where(_valid(purpose, ticket)).returning(lti_tickets.c.content)
    with database.write() as connection:
        return _content(connection.scalar(spent))


def _valid(purpose: Purpose, ticket: str) -> sa.ColumnElement[bool]:
    return (lti_tickets.c.digest == _digest(purpose, ticket)) & (lti_tickets.c.expires_at > now())


def _content(stored: str | None) -> dict[str, Any] | None:
    return None if stored is None else dict(json.loads(stored))


def _digest(purpose: Purpose, ticket: str) -> str:
    return hashlib.sha256(f"{purpose} {ticket}".encode(errors="surrogatepass")).hexdigest()
