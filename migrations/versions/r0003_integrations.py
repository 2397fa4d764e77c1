"""The outbox, webhooks and LTI."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_Moment = sa.DateTime(timezone=True)
_Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _text(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _course() -> sa.Column[str]:
    return sa.Column("course", sa.Text, sa.ForeignKey("courses.id"), nullable=False)


def upgrade() -> None:
    _outbox()
    _lti()


def _outbox() -> None:
    op.create_table(
        "deliveries",
        sa.Column("seq", _Serial, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        _course(),
        sa.Column("exercise_id", sa.Integer, sa.ForeignKey("exercises.id"), nullable=False),
        *_text("sort", "endpoint", "student", "subject", "state"),
        sa.Column("result_claim", sa.Integer),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("tries", sa.Integer, nullable=False),
        sa.Column("raised_at", _Moment, nullable=False),
        sa.Column("due_at", _Moment, nullable=False),
        sa.Column("lease_until", _Moment),
        sa.Column("tried_at", _Moment),
        sa.Column("detail", sa.Text),
    )
    op.create_index("ix_deliveries_due", "deliveries", ["state", "due_at"])
    op.create_index("ix_deliveries_list", "deliveries", ["course", "seq"])
    op.create_index("ix_deliveries_student", "deliveries", ["exercise_id", "sort", "student"])
    op.create_table(
        "webhooks",
        sa.Column("id", sa.Text, primary_key=True),
        _course(),
        *_text("url", "secret"),
        sa.Column("created_at", _Moment, nullable=False),
        sa.Column("disabled_at", _Moment),
    )
    op.create_index("ix_webhooks_course", "webhooks", ["course", "id"])


def _lti() -> None:
    op.create_table(
        "lti_platforms",
        sa.Column("id", sa.Text, primary_key=True),
        *_text("issuer", "client_id", "registration"),
        sa.UniqueConstraint("issuer", "client_id"),
    )
    op.create_table(
        "lti_contexts",
        sa.Column("platform", sa.Text, sa.ForeignKey("lti_platforms.id"), primary_key=True),
        sa.Column("deployment", sa.Text, primary_key=True),
        sa.Column("context", sa.Text, primary_key=True),
        _course(),
    )
    op.create_table(
        "lti_scores",
        sa.Column("delivery", sa.Text, sa.ForeignKey("deliveries.id", ondelete="CASCADE"), primary_key=True),
        *_text("subject"),
        sa.Column("line_item", sa.Text),
        sa.Column("given", sa.Double),
        sa.Column("maximum", sa.Double),
        sa.Column("stamp", _Moment),
        sa.Column("taken", sa.Boolean, nullable=False),
    )
    op.create_table(
        "lti_keys",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        *_text("private_jwk"),
        sa.Column("created_at", _Moment, nullable=False),
    )
    op.create_table(
        "lti_tickets",
        sa.Column("digest", sa.Text, primary_key=True),
        *_text("content"),
        sa.Column("expires_at", _Moment, nullable=False),
    )
    op.create_index("ix_lti_tickets_expiry", "lti_tickets", ["expires_at"])
