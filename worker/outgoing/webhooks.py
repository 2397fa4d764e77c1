"""Sending a result to a webhook, as the Standard Webhooks specification has it."""

import json
from collections.abc import Callable
from typing import Any

from standardwebhooks import Webhook

from grader.store.access import Actor, Role
from grader.store.database import Database
from grader.store.deliveries import Attempt, Job, State
from grader.store.submissions import Submission
from grader.store.tables import now
from grader.store.webhooks import address_and_secret, disable_webhook, submission_as_graded
from worker.outgoing.calls import Caller

Describe = Callable[[Submission, Actor], dict[str, Any]]


def send_webhook(database: Database, caller: Caller, describe: Describe, job: Job) -> Attempt:
    endpoint = address_and_secret(database, job.endpoint)
    if endpoint is None:
        return Attempt(State.REFUSED, "the webhook is disabled")
    url, secret = endpoint
    # An endpoint may relay to students, so it sees what an LMS's key does.
    reader = Actor(job.endpoint, Role.LMS, job.course)
    data = describe(submission_as_graded(database, reader, job.subject, job.result_claim), reader)
    body, moment = (
        json.dumps({"type": "submission.graded", "timestamp": data["graded_at"], "data": data}),
        now(),
    )
    headers = {
        "Content-Type": "application/json",
        "webhook-id": job.id,
        "webhook-timestamp": str(int(moment.timestamp())),
        "webhook-signature": Webhook(secret).sign(job.id, moment, body),
    }
    response = caller.call("POST", url, headers, body.encode())
    if response.status == 410:
        disable_webhook(database, reader, job.course, job.endpoint)
        return Attempt(State.REFUSED, f"{response}; the webhook is now disabled")
    return Attempt(
        State.DELIVERED if response.is_success else State.PENDING, str(response), response.retry_after
    )
