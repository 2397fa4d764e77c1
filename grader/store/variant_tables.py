"""The schema for variants. A change needs a revision, as in tables.py."""

import sqlalchemy as sa

from grader.store.tables import Moment, metadata

# Never updated, and never shown to anyone.
variant_seeds = sa.Table(
    "variant_seeds",
    metadata,
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), primary_key=True, autoincrement=False),
    sa.Column("secret", sa.Text, nullable=False),
)

# A student has two rows at most: the graded variant, which is never updated, and the latest for practice.
variants = sa.Table(
    "variants",
    metadata,
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), primary_key=True),
    sa.Column("student", sa.Text, primary_key=True),
    sa.Column("practice", sa.Boolean, primary_key=True),
    sa.Column("number", sa.Integer, nullable=False),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("question", sa.Text, nullable=False),
    sa.Column("definition", sa.Text, nullable=False),
    sa.Column("public", sa.Text, nullable=False),
    sa.Index("ix_variants_question", "exercise_id", "question"),
)
