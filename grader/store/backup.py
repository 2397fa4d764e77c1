"""Backing up and restoring SQLite while the service runs."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy as sa

from grader.settings import Settings, StartupError
from grader.store.database import Database
from grader.store.migrate import migrate
from grader.store.tables import now

_TABLES = "SELECT name FROM main.sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"


def backup(settings: Settings, file: Path) -> None:
    live = _sqlite_file(settings, "pg_dump")
    if not live.is_file():
        raise StartupError(f"there is no database at {live}; see GRADER_DATA_DIR")
    with _explained(f"cannot back up to {file}"):
        _copy(live, file)
    print(f"Backed up to {file}.")


def restore(settings: Settings, file: Path) -> None:
    """One transaction replaces every row, so a running service sees the old data or the new."""
    live = _sqlite_file(settings, "pg_restore")
    if not file.is_file():
        raise StartupError(f"there is no file {file}")
    replaced = live.with_name(f"before-restore-{now():%Y%m%dT%H%M%S.%f}.sqlite3")
    with _explained(f"cannot restore {file}"), TemporaryDirectory(dir=live.parent) as folder:
        staged = Path(folder, "grader.sqlite3")
        _copy(file, staged)
        migrate(settings.model_copy(update={"database_url": None, "data_dir": staged.parent}))
        try:
            migrate(settings)
        except StartupError as error:
            raise StartupError(f"{error}; stop the service, move {live}* away and restore again") from None
        with closing(Database(settings)) as database, database.write() as connection:
            # Under the write lock, so that no acknowledged submission is missing from both.
            _copy(live, replaced)
            _replace_rows(connection, staged)
    print(f"Restored {file}. What it replaced is kept in {replaced}.")


def _sqlite_file(settings: Settings, tool: str) -> Path:
    with closing(Database(settings)) as database:
        if not database.is_sqlite:
            raise StartupError(f"the database is PostgreSQL: use {tool}, as docs/operations.md shows")
        return Path(str(database.engine.url.database))


def _copy(source: Path, target: Path) -> None:
    """One moment of `source`, checked. `target` appears whole or not at all, for its owner only."""
    if target.exists():
        raise StartupError(f"{target} exists already; name a new file")
    with TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, "draft")
        draft.touch(mode=0o600)
        with closing(sqlite3.connect(source)) as original, closing(sqlite3.connect(draft)) as copy:
            original.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
            if not {("alembic_version",), ("submissions",)} <= set(copy.execute(_TABLES)):
                raise StartupError(f"{source} is not a database of the grader")
            if (finding := copy.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                raise StartupError(f"{source} is damaged: {finding}")
        draft.rename(target)
    if os.name == "posix":
        descriptor = os.open(target.parent, os.O_RDONLY)
        os.fsync(descriptor)
        os.close(descriptor)


def _replace_rows(connection: sa.Connection, staged: Path) -> None:
    run, quote = connection.exec_driver_sql, connection.dialect.identifier_preparer.quote
    run("ATTACH ? AS staged", (str(staged),))
    run("PRAGMA defer_foreign_keys = ON")
    tables = [quote(name) for name in run(_TABLES).scalars()]
    for table in tables:
        run(f"DELETE FROM main.{table}")
    for table in tables:
        run(f"INSERT INTO main.{table} SELECT * FROM staged.{table}")
    # Running processes then drop what they remember by id; see Database.restores.
    run(f"PRAGMA main.user_version = {run('PRAGMA main.user_version').scalar_one() + 1}")


@contextmanager
def _explained(failure: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StartupError(f"{failure}: {error.strerror}") from None
    except (sqlite3.Error, sa.exc.DBAPIError) as error:
        raise StartupError(f"{failure}: {getattr(error, 'orig', error)}") from None
