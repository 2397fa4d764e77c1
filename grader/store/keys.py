"""API keys. Only a digest is stored; a key has 256 random bits, so a fast hash is enough."""

import hashlib
import hmac
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from grader.store.access import ADMIN, Actor, Role
from grader.store.audit import record
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import BadValue, NotFound
from grader.store.tables import keys, now, students
from grader.store.values import checked_line


@dataclass(frozen=True)
class Key:
    id: str
    role: Role
    student: str | None
    created_at: datetime
    revoked_at: datetime | None
    label: str | None


_BY_DIGEST = sa.select(*keys.c["digest", "id", "role", "course", "student"]).where(
    keys.c.digest.in_(sa.bindparam("digests", expanding=True)), keys.c.revoked_at.is_(None)
)


def authenticate(database: Database, secret: str) -> Actor | None:
    return authenticate_all(database, [secret])[0]


def authenticate_all(database: Database, presented: Sequence[str]) -> list[Actor | None]:
    """The holder of each key. A configured admin key replaces the one made at first start."""
    digests = [digest_of(secret) for secret in presented]
    admin = None if database.admin_key is None else digest_of(database.admin_key.get_secret_value())
    holders = {digest: ADMIN for digest in digests if admin and hmac.compare_digest(digest, admin)}
    if stored := list(set(digests) - holders.keys()):
        with database.read() as connection:
            for row in connection.execute(_BY_DIGEST, {"digests": stored}):
                if row.role != Role.ADMIN or admin is None:
                    holders[row.digest] = Actor(row.id, Role(row.role), row.course, row.student)
    return [holders.get(digest) for digest in digests]


def live_digest(database: Database, key_id: str) -> str | None:
    """The digest of the key that has this id, unless it was revoked."""
    if key_id == ADMIN.id and database.admin_key is not None:
        return digest_of(database.admin_key.get_secret_value())
    with database.read() as connection:
        digest: str | None = connection.scalar(sa.select(keys.c.digest).filter_by(id=key_id, revoked_at=None))
    return digest


def make_admin_key(database: Database) -> str | None:
    """The new admin key, for the one caller that made it."""
    secret = _new_secret()
    insert = database.insert_if_new(keys).values(
        id=ADMIN.id, digest=digest_of(secret), role=ADMIN.role, created_at=now()
    )
    with database.write() as connection:
        return secret if connection.scalar(insert.returning(keys.c.id)) else None


def make_key(
    database: Database,
    actor: Actor,
    course: str,
    role: Role,
    student: str | None = None,
    label: str | None = None,
) -> tuple[Key, str]:
    """The key's record and its secret, which cannot be read again. `label` tells whose it is."""
    actor.require(Role.ADMIN if role is Role.ADMIN else Role.INSTRUCTOR, course)
    if (role is Role.STUDENT) != (student is not None):
        raise BadValue("student", "student: required for the role 'student', and for no other")
    with database.write() as connection:
        find_course(connection, course)
        if student is not None:
            enrol = database.insert_if_new(students)
            connection.execute(enrol, {"course": course, "id": checked_line("student", student)})
        return add_key(connection, actor, course, role, student, label and checked_line("label", label))


def add_key(
    connection: sa.Connection,
    actor: Actor,
    course: str,
    role: Role,
    student: str | None,
    label: str | None = None,
) -> tuple[Key, str]:
    """It checks no permission."""
    key, secret = Key(secrets.token_hex(8), role, student, now(), None, label), _new_secret()
    connection.execute(keys.insert(), vars(key) | {"course": course, "digest": digest_of(secret)})
    record(connection, actor, course, "key.made", student=student, key=key.id, role=role, label=label)
    return key, secret


def list_keys(
    database: Database, actor: Actor, course: str, window: Window, role: Role | None = None
) -> Page[Key]:
    actor.require(Role.INSTRUCTOR, course)
    query = keys.select().where(keys.c.course == course, keys.c.role == role if role else sa.true())
    with database.read() as connection:
        find_course(connection, course)
        page = fetch_page(connection, query, keys.c.id, window)
    return page.map(
        lambda row: Key(
            row["id"], Role(row["role"]), row["student"], row["created_at"], row["revoked_at"], row["label"]
        )
    )


def revoke_key(database: Database, actor: Actor, course: str, key_id: str) -> None:
    actor.require(Role.INSTRUCTOR, course)
    this_key = (keys.c.course == course) & (keys.c.id == key_id)
    with database.write() as connection:
        if connection.scalar(sa.select(keys.c.id).where(this_key)) is None:
            raise NotFound(f"There is no key '{key_id}' in the course '{course}'.")
        revoke_keys(connection, actor, course, this_key)


def revoke_keys(connection: sa.Connection, actor: Actor, course: str, which: sa.ColumnElement[bool]) -> None:
    """It checks no permission."""
    live = keys.update().filter_by(course=course, revoked_at=None).where(which)
    for key in connection.execute(live.values(revoked_at=now()).returning(keys)).all():
        details = {"key": key.id, "role": key.role, "label": key.label}
        record(connection, actor, course, "key.revoked", student=key.student, **details)


def _new_secret() -> str:
    return f"grader_{secrets.token_urlsafe(32)}"


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="surrogatepass")).hexdigest()
