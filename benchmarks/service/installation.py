"""The service and the baseline as real processes, each on a database of its own."""

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import httpx
import psutil
import sqlalchemy as sa

from benchmarks.service import classroom
from benchmarks.service.load import Post
from grader.store.database import Database
from tests.service.harness import ROOT, Command, Site
from tests.service.servers import PATIENCE, OwnPostgres, Postgres, Redis, free_port

COURSE = "/v1/courses/bench"
PROCESSES = 2

_BASELINE = "benchmarks.service.baseline"
_BASELINE_TABLE = """
    CREATE TABLE submissions (seq serial PRIMARY KEY, student text, answer text, status text DEFAULT 'queued')
"""


@dataclass
class Installation:
    database: Database
    port: int = 0
    lms_key: str = ""
    admin: httpx.Client = field(init=False)
    stores: dict[str, list[psutil.Process]] = field(default_factory=dict)
    parents: dict[str, list[psutil.Process]] = field(default_factory=dict)

    def key(self, role: str, student: str | None = None) -> str:
        made = self.admin.post(f"{COURSE}/keys", json={"role": role, "student": student})
        return str(made.raise_for_status().json()["key"])

    def put(self, slug: str, source: bytes) -> None:
        headers = {"Content-Type": "application/yaml"}
        self.admin.put(f"{COURSE}/exercises/{slug}", content=source, headers=headers).raise_for_status()

    def submission(self, answer: classroom.Answer, student: str, headers: str = "") -> Post:
        path = f"{COURSE}/exercises/{answer.slug}/submissions"
        return Post(path, self.lms_key, {"student": student, "answer": answer.text}, headers)

    def count(self, *statuses: str) -> int:
        query = sa.select(sa.func.count()).select_from(sa.table("submissions"))
        with self.database.read() as connection:
            return connection.execute(query.where(sa.column("status").in_(statuses))).scalar_one()

    def drain(self) -> None:
        """Returns once nothing waits to be graded."""
        least, deadline = sys.maxsize, 0.0
        while left := self.count("queued", "running"):
            if left < least:
                least, deadline = left, time.monotonic() + PATIENCE
            if time.monotonic() > deadline:
                raise AssertionError(f"{left} submissions are stuck")
            time.sleep(0.05 if left < 200 else 0.3)

    def megabytes(self) -> dict[str, float]:
        """The resident size of the largest process of each role."""
        sizes: dict[str, float] = {}
        for role, process in _families(self.parents):
            with suppress(psutil.NoSuchProcess):
                sizes[role] = max(sizes.get(role, 0), process.memory_info().rss / 1e6)
        return sizes

    def processor_seconds(self) -> dict[str, float]:
        times: dict[str, float] = {}
        for role, process in _families(self.parents | self.stores):
            with suppress(psutil.NoSuchProcess):
                times[role] = times.get(role, 0) + sum(process.cpu_times()[:4])
        return times


def _families(roles: dict[str, list[psutil.Process]]) -> Iterator[tuple[str, psutil.Process]]:
    for role, parents in roles.items():
        for parent in parents:
            yield role, parent
            yield from ((f"{role}’s child", child) for child in parent.children())


@contextmanager
def _site(postgres: Postgres | None) -> Iterator[tuple[Site, Installation]]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="grader-bench-")))
        urls, stores = {}, {}
        if postgres:
            redis = Redis()
            redis.start()
            stack.callback(redis.kill)
            urls = {"database_url": stack.enter_context(postgres.database()), "broker_url": redis.url}
            stores["Redis"] = [psutil.Process(redis.process.pid)]
            if isinstance(postgres, OwnPostgres):
                stores["PostgreSQL"] = [psutil.Process(postgres.process.pid)]
        site = Site(folder, processes=PROCESSES, allow_private_hosts=True, **urls)
        database = Database(site.settings)
        stack.callback(database.close)
        try:
            yield site, Installation(database, stores=stores)
        finally:
            for command in site.commands:
                command.kill()


def _start(site: Site, module: str, *arguments: str) -> Command:
    # This path replaces that of the tests, which plants faults in every process.
    return site.start(sys.executable, "-m", module, *arguments, PYTHONPATH=str(ROOT))


@contextmanager
def service(postgres: Postgres | None, workers: int = 0) -> Iterator[Installation]:
    """With the class's exercises. Without PostgreSQL, it is the embedded default."""
    with _site(postgres) as (site, installation):
        server = _start(site, "grader.cli", "serve", "--port", "0")
        started = [_start(site, "grader.cli", "worker") for _ in range(workers)]
        installation.parents = {"server": [server.process], "worker": [each.process for each in started]}
        with server.client() as installation.admin:
            installation.port = installation.admin.base_url.port
            installation.admin.put(COURSE, json={"title": "Benchmark"}).raise_for_status()
            installation.lms_key = installation.key("lms")
            for slug in classroom.SLUGS:
                installation.put(slug, classroom.source(slug))
            for worker in started:
                worker.expect("grading processes")
            yield installation


@contextmanager
def baseline(postgres: Postgres, workers: int) -> Iterator[Installation]:
    with _site(postgres) as (site, installation):
        with installation.database.write() as connection:
            connection.exec_driver_sql(_BASELINE_TABLE)
        installation.port = free_port()
        server = _start(site, "uvicorn", f"{_BASELINE}:app", f"--port={installation.port}", "--no-access-log")
        quiet = ("--without-mingle", "--without-gossip", "--without-heartbeat")
        worker = ("-A", f"{_BASELINE}:queue", "worker", f"--concurrency={PROCESSES}", *quiet)
        started = [_start(site, "celery", *worker, f"--hostname=w{number}") for number in range(workers)]
        installation.parents = {"server": [server.process], "worker": [each.process for each in started]}
        server.expect("running on")
        for each in started:
            each.expect(r"\[queues\]")
        yield installation
