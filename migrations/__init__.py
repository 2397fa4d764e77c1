"""Alembic revisions, applied by grader.store.migrate."""
