"""Passing a score back to a platform, by LTI's Assignment and Grade Services."""

import json
import secrets
import threading
import time
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode, urlsplit

from grader.store.database import Database
from grader.store.deliveries import Attempt, Job, State
from grader.store.lti import keys, scores
from grader.store.lti.platforms import Platform, find_platforms
from grader.store.lti.scores import Offer
from grader.store.tables import now
from worker.outgoing.calls import Caller, CallFailed, Response

SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
_SECOND = timedelta(seconds=1)


class ScoreSender:
    def __init__(self, database: Database, caller: Caller) -> None:
        self._database = database
        self._caller = caller
        self._tokens: dict[str, tuple[str, float]] = {}  # by platform, with when each ends
        self._locks: dict[str, threading.Lock] = {}

    def send(self, job: Job) -> Attempt:
        database = self._database
        offer = scores.last_offer(database, job.id)
        given, maximum, submitted_at = scores.wanted_score(database, job.exercise_id, job.student)
        if given is None and offer.given is None:
            return Attempt(State.IDLE)  # no attempt is not a zero
        is_same = (given, maximum) == (offer.given, offer.maximum)
        if is_same and offer.taken:
            return Attempt(State.DELIVERED)
        platform = next(iter(find_platforms(database, id=job.endpoint)), None)
        if platform is None:
            return Attempt(State.REFUSED, "the platform is no longer registered")
        if offer.line_item is None:
            return Attempt(State.REFUSED, "the platform named no grade column for this link")
        # A retry keeps its timestamp, so that the platform knows it for the same score.
        stamp = offer.stamp if is_same and offer.stamp else _stamp_after(offer.stamp)
        if given is not None:
            offer = replace(offer, given=given, maximum=maximum, stamp=stamp, taken=False)
        else:  # the old score stays on record until the platform has cleared it
            offer = replace(offer, maximum=None, stamp=stamp, taken=False)
        scores.record_offer(database, job.id, offer)
        attempt = _outcome(
            self._post(platform, offer, _body(offer.subject, given, maximum, stamp, submitted_at))
        )
        if attempt.state in (State.DELIVERED, State.SUPERSEDED):
            scores.record_offer(database, job.id, replace(offer, given=given, taken=True))
        return attempt

    def _post(self, platform: Platform, offer: Offer, body: bytes) -> Response:
        address = urlsplit(offer.line_item or "")
        url = address._replace(path=address.path.rstrip("/") + "/scores").geturl()  # Moodle's has a query

        def post(token: str) -> Response:
            headers = {
                "Authorization": f"Bearer {token}",
                "Content-Type": "application/vnd.ims.lis.v1.score+json",
            }
            return self._caller.call("POST", url, headers, body)

        token = self._token(platform)
        response = post(token)
        if response.status in (401, 403) and not _is_throttled(response):
            response = post(self._token(platform, spoilt=token))
        return response

    def _token(self, platform: Platform, spoilt: str | None = None) -> str:
        lock = self._locks.setdefault(platform.id, threading.Lock())
        # Waiting long behind a hung request could outlast the delivery's lease.
        if not lock.acquire(timeout=3):
            raise CallFailed("the platform is slow to give a token")
        try:
            token, ends = self._tokens.get(platform.id, ("", 0))
            if token == spoilt or ends < time.monotonic():
                token, _ = self._tokens[platform.id] = self._new_token(platform)
            return token
        finally:
            lock.release()

    def _new_token(self, platform: Platform) -> tuple[str, float]:
        issued = int(time.time())
        claims = {
            "iss": platform.client_id,
            "sub": platform.client_id,
            "aud": platform.audience or platform.token_url,
        }
        assertion = claims | {"iat": issued, "exp": issued + 300, "jti": secrets.token_hex(16)}
        form = {
            "grant_type": "client_credentials",
            "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
            "client_assertion": keys.sign(self._database, assertion),
            "scope": SCORE_SCOPE,
        }
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "application/json"}
        response = self._caller.call("POST", platform.token_url, headers, urlencode(form).encode())
        token, lifetime = response.json().get("access_token"), response.json().get("expires_in")
        if not response.is_success or not isinstance(token, str):
            # Tried again even for a 4xx, which is what a platform says when it cannot reach our key set.
            raise CallFailed(f"no token from the platform: {response}")
        return token, time.monotonic() + (min(lifetime, 3600) if isinstance(lifetime, int) else 300) - 30


def _stamp_after(last: datetime | None) -> datetime:
    """Moodle compares whole seconds, and refuses an equal one."""
    if last is not None:
        time.sleep(min(max((last + _SECOND - now()).total_seconds(), 0), 1))
    stamp = now() if last is None else max(now(), last + _SECOND)
    return stamp.replace(microsecond=stamp.microsecond // 1000 * 1000)


def _body(
    user: str, given: float | None, maximum: float, stamp: datetime, submitted_at: datetime | None
) -> bytes:
    score: dict[str, Any] = {"userId": user, "timestamp": stamp.isoformat(timespec="milliseconds")}
    # Or Canvas would count each post as an attempt.
    canvas = score["https://canvas.instructure.com/lti/submission"] = {"new_submission": False}
    if given is None:  # a grade that was sent has been withdrawn
        score |= {"activityProgress": "Initialized", "gradingProgress": "NotReady"}
    else:
        score |= {"scoreGiven": given, "scoreMaximum": maximum}
        score |= {"activityProgress": "Completed", "gradingProgress": "FullyGraded"}
    if submitted_at is not None:  # so that a post that was held up is not marked late
        when = submitted_at.isoformat(timespec="milliseconds")
        score["submission"] = {"submittedAt": when}
        score["https://canvas.instructure.com/lti/submission"] = canvas | {"submitted_at": when}
    return json.dumps(score).encode()


def _is_throttled(response: Response) -> bool:
    return response.status == 429 or (response.status == 403 and b"rate limit" in response.body.lower())


def _outcome(response: Response) -> Attempt:
    if response.is_success:
        return Attempt(State.DELIVERED, str(response))
    if response.status >= 500 or response.status == 408 or _is_throttled(response):
        return Attempt(State.PENDING, str(response), response.retry_after)
    is_stale = response.status == 409 or (response.status == 400 and b"timestamp" in response.body.lower())
    return Attempt(State.SUPERSEDED if is_stale else State.REFUSED, str(response))
