"""How the whole installation is doing. Read from the database, it spans every server and worker."""

import shutil
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa

from grader.store.database import Database
from grader.store.deliveries import State
from grader.store.integration_tables import deliveries
from grader.store.jobs import LEASE
from grader.store.rules import IS_PENDING
from grader.store.tables import Status, now, results, submissions

RECENT = timedelta(minutes=10)
_MOST_TIMINGS = 1000
# Room for the largest answer, in the write-ahead log and then in the file.
_LEAST_FREE_BYTES = 8 << 20

_job = submissions.c


class Timing(NamedTuple):
    """Seconds until a result, from the claim and from handing in."""

    grading: float
    turnaround: float


def recent_timings(database: Database) -> list[Timing]:
    """Of the newest submissions, leaving regrades out."""
    newest = (
        sa.select(*_job["seq", "result_claim", "lease_until", "submitted_at"])
        .where(_job.status == Status.GRADED, _job.regrade == sa.false())
        .order_by(_job.seq.desc())
        .limit(_MOST_TIMINGS)
        .subquery()
    )
    query = sa.select(results.c.graded_at, newest.c.lease_until, newest.c.submitted_at).where(
        results.c.submission_seq == newest.c.seq,
        results.c.claim == newest.c.result_claim,
        results.c.graded_at > now() - RECENT,
        newest.c.lease_until.is_not(None),
    )
    with database.read() as connection:
        return [
            Timing((graded - (lease_until - LEASE)).total_seconds(), (graded - submitted).total_seconds())
            for graded, lease_until, submitted in connection.execute(query)
        ]


def queue_age(database: Database) -> float:
    """Seconds that the oldest new submission has waited for its result."""
    return _age(
        database, sa.select(sa.func.min(_job.submitted_at)).where(IS_PENDING, _job.regrade == sa.false())
    )


def delivery_age(database: Database) -> float:
    """Seconds that the oldest pending delivery has waited, through all its tries."""
    return _age(database, sa.select(sa.func.min(deliveries.c.raised_at)).filter_by(state=State.PENDING))


def require_room(database: Database) -> None:
    """Raises as storing a submission would. It writes nothing, since anyone may ask."""
    if not database.is_sqlite:
        with database.write() as connection:
            connection.execute(submissions.update().where(sa.false()).values(tries=0))
        return
    database.ping()
    if shutil.disk_usage(Path(str(database.engine.url.database)).parent).free < _LEAST_FREE_BYTES:
        raise sa.exc.OperationalError(None, None, OSError("the disk is nearly full"))


def _age(database: Database, oldest: sa.Executable) -> float:
    with database.read() as connection:
        moment = connection.scalar(oldest)
    return max((now() - moment).total_seconds(), 0) if moment else 0
