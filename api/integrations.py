"""The long-lived parts that speak to other systems."""

import json
from collections.abc import Callable
from typing import Any

from api.lti.tokens import PlatformKeys
from api.replies import Reply
from api.rest.schemas import SubmissionView
from grader.settings import Settings
from grader.store.access import Actor
from grader.store.database import Database
from grader.store.submissions import Submission
from worker.outgoing.calls import Caller
from worker.outgoing.courier import Courier


class Integrations:
    def __init__(self, settings: Settings, database: Database, is_rush: Callable[[], bool]) -> None:
        self.caller = Caller(settings.allow_private_hosts)
        self.platform_keys = PlatformKeys(self.caller)
        self.courier = Courier(database, self.caller, _as_in_the_api, is_rush)


def _as_in_the_api(submission: Submission, reader: Actor) -> dict[str, Any]:
    return dict(json.loads(bytes(Reply(SubmissionView.of(submission, reader, None)).body)))
