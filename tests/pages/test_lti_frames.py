"""Launches in a real frame on another site, in a browser that gives that frame no cookie at all."""

import json
import shutil
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.lti.platforms import INSTRUCTOR, Canvas, Moodle
from tests.lti.tool import PICKED, Tool
from tests.pages.conftest import QUIET
from tests.service.harness import RIGHT
from tests.service.servers import PATIENCE, eventually


@pytest.fixture
def tool(admin):
    return Tool(None, admin)


@pytest.fixture(scope="module")
def strict_browser(browser, tmp_path_factory):
    """Like Safari: under a platform's page no cookie is kept, partitioned or not."""
    profile = tmp_path_factory.mktemp("profile")
    (profile / "Default").mkdir()
    settings = {"profile": {"content_settings": {"exceptions": {"cookies": {"*,localhost": {"setting": 2}}}}}}
    (profile / "Default" / "Preferences").write_text(json.dumps(settings))
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])))
    with closing(
        browser.browser_type.launch_persistent_context(profile, executable_path=path, args=QUIET)
    ) as context:
        context.set_default_timeout(PATIENCE * 500)
        yield context


def submit(place):
    place.locator(".editor.is-ready #tab-text").click()
    place.locator(".editor textarea").fill(RIGHT)
    place.get_by_role("button", name="Submit", exact=True).click()


def test_an_instructor_picks_and_a_student_is_graded_through_the_platform_s_storage(
    tool, strict_browser, axe
):
    with Canvas(tool.url) as canvas, closing(strict_browser.new_page()) as page:
        tool.register(canvas)
        page.goto(canvas.course_url(user="2", roles=[INSTRUCTOR], deep_link=True))
        frame = page.frame_locator("[name=tool]")
        frame.get_by_label("Ends in abb").check()
        axe(page.frame("tool"))
        frame.get_by_role("button", name="Add to the course").click()
        expect(frame.get_by_text("Saved")).to_be_visible()
        page.goto(canvas.course_url())
        submit(frame)
        eventually(lambda: canvas.grades.get((1, "7")) == 1, "the grade")
        assert strict_browser.cookies() == []


@pytest.mark.parametrize("sort", [Moodle, Canvas])
def test_with_no_storage_that_replies_a_new_window_is_offered(tool, strict_browser, sort):
    with sort(tool.url) as platform, closing(strict_browser.new_page()) as page:
        tool.register(platform)
        page.goto(platform.course_url(storage=False, **PICKED))
        with strict_browser.expect_page() as opened:
            page.frame_locator("[name=tool]").get_by_role("button", name="Open in a new window").click()
        with closing(opened.value) as window:
            expect(window.get_by_role("heading", name="Ends in abb")).to_be_visible()
            assert "session" not in window.url
    strict_browser.clear_cookies()


def test_a_refused_score_is_shown_to_the_instructor_who_sends_it_again(tool, page, enter, axe):
    with Moodle(tool.url) as moodle:
        tool.register(moodle)
        moodle.not_gradable.add("7")
        page.goto(moodle.course_url(name="Zoé <b>", **PICKED))  # here the partitioned cookie serves
        submit(page.frame_locator("[name=tool]"))
        tool.settled("refused")
        enter(tool.course, "instructor").get_by_role("link", name="Deliveries").click()
        expect(page.locator(".rows li")).to_contain_text(["Zoé <b>"])
        expect(page.locator(".rows")).to_contain_text("not gradable")
        axe(page)
        moodle.not_gradable.clear()
        page.get_by_role("button", name="Send again", exact=True).click()
        eventually(lambda: moodle.grades.get((0, "7")) == 1, "the grade")
