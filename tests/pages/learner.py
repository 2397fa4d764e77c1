"""A student at an exercise page."""

import re
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
expect = pytest.importorskip("playwright.sync_api").expect


def put_example(course, name, slug="x", more=""):
    source = (EXAMPLES / f"{name}.yaml").read_text(encoding="utf-8") + more
    headers = {"Content-Type": "application/yaml"}
    course.admin.put(f"{course.path}/exercises/{slug}", content=source, headers=headers).raise_for_status()


class Learner:
    def __init__(self, page, course):
        self.page, self.course = page, course
        self.result = page.locator(".feedback .result")
        self.status = page.locator(".handin-status")
        self.text = page.locator(".editor textarea")

    def open(self, slug="x", query=""):
        self.page.goto(f"/courses/{self.course.id}/learn/{slug}{query}")
        self.page.wait_for_selector(".editor.is-ready")
        return self

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def tab(self, mode):
        self.page.click(f"#tab-{mode}")
        expect(self.page.locator(f"#panel-{mode}")).to_be_visible()

    def write(self, text):
        self.tab("text")
        self.text.fill(text)

    def cell(self, name):
        return self.page.get_by_label(name, exact=True)

    def send(self, action, verdict):
        with self.page.expect_response(re.compile(f"/{action}")):
            self.page.click(f"[data-do={action}]")
        expect(self.page.locator(".handin[aria-busy]")).to_have_count(0)
        expect(self.result).to_have_attribute("data-verdict", verdict)

    def paste(self, cell, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.cell(cell).press("Control+v")

    def submitted(self):
        return self.course.admin.get(f"{self.course.x}/submissions").json()["items"]

    def point(self, x, y):
        """On the canvas, from its top left corner."""
        canvas = self.page.locator(".canvas .graph")
        canvas.scroll_into_view_if_needed()
        box = canvas.bounding_box()
        return box["x"] + x, box["y"] + y

    def state(self, name):
        self.point(0, 0)
        box = self.page.locator(f".canvas [data-name='{name}'] circle").first.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, end):
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=2)
        mouse.up()

    def arrow(self, source, symbol, target):
        """Adds the move, or takes it away if it is there."""
        if source == target:
            self.page.mouse.click(*self.state(source))
            self.page.locator(".inspector button").nth(2).click()
        else:
            self.drag(self.state(source), self.state(target))
        self.page.locator(".inspector").get_by_role("button", name=symbol, exact=True).click()

    def draw_wrong_dfa(self):
        """For the words that end in abb, but with a loop on b where the last state should go back."""
        for x, y in ((90, 150), (270, 90), (450, 200), (620, 110)):
            self.page.mouse.click(*self.point(x, y))
        for move in ("0a1", "0b0", "1a1", "1b2", "2a1", "2b3", "3a1", "3b3"):
            self.arrow(f"q{move[0]}", move[1], f"q{move[2]}")
        self.page.mouse.click(*self.state("q3"))
        self.press("Accepting")
        self.page.mouse.click(*self.point(30, 280))
