"""Browser sessions. As with keys, only a digest of the token is stored."""

import hashlib
import hmac
import secrets
from datetime import timedelta

from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.keys import authenticate, digest_of, live_digest
from grader.store.tables import now, sessions

KEY_LIFETIME = timedelta(days=7)
LAUNCH_LIFETIME = timedelta(hours=12)


def open_session(database: Database, key: str) -> str | None:
    """A new token for the holder of any valid key. It expires, and dies with the key."""
    actor = authenticate(database, key)
    return None if actor is None else _open(database, actor, KEY_LIFETIME, digest_of(key))


def open_keyless_session(database: Database, actor: Actor, lifetime: timedelta = LAUNCH_LIFETIME) -> str:
    """For someone whom the caller has identified in another way, such as a platform's launch."""
    return _open(database, actor, lifetime, None)


def session_actor(database: Database, token: str) -> Actor | None:
    query = sessions.select().where(sessions.c.digest == digest_of(token), sessions.c.expires_at > now())
    with database.read() as connection:
        row = connection.execute(query).first()
    if row is None:
        return None
    if row.seal is not None:
        key_digest = live_digest(database, row.actor)
        if key_digest is None or not hmac.compare_digest(row.seal, _seal(token, key_digest)):
            return None
    return Actor(row.actor, Role(row.role), row.course, row.student)


def close_session(database: Database, token: str) -> None:
    with database.write() as connection:
        connection.execute(sessions.delete().filter_by(digest=digest_of(token)))


def _open(database: Database, actor: Actor, lifetime: timedelta, key_digest: str | None) -> str:
    token = secrets.token_urlsafe(32)
    who = {"actor": actor.id, "role": actor.role, "course": actor.course, "student": actor.student}
    row = {"digest": digest_of(token), "seal": key_digest and _seal(token, key_digest)}
    with database.write() as connection:
        connection.execute(sessions.delete().where(sessions.c.expires_at < now()))
        connection.execute(sessions.insert(), who | row | {"expires_at": now() + lifetime})
    return token


def _seal(token: str, key_digest: str) -> str:
    """Keyed by the token, since a plain digest would let a configured admin key be guessed from a backup."""
    return hmac.new(token.encode(), key_digest.encode(), hashlib.sha256).hexdigest()
