"""A class handing in, and the audit of what became of every answer."""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import sqlalchemy as sa

from grader.store.database import Database
from grader.store.tables import PENDING, results, submissions
from tests.service.harness import ADMIN_KEY, GRADER, RIGHT, WRONG, Course, connect
from tests.service.servers import PATIENCE, eventually, free_port

SENDERS = 8  # enough for a rush, so that faults meet bundles too
MOST_EACH = 2000
PAUSE_SECONDS = 0.05
NO_REPLY = "no reply"


class Rush:
    """Like a careful client, each sender repeats a request under one Idempotency-Key until it is taken."""

    def __init__(self, site):
        self.site, self._port = site, free_port()
        self.worker = site.worker() if site.settings.broker_url else None
        self.serve()
        self.course = Course(self.server.client())
        self.course.put()
        self.acknowledged = {}
        self.replies = []
        self._ending, self._abandoned = threading.Event(), threading.Event()
        self._threads = ThreadPoolExecutor(SENDERS)
        self._senders = [self._threads.submit(self._keep_sending, number) for number in range(SENDERS)]
        self.hand_in(RIGHT, wait=True)

    def serve(self):
        self.server = self.site.start(GRADER, "serve", "--port", str(self._port))
        self.server.expect("Listening")

    def hand_in(self, answer, wait=False):
        """One more right answer, beside the senders'."""
        submission = self.course.send(answer).raise_for_status().json()
        self.acknowledged[submission["id"]] = ("ada", "correct")
        return self.course.settled(submission) if wait else submission

    def see(self, reply=202, times=40):
        """Returns once the senders have had this reply that many more times."""
        start = len(self.replies)
        eventually(lambda: self.replies[start:].count(reply) >= times, f"{times} times {reply}")

    def end(self):
        self._ending.set()
        for sender in self._senders:
            sender.result(timeout=PATIENCE)

    def audit(self, *refusals):
        """Call it on recovery. `refusals` are the replies that the fault excuses."""
        recovered = time.monotonic()
        self.end()
        with closing(Database(self.site.settings)) as database, database.read() as connection:
            pending = sa.select(sa.func.count()).where(submissions.c.status.in_(PENDING))
            eventually(lambda: not connection.scalar(pending), "every result", since=recovered)
            seconds = time.monotonic() - recovered
            stored = connection.execute(sa.select(*submissions.c["id", "student", "verdict", "owner"])).all()
            graded = connection.scalars(sa.select(submissions.c.id).join(results)).all()
        assert {row.id: (row.student, row.verdict) for row in stored} == self.acknowledged
        assert Counter(graded) == dict.fromkeys(self.acknowledged, 1)
        assert set(self.replies) <= {201, 202, *refusals}
        bundled = sum(size for size in Counter(row.owner for row in stored).values() if size > 1)
        print(f"\n{len(stored)} graded once ({bundled} in bundles), {seconds:.1f} s after recovery")
        print(dict(Counter(self.replies)))

    def close(self):
        self._ending.set()
        self._abandoned.set()
        self._threads.shutdown(wait=False)

    def _keep_sending(self, sender):
        with connect(f"http://127.0.0.1:{self._port}", ADMIN_KEY) as client:
            for number in range(MOST_EACH):
                if self._ending.wait(PAUSE_SECONDS):
                    return
                student = f"student-{sender}-{number}"
                answer, verdict = (RIGHT, "correct") if number % 2 else (WRONG, "incorrect")
                while not (submission := self._try(client, student, answer)):
                    if self._abandoned.wait(4 * PAUSE_SECONDS):
                        return
                self.acknowledged[submission["id"]] = (student, verdict)

    def _try(self, client, student, answer):
        try:
            response = self.course.send(answer, student, client, {"Idempotency-Key": student})
        except httpx.TransportError:
            self.replies.append(NO_REPLY)
            return None
        self.replies.append(response.status_code)
        return response.json() if response.is_success else None
