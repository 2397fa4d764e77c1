from contextlib import ExitStack, closing

import pytest

from tests.faults.rush import Rush
from tests.service.conftest import gate  # noqa: F401
from tests.service.harness import Site
from tests.service.servers import Redis, own_postgres


@pytest.fixture(scope="session")
def breakable_postgres():
    """Never the one of GRADER_TEST_DATABASE_URL, since these tests stop it."""
    with own_postgres() as server:
        yield server


@pytest.fixture
def embedded(tmp_path):
    with closing(Site(tmp_path)) as site:
        yield site


@pytest.fixture
def scaled(tmp_path, breakable_postgres):
    with ExitStack() as stack:
        url = stack.enter_context(breakable_postgres.database())
        redis = Redis()
        redis.start()
        stack.callback(redis.kill)
        site = stack.enter_context(closing(Site(tmp_path, database_url=url, broker_url=redis.url)))
        site.redis, site.postgres = redis, breakable_postgres
        yield site


@pytest.fixture
def rush_on():
    """Starts a site's processes, and a rush of submissions that ends with the test."""
    with ExitStack() as stack:
        yield lambda site: stack.enter_context(closing(Rush(site)))
