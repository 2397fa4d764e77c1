"""The schema for other systems: deliveries, webhooks and LTI. A change needs a revision, as in tables.py."""

import sqlalchemy as sa

from grader.store.tables import Moment, metadata

_Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

# The outbox; see deliveries.py.
deliveries = sa.Table(
    "deliveries",
    metadata,
    sa.Column("seq", _Serial, primary_key=True),
    sa.Column("id", sa.Text, nullable=False, unique=True),
    sa.Column("course", sa.ForeignKey("courses.id"), nullable=False),
    sa.Column("sort", sa.Text, nullable=False),
    sa.Column("endpoint", sa.Text, nullable=False),  # a webhook's id, or a platform's
    sa.Column("exercise_id", sa.ForeignKey("exercises.id"), nullable=False),
    sa.Column("student", sa.Text, nullable=False),
    sa.Column("subject", sa.Text, nullable=False),  # a submission's id, or a resource link's
    sa.Column("result_claim", sa.Integer),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("revision", sa.Integer, nullable=False),
    sa.Column("tries", sa.Integer, nullable=False),
    sa.Column("raised_at", Moment, nullable=False),
    sa.Column("due_at", Moment, nullable=False),
    sa.Column("lease_until", Moment),
    sa.Column("tried_at", Moment),
    sa.Column("detail", sa.Text),
    sa.Index("ix_deliveries_due", "state", "due_at"),
    sa.Index("ix_deliveries_list", "course", "seq"),
    sa.Index("ix_deliveries_student", "exercise_id", "sort", "student"),
)

webhooks = sa.Table(
    "webhooks",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("course", sa.ForeignKey("courses.id"), nullable=False),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("secret", sa.Text, nullable=False),  # it signs, so it cannot be hashed
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("disabled_at", Moment),
    sa.Index("ix_webhooks_course", "course", "id"),
)

lti_platforms = sa.Table(
    "lti_platforms",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("issuer", sa.Text, nullable=False),
    sa.Column("client_id", sa.Text, nullable=False),
    sa.Column("registration", sa.Text, nullable=False),
    sa.UniqueConstraint("issuer", "client_id"),
)

lti_contexts = sa.Table(
    "lti_contexts",
    metadata,
    sa.Column("platform", sa.ForeignKey("lti_platforms.id"), primary_key=True),
    sa.Column("deployment", sa.Text, primary_key=True),
    sa.Column("context", sa.Text, primary_key=True),
    sa.Column("course", sa.ForeignKey("courses.id"), nullable=False),
)

# One for each link and user: where the score goes, and what was last offered there.
lti_scores = sa.Table(
    "lti_scores",
    metadata,
    sa.Column("delivery", sa.ForeignKey("deliveries.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("subject", sa.Text, nullable=False),
    sa.Column("line_item", sa.Text),
    sa.Column("given", sa.Double),
    sa.Column("maximum", sa.Double),
    sa.Column("stamp", Moment),
    sa.Column("taken", sa.Boolean, nullable=False),
)

lti_keys = sa.Table(
    "lti_keys",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("private_jwk", sa.Text, nullable=False),
    sa.Column("created_at", Moment, nullable=False),
)

lti_tickets = sa.Table(
    "lti_tickets",
    metadata,
    sa.Column("digest", sa.Text, primary_key=True),
    sa.Column("content", sa.Text, nullable=False),
    sa.Column("expires_at", Moment, nullable=False),
    sa.Index("ix_lti_tickets_expiry", "expires_at"),
)
