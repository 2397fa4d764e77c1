"""API keys. Only a digest is stored; a key has 256 random bits, so a fast hash is enough."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from grader.store.access import ADMIN, Actor, Role
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import BadValue, NotFound
from grader.store.tables import keys, now


@dataclass(frozen=True)
class Key:
    id: str
    role: Role
    student: str | None
    created_at: datetime
    revoked_at: datetime | None


_BY_DIGEST = sa.select(keys.c.id, keys.c.role, keys.c.course, keys.c.student).where(
    keys.c.digest == sa.bindparam("digest"), keys.c.revoked_at.is_(None)
)


def authenticate(database: Database, secret: str, admin_key: str | None) -> Actor | None:
    """The holder of a key. A configured `admin_key` replaces the one made at first start."""
    digest = _digest(secret)
    if admin_key is not None and hmac.compare_digest(digest, _digest(admin_key)):
        return ADMIN
    with database.read() as connection:
        row = connection.execute(_BY_DIGEST, {"digest": digest}).first()
    if row is None or (row.role == Role.ADMIN and admin_key is not None):
        return None
    return Actor(row.id, Role(row.role), row.course, row.student)


def make_admin_key(database: Database) -> str | None:
    """The new admin key, for the one caller that made it."""
    secret = _new_secret()
    insert = database.insert_if_new(keys).values(
        id=ADMIN.id, digest=_digest(secret), role=ADMIN.role, created_at=now()
    )
    with database.write() as connection:
        return secret if connection.scalar(insert.returning(keys.c.id)) else None


def make_key(
    database: Database, actor: Actor, course: str, role: Role, student: str | None = None
) -> tuple[Key, str]:
    """The key's record and its secret, which cannot be read again."""
    actor.require(Role.ADMIN if role is Role.ADMIN else Role.INSTRUCTOR, course)
    if (role is Role.STUDENT) != (student is not None):
        raise BadValue("student", "student: required for the role 'student', and for no other")
    key, secret = Key(secrets.token_hex(8), role, student, now(), None), _new_secret()
    with database.write() as connection:
        find_course(connection, course)
        connection.execute(keys.insert().values(**vars(key), course=course, digest=_digest(secret)))
    return key, secret


def list_keys(database: Database, actor: Actor, course: str, window: Window) -> Page[Key]:
    actor.require(Role.INSTRUCTOR, course)
    with database.read() as connection:
        find_course(connection, course)
        page = fetch_page(connection, keys.select().where(keys.c.course == course), keys.c.id, window)
    return page.map(
        lambda row: Key(row["id"], Role(row["role"]), row["student"], row["created_at"], row["revoked_at"])
    )


def revoke_key(database: Database, actor: Actor, course: str, key_id: str) -> None:
    actor.require(Role.INSTRUCTOR, course)
    this_key = (keys.c.course == course) & (keys.c.id == key_id)
    with database.write() as connection:
        if connection.scalar(sa.select(keys.c.id).where(this_key)) is None:
            raise NotFound(f"There is no key '{key_id}' in the course '{course}'.")
        connection.execute(
            keys.update().where(this_key, keys.c.revoked_at.is_(None)).values(revoked_at=now())
        )


def _new_secret() -> str:
    return f"grader_{secrets.token_urlsafe(32)}"


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="surrogatepass")).hexdigest()
