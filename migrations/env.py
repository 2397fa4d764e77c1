"""Runs revisions on the caller's connection, or from the `alembic` command on the configured database."""

import sqlalchemy as sa
from alembic import context

from grader.settings import read_settings
from grader.store import integration_tables, variant_tables  # noqa: F401 (their tables join the metadata)
from grader.store.database import Database
from grader.store.tables import metadata


def run(connection: sa.Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    with Database(read_settings()).write() as own_connection:
        run(own_connection)
