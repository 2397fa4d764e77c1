"""Prometheus metrics: this process's requests, and the whole installation's grading and deliveries."""

import math
import time
from collections.abc import Iterator
from typing import get_args

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.store import vitals
from grader.store.access import ADMIN
from grader.store.database import Database
from grader.store.deliveries import Sort, State, count_deliveries
from grader.store.jobs import backlog
from grader.store.tables import PENDING

_QUANTILES = (0.5, 0.95, 0.99, 1.0)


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
        yield from self._queue()
        yield from self._timings()
        yield from self._deliveries()

    def _queue(self) -> Iterator[Metric]:
        sizes = {(group.status, group.regrade): group.size for group in backlog(self._database)}
        pending = GaugeMetricFamily(
            "grader_pending_submissions", "Submissions not yet graded.", labels=("status", "queue")
        )
        for status in PENDING:
            pending.add_metric((status, "new"), sizes.get((status, False), 0))
            pending.add_metric((status, "regrade"), sizes.get((status, True), 0))
        yield pending
        yield GaugeMetricFamily(
            "grader_queue_age_seconds",
            "Age of the oldest new submission not yet graded.",
            vitals.queue_age(self._database),
        )

    def _timings(self) -> Iterator[Metric]:
        timings = vitals.recent_timings(self._database)
        yield _quantiles(
            "grader_grading_seconds", "From claim to result.", [each.grading for each in timings]
        )
        yield _quantiles(
            "grader_turnaround_seconds", "From handing in to result.", [each.turnaround for each in timings]
        )

    def _deliveries(self) -> Iterator[Metric]:
        counts = count_deliveries(self._database, ADMIN)
        family = GaugeMetricFamily(
            "grader_deliveries", "Webhook calls and scores for platforms.", labels=("sort", "state")
        )
        for sort in get_args(Sort):
            for state in State:
                family.add_metric((sort, state), counts.get((sort, state), 0))
        yield family
        yield GaugeMetricFamily(
            "grader_delivery_age_seconds",
            "Age of the oldest pending delivery.",
            vitals.delivery_age(self._database),
        )


def _quantiles(name: str, meaning: str, values: list[float]) -> Metric:
    family = GaugeMetricFamily(name, f"{meaning} Of recent submissions, on any worker.", labels=("quantile",))
    ranked = sorted(values) or [math.nan]
    for share in _QUANTILES:
        family.add_metric((str(share),), ranked[math.ceil(share * len(ranked)) - 1])
    return family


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
