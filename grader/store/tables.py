"""The schema. A change here needs a revision in migrations/versions."""

from datetime import UTC, datetime
from enum import StrEnum

import sqlalchemy as sa


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    GRADED = "graded"
    FAILED = "failed"


PENDING = (Status.QUEUED, Status.RUNNING)


def now() -> datetime:
    return datetime.now(UTC)


class Moment(sa.TypeDecorator[datetime]):
    """An aware time in UTC, also on SQLite, which keeps no zone."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


# SQLite numbers rows only in a column declared INTEGER.
_Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)

courses = sa.Table(
    "courses",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("created_at", Moment, nullable=False),
)

keys = sa.Table(
    "keys",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("digest", sa.Text, nullable=False, unique=True),
    sa.Column("course", sa.ForeignKey("courses.id")),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("student", sa.Text),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("revoked_at", Moment),
    sa.Column("label", sa.Text),
    sa.Index("ix_keys_course", "course", "id"),
    sa.Index("ix_keys_student", "course", "student"),
)

# Whoever is on the roster, has a key or has submitted. Attempts are counted under this row's lock.
students = sa.Table(
    "students",
    metadata,
    sa.Column("course", sa.ForeignKey("courses.id"), primary_key=True),
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("name", sa.Text),
    sa.Column("email", sa.Text),
)

exercises = sa.Table(
    "exercises",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("course", sa.ForeignKey("courses.id"), nullable=False),
    sa.Column("slug", sa.Text, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.UniqueConstraint("course", "slug"),
)

# Never updated. JSON is kept as ASCII text here and below: JSONB refuses NUL and reorders keys.
versions = sa.Table(
    "versions",
    metadata,
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("created_by", sa.Text, nullable=False),
    sa.Column("definition", sa.Text, nullable=False),
    sa.Column("outline", sa.Text, nullable=False),
    sa.Column("question", sa.Text, nullable=False, server_default=""),
)

submissions = sa.Table(
    "submissions",
    metadata,
    sa.Column("seq", _Serial, primary_key=True),
    sa.Column("id", sa.Text, nullable=False, unique=True),
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), nullable=False),
    sa.Column("student", sa.Text, nullable=False),
    sa.Column("submitted_at", Moment, nullable=False),
    sa.Column("submitted_by", sa.Text, nullable=False),
    sa.Column("idempotency_key", sa.Text),
    # The grading job; see jobs.py.
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("regrade", sa.Boolean, nullable=False),
    sa.Column("offered_at", Moment),
    sa.Column("tries", sa.Integer, nullable=False),
    sa.Column("claim", sa.Integer, nullable=False),
    sa.Column("owner", sa.Text),
    sa.Column("lease_until", Moment),
    # The latest result, with the two figures that grades are made from.
    sa.Column("result_claim", sa.Integer),
    sa.Column("verdict", sa.Text),
    sa.Column("score", sa.Double),
    # Last, so that SQLite reads the other columns without paging through it.
    sa.Column("answer_format", sa.Text, nullable=False),
    sa.Column("answer", sa.LargeBinary, nullable=False),
    sa.UniqueConstraint("exercise_id", "submitted_by", "idempotency_key"),
    sa.Index("ix_submissions_list", "exercise_id", "seq"),
    sa.Index("ix_submissions_jobs", "status", "regrade", "seq"),
    # Holds all that attempts, grades and statistics read.
    sa.Index(
        "ix_submissions_grades", "exercise_id", "student", "seq", "submitted_at", "status", "verdict", "score"
    ),
)

# Never updated: a regrade adds a row.
results = sa.Table(
    "results",
    metadata,
    sa.Column("submission_seq", sa.ForeignKey("submissions.seq"), primary_key=True),
    sa.Column("claim", sa.Integer, primary_key=True),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("graded_at", Moment, nullable=False),
    sa.Column("fingerprint", sa.Text),
    sa.Column("report", sa.Text, nullable=False),
)

# What each latest `incorrect` result shares with others; see `answers.Trait`. In this order, the key makes
# counting students by label one pass over one stretch of it.
traits = sa.Table(
    "traits",
    metadata,
    sa.Column("exercise_id", sa.Integer, primary_key=True),
    sa.Column("question", sa.Text, primary_key=True),
    sa.Column("sort", sa.Text, primary_key=True),
    sa.Column("label", sa.Text, primary_key=True),
    sa.Column("student", sa.Text, primary_key=True),
    sa.Column("submission_seq", sa.ForeignKey("submissions.seq"), primary_key=True),
    sa.Index("ix_traits_submission", "submission_seq"),
    sqlite_with_rowid=False,
)

# An instructor's comment or score for every answer that has a trait.
marks = sa.Table(
    "marks",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), nullable=False),
    sa.Column("question", sa.Text, nullable=False),
    sa.Column("sort", sa.Text, nullable=False),
    sa.Column("label", sa.Text, nullable=False),
    sa.Column("comment", sa.Text),
    sa.Column("score", sa.Double),
    sa.Column("set_at", Moment, nullable=False),
    sa.UniqueConstraint("exercise_id", "question", "sort", "label"),
)

overrides = sa.Table(
    "overrides",
    metadata,
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), primary_key=True),
    sa.Column("student", sa.Text, primary_key=True),
    sa.Column("score", sa.Double, nullable=False),
    sa.Column("reason", sa.Text, nullable=False),
    sa.Column("set_at", Moment, nullable=False),
)

extensions = sa.Table(
    "extensions",
    metadata,
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), primary_key=True),
    sa.Column("student", sa.Text, primary_key=True),
    sa.Column("due", Moment),
    sa.Column("extra_attempts", sa.Integer, nullable=False),
)

regrades = sa.Table(
    "regrades",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("started_at", Moment, nullable=False),
    sa.Column("last_seq", _Serial, nullable=False),
    sa.Column("total", sa.Integer, nullable=False),
    sa.Column("queued", sa.Integer, nullable=False),
    # Counted from the submissions until the next regrade starts, and kept here from then on.
    sa.Column("remaining", sa.Integer),
    sa.Column("failed", sa.Integer),
    sa.Index("ix_regrades_exercise", "exercise_id", "id"),
)

regrade_changes = sa.Table(
    "regrade_changes",
    metadata,
    sa.Column("regrade_id", sa.ForeignKey("regrades.id"), primary_key=True),
    sa.Column("student", sa.Text, primary_key=True),
    sa.Column("before", sa.Double),
    sa.Column("after", sa.Double),
)

# Never updated.
audit = sa.Table(
    "audit",
    metadata,
    sa.Column("seq", _Serial, primary_key=True),
    sa.Column("course", sa.ForeignKey("courses.id"), nullable=False),
    sa.Column("at", Moment, nullable=False),
    sa.Column("actor", sa.Text, nullable=False),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("action", sa.Text, nullable=False),
    sa.Column("exercise", sa.Text),
    sa.Column("student", sa.Text),
    sa.Column("details", sa.Text, nullable=False),
    sa.Index("ix_audit_course", "course", "seq"),
)

sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("digest", sa.Text, primary_key=True),
    sa.Column("actor", sa.Text, nullable=False),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("course", sa.Text),
    sa.Column("student", sa.Text),
    sa.Column("seal", sa.Text),  # ties it to the key that opened it, if one did
    sa.Column("expires_at", Moment, nullable=False),
    sa.Index("ix_sessions_expiry", "expires_at"),
)
