"""Storing results, with all that must follow from them in the same transaction."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from grader.store.answers import Outcome
from grader.store.changes import before_regrade, grades_changed, list_change
from grader.store.database import Database
from grader.store.exercises import load_version
from grader.store.jobs import OWN_STATUS, Claim, in_turn
from grader.store.tables import Status, now, results, submissions, traits
from grader.store.webhooks import announce_results


class Graded(NamedTuple):
    claim: Claim
    outcome: Outcome


_job = submissions.c
_RUNNING = in_turn(
    _job.seq.in_(sa.bindparam("wanted", expanding=True)), OWN_STATUS == Status.RUNNING
).add_columns(_job.id, _job.claim)
_FINISH = (
    submissions.update()
    .where(_job.seq == sa.bindparam("held"))
    .values(status=Status.GRADED, result_claim=_job.claim)
)
_ADD_RESULTS, _ADD_TRAITS = results.insert(), traits.insert()


def finish(database: Database, graded: Sequence[Graded]) -> list[Graded]:
    """Stores the results whose claims still hold, and returns those. It is safe to call again."""
    new = [each for each in graded if not each.claim.regrade]
    # A regrade records what each result does to its student's grade, so those go one at a time.
    groups = [new, *([each] for each in graded if each.claim.regrade)]
    return [stored for group in groups if group for stored in _finish_together(database, group)]


def _finish_together(database: Database, graded: Sequence[Graded]) -> list[Graded]:
    first = graded[0].claim
    traits_of = {each.claim.seq: _trait_rows(database, each) for each in graded}
    with database.write() as connection:
        before = before_regrade(connection, first.exercise_id, first.student) if first.regrade else None
        # The id is checked too, since a restore lets row numbers be used again.
        running = {(row.id, row.claim) for row in connection.execute(_RUNNING, {"wanted": list(traits_of)})}
        held = [each for each in graded if (each.claim.submission_id, each.claim.number) in running]
        if not held:
            return []
        claims = [claim for claim, _ in held]
        connection.execute(
            _FINISH, [{"held": claim.seq, "verdict": it.verdict, "score": it.score} for claim, it in held]
        )
        connection.execute(_ADD_RESULTS, [_result_row(each) for each in held])
        if first.regrade:
            connection.execute(traits.delete().filter_by(submission_seq=first.seq))
        if rows := [row for claim in claims for row in traits_of[claim.seq]]:
            connection.execute(_ADD_TRAITS, rows)
        if before:
            list_change(connection, first.exercise_id, before)
        grades_changed(connection, {(claim.exercise_id, claim.student) for claim in claims})
        announce_results(connection, claims)
    return held


def _result_row(graded: Graded) -> dict[str, Any]:
    claim, outcome = graded
    return {
        "submission_seq": claim.seq,
        "claim": claim.number,
        "version": claim.version,
        "graded_at": now(),
        "fingerprint": outcome.fingerprint,
        "report": outcome.report,
    }


def _trait_rows(database: Database, graded: Graded) -> list[dict[str, Any]]:
    claim, outcome = graded
    version = load_version(database, claim.exercise_id, claim.version)
    whose = {"exercise_id": claim.exercise_id, "student": claim.student, "submission_seq": claim.seq}
    return [
        {"question": version.question, "sort": sort, "label": label, **whose}
        for sort, label in outcome.traits
        # Fingerprints, cells, sets and steps mean something else in each variant.
        if sort == "misconception" or not version.outline.generated
    ]
