"""Bringing a database to the current schema."""

from importlib.resources import files

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

from grader.settings import Settings, StartupError
from grader.store.database import Database

_MIGRATION_LOCK = int.from_bytes(b"grader")


def alembic_config(connection: sa.Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


def migrate(settings: Settings) -> None:
    """Upgrades in one transaction. Processes that start together take turns."""
    database = Database(settings)
    try:
        with database.write() as connection:
            if not database.is_sqlite:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            command.upgrade(alembic_config(connection), "head")
    except sa.exc.DBAPIError as error:
        raise StartupError(f"cannot use the database {database.name}: {error.orig}") from None
    except CommandError as error:
        raise StartupError(f"the database was made by a later release: {error}") from None
    finally:
        database.close()
