"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import selectors
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.engine.interfaces import DBAPIConnection

from grader.settings import Settings, StartupError
from grader.store.tables import submissions

# What the drivers raise when the server is away, the disk is full or every connection is taken.
UNAVAILABLE = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)

_WAIT_SECONDS = 20
_READ_ONLY = "25006"


class Database:
    """One process's pool of connections. Make it after any fork."""

    def __init__(self, settings: Settings) -> None:
        url = _url(settings)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        # Fit for logs: a password may stand in the query as well as before the host.
        self.name = url.set(query={}).render_as_string(hide_password=True)
        self.engine = _sqlite_engine(url) if self.is_sqlite else _postgresql_engine(url)
        self._sqlite_writer = threading.Lock()
        # A restore lets row numbers be used again, so whatever is cached by one must also be keyed by this.
        self.restores = 0
        if self.is_sqlite:
            sa.event.listen(self.engine, "checkout", self._notice_restore)
        # While it is set, it stands in for the admin's row in `keys`.
        self.admin_key = settings.admin_key

    def read(self) -> sa.Connection:
        return self.engine.connect()

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """A transaction, durable once the block ends. SQLite runs one at a time."""
        if not self.is_sqlite:
            with self.engine.begin() as connection:
                connection.exec_driver_sql("BEGIN")
                yield connection
            return
        # Threads queue on a lock, since SQLite itself waits by sleeping and polling.
        if not self._sqlite_writer.acquire(timeout=_WAIT_SECONDS):
            raise sa.exc.TimeoutError("the SQLite database stayed locked")
        try:
            with self.engine.begin() as connection:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                yield connection
        finally:
            self._sqlite_writer.release()

    def write_once(self) -> AbstractContextManager[sa.Connection]:
        """For a single statement, which PostgreSQL commits by itself in one round trip instead of three."""
        return self.write() if self.is_sqlite else self.engine.connect()

    def insert_if_new(self, table: sa.Table) -> sa.Insert:
        """An INSERT that does nothing where it would break a unique constraint."""
        return _insert_if_new(table, self.is_sqlite)

    def ping(self) -> None:
        with self.read() as connection:
            connection.execute(sa.select(submissions.c.seq).limit(1)).all()

    def close(self) -> None:
        self.engine.dispose()

    def _notice_restore(self, connection: sqlite3.Connection, *_: object) -> None:
        try:
            [self.restores] = connection.execute("PRAGMA user_version").fetchone()
        except sqlite3.OperationalError as error:
            raise sa.exc.OperationalError(None, None, error) from None


@cache
def _insert_if_new(table: sa.Table, is_sqlite: bool) -> sa.Insert:
    if is_sqlite:
        return sqlite.insert(table).on_conflict_do_nothing()
    return postgresql.insert(table).on_conflict_do_nothing()


def _url(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        try:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise StartupError(
                f"GRADER_DATA_DIR: cannot make {settings.data_dir}: {error.strerror}"
            ) from None
        return sa.URL.create("sqlite", database=str(settings.data_dir / "grader.sqlite3"))
    try:
        url = sa.make_url(settings.database_url)
    except (sa.exc.ArgumentError, ValueError):
        raise StartupError("GRADER_DATABASE_URL: not a database URL") from None
    if url.drivername != "sqlite":
        return url.set(drivername="postgresql+psycopg")
    if url.database in (None, "", ":memory:"):
        raise StartupError("GRADER_DATABASE_URL: an SQLite database must be a file")
    return url


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    # Without these, a server that vanishes would hold a request for many minutes.
    timeouts = {"connect_timeout": "5", "tcp_user_timeout": "20000", "keepalives_idle": "10"}
    engine = sa.create_engine(
        url.set(query={**timeouts, **url.query}),
        pool_size=10,
        max_overflow=0,
        pool_timeout=_WAIT_SECONDS,
        # As on SQLite, only `write` begins a transaction, which saves every read two round trips.
        isolation_level="AUTOCOMMIT",
        hide_parameters=True,
    )
    sa.event.listen(engine, "handle_error", _read_only_is_an_outage)
    sa.event.listen(engine, "checkout", _replace_if_closed)
    return engine


def _replace_if_closed(connection: DBAPIConnection, *_: object) -> None:
    """An idle connection is sent nothing but the news of its end. Looking for that is cheaper than a ping."""
    with selectors.DefaultSelector() as selector:
        selector.register(connection.fileno(), selectors.EVENT_READ)
        if selector.select(timeout=0):
            raise sa.exc.DisconnectionError


def _read_only_is_an_outage(context: sa.engine.ExceptionContext) -> None:
    """As after a failover, or when a host's disk is full. A new connection may find a server that writes."""
    if getattr(context.original_exception, "sqlstate", None) == _READ_ONLY:
        context.is_disconnect = True
        raise sa.exc.OperationalError(None, None, context.original_exception)


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    engine = sa.create_engine(
        url,
        connect_args={"isolation_level": None, "timeout": _WAIT_SECONDS},
        pool_size=10,
        max_overflow=-1,
        hide_parameters=True,
    )
    sa.event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    deadline = time.monotonic() + _WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # This pragma skips the busy timeout when several processes open a new file at once.
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")  # or an erased student would linger in free pages
