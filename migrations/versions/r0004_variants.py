"""Each student's own variant of an exercise."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def _exercise() -> sa.Column[int]:
    return sa.Column(
        "exercise_id", sa.Integer, sa.ForeignKey("exercises.id"), primary_key=True, autoincrement=False
    )


def upgrade() -> None:
    op.create_table("variant_seeds", _exercise(), sa.Column("secret", sa.Text, nullable=False))
    op.create_table(
        "variants",
        _exercise(),
        sa.Column("student", sa.Text, primary_key=True),
        sa.Column("practice", sa.Boolean, primary_key=True),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("question", "definition", "public")),
    )
    op.create_index("ix_variants_question", "variants", ["exercise_id", "question"])
