"""One live service and one Chromium for all the tests of pages, each test in a course of its own."""

import os
import shutil
from contextlib import ExitStack, closing

import pytest

from tests.service.harness import Course, Site
from tests.service.servers import PATIENCE

DESKTOP = {"width": 1280, "height": 900}
# Chromium would otherwise call its maker's hosts.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("pages"), allow_private_hosts=True)) as site:
        yield site.serve()


@pytest.fixture(scope="session")
def admin(server):
    with server.client() as client:
        yield client


@pytest.fixture
def course(admin):
    """With the exercise `x`, a DFA for (a|b)*abb."""
    course = Course(admin)
    course.put()
    return course


@pytest.fixture(scope="package")
def browser():
    give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        give_up("Chromium is not on PATH; on Debian, `sudo apt-get install chromium` provides it")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE * 500)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def new_page(browser, admin):
    """Opens a page with no cookies. A script error, a console error or a CSP violation fails the test.

    A refusal (4xx) is logged by Chromium as an error, but is the service at work, unless a file is missing.
    """
    faults = []

    def heard(message):
        refused = "responded with a status of 4" in message.text and "/static/" not in message.location["url"]
        if message.type == "error" and not refused:
            faults.append(f"{message.text} at {message.location['url']}")

    with ExitStack() as stack:

        def open_page(**options):
            options = {"base_url": str(admin.base_url), "viewport": DESKTOP, "locale": "en-GB"} | options
            context = stack.enter_context(closing(browser.new_context(**options)))
            context.set_default_timeout(PATIENCE * 500)
            context.on("console", heard)
            context.on("weberror", lambda error: faults.append(str(error.error)))
            return context.new_page()

        yield open_page
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def enter(page):
    """`enter(course, "student", "ada")` follows a new personal link, and returns the page."""

    def follow(course, role, student=None, page=page):
        made = course.admin.post(f"{course.path}/keys", json={"role": role, "student": student})
        page.goto(f"/enter/{made.raise_for_status().json()['key']}")
        return page

    return follow


@pytest.fixture(scope="session")
def axe():
    """`axe(page)` fails on whatever axe-core rates serious or critical."""
    from axe_playwright_python.sync_playwright import Axe

    def check(page):
        serious = [
            (violation["id"], [(node["html"], node["failureSummary"]) for node in violation["nodes"][:3]])
            for violation in Axe().run(page).response["violations"]
            if violation["impact"] in ("serious", "critical")
        ]
        assert serious == [], page.url

    return check
