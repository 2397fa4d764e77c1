from contextlib import ExitStack, closing, contextmanager

import pytest

from grader.store.database import Database
from grader.store.migrate import migrate
from tests.service.harness import Course, Gate, Site
from tests.service.servers import Redis, run_postgres


@pytest.fixture(scope="session")
def postgres():
    with run_postgres() as server:
        yield server


@contextmanager
def make_site(request, folder, mode):
    """`embedded` is SQLite with the local pool; `celery` is PostgreSQL and Redis."""
    with ExitStack() as stack:
        site = Site(folder, allow_private_hosts=True)
        if mode == "celery":
            site.values["database_url"] = stack.enter_context(request.getfixturevalue("postgres").database())
            site.redis = Redis()
            site.redis.start()
            stack.callback(site.redis.kill)
            site.values["broker_url"] = site.redis.url
        yield stack.enter_context(closing(site))


@pytest.fixture(scope="session", params=["embedded", "celery"])
def admin(request, tmp_path_factory):
    """A client of a running service that tests share, each in a course of its own."""
    with make_site(request, tmp_path_factory.mktemp("site"), request.param) as site:
        server = site.serve()
        if request.param == "celery":
            site.worker()
        with server.client() as client:
            yield client


@pytest.fixture
def course(admin):
    course = Course(admin)
    course.put()
    return course


@pytest.fixture(params=["embedded", "celery"])
def site(request, tmp_path):
    """An installation of the test's own, with nothing started."""
    with make_site(request, tmp_path, request.param) as site:
        yield site


@pytest.fixture
def database(site):
    migrate(site.settings)
    with closing(Database(site.settings)) as database:
        yield database


@pytest.fixture
def gate(tmp_path_factory):
    gate = Gate(tmp_path_factory.mktemp("gate"))
    yield gate
    gate.open()
