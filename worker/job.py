"""The grading job, the same under Celery and in the local pool."""

import logging
import time
from collections.abc import Callable, Sequence

from grader.store import jobs
from grader.store.answers import Outcome, StoredAnswer
from grader.store.database import UNAVAILABLE, Database
from grader.store.results import Graded, finish
from grader.store.variants import graded_definition
from worker.grading import grade_answer

log = logging.getLogger(__name__)

# After this long, the rest of a bundle is queued again: slow answers must not share one time limit.
BUNDLE_SECONDS = 1

_STORE_TRIES = 10


def run_job(
    database: Database,
    owner: str,
    claims: Sequence[jobs.Claim],
    grade: Callable[[str, StoredAnswer], Outcome] = grade_answer,
) -> list[str]:
    """Grades what `owner` has claimed and stores the results. Returns the ids that it had no time for."""
    graded: list[Graded] = []
    left: list[str] = []
    deadline = time.monotonic() + BUNDLE_SECONDS
    for done, claim in enumerate(claims):
        if done and time.monotonic() > deadline:
            left = [each.submission_id for each in claims[done:]]
            break
        try:
            definition = graded_definition(database, claim.exercise_id, claim.version, claim.student)
            graded.append(Graded(claim, grade(definition, claim.answer)))
        except Exception:
            # A fault of ours must never become a verdict.
            log.exception("grading failed: submission=%s", claim.submission_id)
            jobs.release(database, owner, claim.submission_id)
    _store(database, graded)
    if left:
        jobs.hand_back(database, owner, left)
    return left


def _store(database: Database, graded: Sequence[Graded]) -> None:
    """Waits out a short outage, which would otherwise cost each submission a lease and a try."""
    for _ in range(_STORE_TRIES):
        try:
            for claim, outcome in finish(database, graded):
                log.info("graded: submission=%s verdict=%s", claim.submission_id, outcome.verdict)
            return
        except UNAVAILABLE:
            time.sleep(1)
    for claim, _outcome in graded:
        log.error("result not stored, to be graded again: submission=%s", claim.submission_id)
