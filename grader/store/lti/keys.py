"""The tool's signing keys. The newest signs; older ones stay published a week, for platforms' caches."""

import json
from datetime import timedelta
from functools import lru_cache
from typing import Any

import sqlalchemy as sa
from joserfc import jwt
from joserfc.jwk import RSAKey

from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.integration_tables import lti_keys
from grader.store.tables import now

OVERLAP = timedelta(days=7)


def sign(database: Database, claims: dict[str, Any]) -> str:
    key = _published(database)[0]
    return jwt.encode({"alg": "RS256", "kid": key.kid}, claims, key)


def public_key_set(database: Database) -> dict[str, Any]:
    return {"keys": [key.as_dict(private=False) for key in _published(database)]}


def rotate_key(database: Database, actor: Actor, *, revoke: bool = False) -> str:
    """The new key's id. With `revoke`, as after a leak, the old keys are withdrawn at once."""
    actor.require(Role.ADMIN)
    with database.read() as connection:
        number = (connection.scalar(sa.select(sa.func.max(lti_keys.c.number))) or 0) + 1
    _add(database, number)
    if revoke:
        with database.write() as connection:
            connection.execute(lti_keys.delete().where(lti_keys.c.number < number))
    return str(_published(database)[0].kid)


def _published(database: Database) -> list[RSAKey]:
    """The newest first."""
    with database.read() as connection:
        rows = connection.execute(lti_keys.select().order_by(lti_keys.c.number.desc())).all()
    if not rows:
        _add(database, 1)
        return _published(database)
    replaced_at = [now(), *(row.created_at for row in rows)]
    return [_key(row.private_jwk) for row, at in zip(rows, replaced_at, strict=False) if at > now() - OVERLAP]


def _add(database: Database, number: int) -> None:
    """Servers that race for a number end up with the same key."""
    key = RSAKey.generate_key(2048, {"alg": "RS256", "use": "sig"}, auto_kid=True)
    row = {"number": number, "private_jwk": json.dumps(key.as_dict(private=True)), "created_at": now()}
    with database.write() as connection:
        connection.execute(database.insert_if_new(lti_keys), row)


@lru_cache(maxsize=16)
def _key(private_jwk: str) -> RSAKey:
    # Checking a private key takes tens of milliseconds.
    return RSAKey.import_key(json.loads(private_jwk))
