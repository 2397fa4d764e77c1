"""Courses, keys, exercises, submissions and results."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_Moment = sa.DateTime(timezone=True)
_Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "courses",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("created_at", _Moment, nullable=False),
    )
    op.create_table(
        "keys",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("digest", sa.Text, nullable=False, unique=True),
        sa.Column("course", sa.Text, sa.ForeignKey("courses.id")),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("student", sa.Text),
        sa.Column("created_at", _Moment, nullable=False),
        sa.Column("revoked_at", _Moment),
    )
    op.create_index("ix_keys_course", "keys", ["course", "id"])
    op.create_table(
        "students",
        sa.Column("course", sa.Text, sa.ForeignKey("courses.id"), primary_key=True),
        sa.Column("id", sa.Text, primary_key=True),
    )
    op.create_table(
        "exercises",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("course", sa.Text, sa.ForeignKey("courses.id"), nullable=False),
        sa.Column("slug", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.UniqueConstraint("course", "slug"),
    )
    op.create_table(
        "versions",
        sa.Column("exercise_id", sa.Integer, sa.ForeignKey("exercises.id"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("created_at", _Moment, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("definition", sa.Text, nullable=False),
        sa.Column("outline", sa.Text, nullable=False),
    )
    op.create_table(
        "submissions",
        sa.Column("seq", _Serial, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("exercise_id", sa.Integer, sa.ForeignKey("exercises.id"), nullable=False),
        sa.Column("student", sa.Text, nullable=False),
        sa.Column("submitted_at", _Moment, nullable=False),
        sa.Column("submitted_by", sa.Text, nullable=False),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("regrade", sa.Boolean, nullable=False),
        sa.Column("offered_at", _Moment),
        sa.Column("tries", sa.Integer, nullable=False),
        sa.Column("claim", sa.Integer, nullable=False),
        sa.Column("owner", sa.Text),
        sa.Column("lease_until", _Moment),
        sa.Column("result_claim", sa.Integer),
        sa.Column("verdict", sa.Text),
        sa.Column("score", sa.Double),
        sa.Column("answer_format", sa.Text, nullable=False),
        sa.Column("answer", sa.LargeBinary, nullable=False),
        sa.UniqueConstraint("exercise_id", "submitted_by", "idempotency_key"),
    )
    op.create_index("ix_submissions_list", "submissions", ["exercise_id", "seq"])
    op.create_index("ix_submissions_jobs", "submissions", ["status", "regrade", "seq"])
    op.create_index(
        "ix_submissions_grades",
        "submissions",
        ["exercise_id", "student", "seq", "submitted_at", "status", "verdict", "score"],
    )
    op.create_table(
        "results",
        sa.Column("submission_seq", _Serial, sa.ForeignKey("submissions.seq"), primary_key=True),
        sa.Column("claim", sa.Integer, primary_key=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("graded_at", _Moment, nullable=False),
        sa.Column("fingerprint", sa.Text),
        sa.Column("report", sa.Text, nullable=False),
    )
