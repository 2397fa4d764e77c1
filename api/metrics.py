"""Prometheus metrics: this process's requests, and the whole installation's queue."""

import time
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.store.database import Database
from grader.store.jobs import backlog
from grader.store.tables import PENDING, now


class Metrics(Collector):
    def __init__(self, database: Database) -> None:
        self._database = database
        self.registry = CollectorRegistry()
        self.requests = Histogram(
            "grader_request_seconds",
            "Time until a response starts.",
            ("route", "status"),
            registry=self.registry,
        )
        ProcessCollector(registry=self.registry)
        self.registry.register(self)

    def collect(self) -> Iterator[Metric]:
        groups = backlog(self._database)
        sizes = {(group.status, group.regrade): group.size for group in groups}
        pending = GaugeMetricFamily(
            "grader_pending_submissions", "Submissions not yet graded.", labels=("status", "queue")
        )
        for status in PENDING:
            pending.add_metric((status, "new"), sizes.get((status, False), 0))
            pending.add_metric((status, "regrade"), sizes.get((status, True), 0))
        yield pending
        ages = ((now() - group.oldest).total_seconds() for group in groups if not group.regrade)
        yield GaugeMetricFamily(
            "grader_queue_age_seconds",
            "Age of the oldest new submission not yet graded.",
            max(ages, default=0),
        )


class TimeRequests:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._requests = metrics.requests

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = time.perf_counter()

        def record(status: int) -> None:
            # The route's name, never the path: paths are unbounded and hold ids.
            route = getattr(scope.get("route"), "name", "none")
            self._requests.labels(route, status).observe(time.perf_counter() - started)

        async def timed(message: Message) -> None:
            if message["type"] == "http.response.start":
                record(message["status"])
            await send(message)

        try:
            await self._app(scope, receive, timed)
        except Exception:
            record(500)
            raise
