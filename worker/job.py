"""The grading job, the same under Celery and in the local pool."""

import logging
import time
import uuid
from collections.abc import Callable

from grader.store import jobs
from grader.store.answers import Outcome, StoredAnswer
from grader.store.database import UNAVAILABLE, Database
from grader.store.variants import graded_definition
from worker.grading import grade_answer

log = logging.getLogger(__name__)

_STORE_TRIES = 10


def run_job(
    database: Database,
    submission_id: str | None = None,
    *,
    owner: str | None = None,
    grade: Callable[[str, StoredAnswer], Outcome] = grade_answer,
) -> bool:
    """Claims, grades and stores a submission (without an id, the next). False if there was none to claim."""
    owner = owner or uuid.uuid4().hex
    claim = jobs.claim(database, owner, submission_id)
    if claim is None:
        return False
    try:
        definition = graded_definition(database, claim.exercise_id, claim.version, claim.student)
        outcome = grade(definition, claim.answer)
    except Exception:
        # A fault of ours must never become a verdict.
        log.exception("grading failed: submission=%s", claim.submission_id)
        jobs.release(database, claim.submission_id, owner)
    else:
        _store(database, claim, outcome)
    return True


def _store(database: Database, claim: jobs.Claim, outcome: Outcome) -> None:
    """Waits out a short outage, which would otherwise cost the submission a lease and a try."""
    for _ in range(_STORE_TRIES):
        try:
            if jobs.finish(database, claim, outcome):
                log.info("graded: submission=%s verdict=%s", claim.submission_id, outcome.verdict)
            return
        except UNAVAILABLE:
            time.sleep(1)
    log.error("result not stored, to be graded again: submission=%s", claim.submission_id)
