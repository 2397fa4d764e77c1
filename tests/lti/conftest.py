from contextlib import closing

import pytest

from tests.lti.platforms import Canvas, Moodle
from tests.lti.tool import Tool
from tests.service.harness import Site, connect


@pytest.fixture(scope="session")
def tool_server(tmp_path_factory):
    """One service for all the tests of LTI; each has a platform and a course of its own."""
    site = Site(tmp_path_factory.mktemp("tool"), allow_private_hosts=True, processes=1)
    with closing(site), site.serve().client() as admin:
        yield site, admin


@pytest.fixture
def tool(tool_server):
    return Tool(*tool_server)


@pytest.fixture
def client(tool):
    """A browser with cookies and no key."""
    with connect(tool.url, None) as client:
        yield client


@pytest.fixture
def moodle(tool):
    with Moodle(tool.url) as platform:
        tool.register(platform)
        yield platform


@pytest.fixture(params=[Moodle, Canvas], ids=["moodle", "canvas"])
def platform(request, tool):
    with request.param(tool.url) as platform:
        tool.register(platform)
        yield platform
