"""Scores to pass back.

A change of grade only raises the row. The sender reads the grade when it sends, so an older score can never
follow a newer one.
"""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from grader.store.database import Database
from grader.store.deliveries import fresh, raise_again
from grader.store.exercises import StoredExercise, load_exercise
from grader.store.integration_tables import deliveries, lti_scores
from grader.store.lti.platforms import Context
from grader.store.rules import WAS_READ, grade_of, own_due
from grader.store.tables import exercises, extensions, submissions


@dataclass(frozen=True)
class Offer:
    """Where a score goes, and the last one offered there; `maximum` is None if there is none on record."""

    subject: str  # the platform's id of the user
    line_item: str | None
    given: float | None
    maximum: float | None
    stamp: datetime | None
    taken: bool


def expect_scores(
    database: Database,
    context: Context,
    link: str,
    exercise: StoredExercise,
    student: str,
    subject: str,
    line_item: str | None,
) -> None:
    """At a student's launch, note where their score on this link goes, and send any that they have."""
    identity = hashlib.sha256(json.dumps([*context, link, subject]).encode()).hexdigest()[:24]
    delivery_id = f"score_{identity}"
    place = {"course": exercise.course, "exercise_id": exercise.id}
    delivery = {
        "sort": "score",
        "endpoint": context.platform,
        "student": student,
        "subject": link,
        "revision": 0,
    }
    with database.write() as connection:
        connection.execute(
            database.insert_if_new(deliveries).values(id=delivery_id, **place, **delivery, **fresh())
        )
        score = {"delivery": delivery_id, "subject": subject, "line_item": line_item, "taken": False}
        connection.execute(database.insert_if_new(lti_scores).values(score))
        this = deliveries.c.id == delivery_id
        connection.execute(deliveries.update().where(this).values(place))
        elsewhere = lti_scores.c.line_item.is_distinct_from(line_item) if line_item else sa.false()
        redirected = lti_scores.update().where(lti_scores.c.delivery == delivery_id, elsewhere)
        connection.execute(redirected.values(line_item=line_item, maximum=None))
        raise_again(connection, this)  # a launch shows that the platform is up, and knows this student


def wanted_score(
    database: Database, exercise_id: int, student: str
) -> tuple[float | None, float, datetime | None]:
    """The student's points, the most there are, and when their last answer that counts was sent."""
    with database.read() as connection:
        row = connection.execute(exercises.select().filter_by(id=exercise_id)).one()
    outline = load_exercise(database, *row).outline
    whose = {"exercise_id": exercise_id, "student": student}
    with database.read() as connection:
        score = grade_of(connection, exercise_id, outline, student).score
        due = own_due(outline, connection.scalar(sa.select(extensions.c.due).filter_by(**whose)))
        sent = submissions.c.submitted_at
        counted = (
            sa.select(sa.func.max(sent)).filter_by(**whose).where(WAS_READ, sent <= due if due else sa.true())
        )
        submitted_at = connection.scalar(counted)
    maximum = outline.points or 1  # platforms refuse a maximum of 0
    return None if score is None else round(score * maximum, 6), maximum, submitted_at


def last_offer(database: Database, delivery_id: str) -> Offer:
    query = sa.select(*lti_scores.c[tuple(Offer.__annotations__)]).filter_by(delivery=delivery_id)
    with database.read() as connection:
        return Offer(*connection.execute(query).one())


def record_offer(database: Database, delivery_id: str, offer: Offer) -> None:
    """Unless a launch has named another line item meanwhile."""
    update = lti_scores.update().filter_by(delivery=delivery_id, line_item=offer.line_item)
    with database.write() as connection:
        connection.execute(
            update.values(given=offer.given, maximum=offer.maximum, stamp=offer.stamp, taken=offer.taken)
        )
