"""Endpoints that are told of each result."""

import secrets
from base64 import b64encode
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime

import sqlalchemy as sa

from grader.store.access import Actor, Role
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.deliveries import fresh
from grader.store.integration_tables import deliveries, webhooks
from grader.store.jobs import Claim
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import BadValue, NotFound
from grader.store.submissions import Grading, Submission, get_submission
from grader.store.tables import Status, exercises, now, results, submissions

MOST_WEBHOOKS = 20  # of a course, in use


@dataclass(frozen=True)
class Webhook:
    id: str
    url: str
    created_at: datetime
    disabled_at: datetime | None


_IN_USE = webhooks.c.disabled_at.is_(None)
_LISTENING = (
    sa.select(exercises.c.id, webhooks.c.id, webhooks.c.course)
    .select_from(webhooks)
    .join(exercises, exercises.c.course == webhooks.c.course)
    .where(exercises.c.id.in_(sa.bindparam("exercises", expanding=True)), _IN_USE)
)
_ADDRESS = sa.select(webhooks.c.url, webhooks.c.secret).where(webhooks.c.id == sa.bindparam("id"), _IN_USE)
_RESULT = (
    sa.select(*results.c["version", "graded_at", "report"])
    .join_from(results, submissions)
    .where(submissions.c.id == sa.bindparam("id"), results.c.claim == sa.bindparam("claim"))
)


def add_webhook(database: Database, actor: Actor, course: str, url: str) -> tuple[Webhook, str]:
    """The endpoint's record, and its secret."""
    actor.require(Role.LMS, course)
    webhook = Webhook(secrets.token_hex(8), url, now(), None)
    secret = "whsec_" + b64encode(secrets.token_bytes(32)).decode()
    with database.write() as connection:
        find_course(connection, course)
        count = sa.select(sa.func.count()).select_from(webhooks).where(webhooks.c.course == course, _IN_USE)
        if connection.execute(count).scalar_one() >= MOST_WEBHOOKS:
            raise BadValue("url", f"url: a course may have {MOST_WEBHOOKS} webhooks; delete one first")
        connection.execute(webhooks.insert().values(**vars(webhook), course=course, secret=secret))
    return webhook, secret


def list_webhooks(database: Database, actor: Actor, course: str, window: Window) -> Page[Webhook]:
    actor.require(Role.LMS, course)
    query = sa.select(*webhooks.c[tuple(Webhook.__annotations__)]).where(webhooks.c.course == course)
    with database.read() as connection:
        find_course(connection, course)
        return fetch_page(connection, query, webhooks.c.id, window).map(lambda row: Webhook(**row))


def disable_webhook(database: Database, actor: Actor, course: str, webhook_id: str) -> None:
    actor.require(Role.LMS, course)
    disabled = webhooks.update().filter_by(course=course, id=webhook_id)
    with database.write() as connection:
        when = sa.func.coalesce(webhooks.c.disabled_at, sa.literal(now(), webhooks.c.disabled_at.type))
        if not connection.execute(disabled.values(disabled_at=when)).rowcount:
            raise NotFound(f"There is no webhook '{webhook_id}' in the course '{course}'.")


def address_and_secret(database: Database, webhook_id: str) -> tuple[str, str] | None:
    """For the sender; None once the endpoint is disabled."""
    with database.read() as connection:
        row = connection.execute(_ADDRESS, {"id": webhook_id}).first()
    return (row.url, row.secret) if row else None


def submission_as_graded(
    database: Database, reader: Actor, submission_id: str, claim: int | None
) -> Submission:
    """With the result that a delivery is about, which a regrade may since have replaced."""
    submission = get_submission(database, reader, submission_id)
    with database.read() as connection:
        row = connection.execute(_RESULT, {"id": submission_id, "claim": claim}).one()
    return replace(submission, status=Status.GRADED, latest=Grading(*row))


def announce_results(connection: sa.Connection, claims: Collection[Claim]) -> None:
    """Call in the transaction that stores the results."""
    listening = connection.execute(_LISTENING, {"exercises": list({each.exercise_id for each in claims})})
    rows = [
        {
            "id": f"msg_{secrets.token_hex(12)}",
            "course": course,
            "sort": "webhook",
            "endpoint": endpoint,
            "exercise_id": exercise_id,
            "student": claim.student,
            "subject": claim.submission_id,
            "result_claim": claim.number,
            "revision": 0,
            **fresh(),
        }
        for exercise_id, endpoint, course in listening
        for claim in claims
        if claim.exercise_id == exercise_id
    ]
    if rows:
        connection.execute(deliveries.insert(), rows)
