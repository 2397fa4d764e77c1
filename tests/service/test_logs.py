import json
import logging
from contextlib import closing

import pytest

from grader.logs import Formatter, Style
from tests.lti.platforms.server import Reply
from tests.pages.visitors import signed_in
from tests.service.harness import ADMIN_KEY, RIGHT, WAIT
from tests.service.servers import eventually
from tests.service.test_lifecycle import open_course
from tests.service.test_webhooks import Endpoint, listen, logged

TOKEN = "Q" + "a-Z_9x" * 7  # As long as a real one, and fixed because it is part of test ids.


def formatted(format, template, *values, error=None):
    trace = error and (type(error), error, None)
    record = logging.LogRecord("worker.job", logging.ERROR, "", 0, template, values, trace)
    return Formatter(Style(format, secret=ADMIN_KEY)).format(record)


@pytest.mark.parametrize("format", ["text", "json"])
@pytest.mark.parametrize(
    ("text", "secret"),
    [
        ("grader_{}", TOKEN),
        ("Cookie: grader_session={}; lang=fr", TOKEN),
        ("no such key: {}", ADMIN_KEY),
        ("Authorization: Bearer {}", "short"),
        ("GET /enter/{}", "short"),
        ("https://lms.example/hook?token={}", "short"),
        ("Failing row contains (1, whsec_{})", "c2Vj/cmV0+c2VjcmV0="),
        ("redis://:{}@cache:6379/0", "hunter2"),
        ("postgresql://grader:{}@db/grader", "hun@ter2"),
        ("host=db password={} port=5432", "hunter2"),
    ],
)
def test_a_secret_that_an_error_quotes_is_hidden(format, text, secret):
    quoted = text.format(secret)
    line = formatted(format, "failed: cause=%s", quoted, error=ValueError(quoted))
    assert secret not in line
    assert "[hidden]" in line


def test_a_line_has_the_fields_that_its_template_names():
    line = json.loads(formatted("json", "%s: submission=%s try=%d", "level=x", "a\nb", 2))
    assert line.keys() == {"time", "level", "logger", "pid", "message", "submission", "try"}
    assert (line["level"], line["submission"], line["try"]) == ("error", "a\nb", 2)


def test_quoted_text_cannot_pass_for_a_record():
    assert formatted("text", "%s", "a\x1b[2J\r\n2030 INFO b").endswith("a\\x1b[2J\\r\n    2030 INFO b")


def use_secrets(course):
    """A link, its session and a webhook, on paths that fail as well."""
    [link] = course.admin.post(f"{course.path}/links", json={"students": ["ada"]}).json()["links"]
    browser = signed_in(course.admin, link["key"])
    session = browser.cookies["grader_session"]
    assert browser.get(f"/enter/{link['key']}/nowhere", params={"session": session}).status_code == 404
    check = {
        "json": {"answer": "!raise"},
        "headers": {"X-CSRF-Token": browser.csrf},
        "params": {"key": link["key"]},
    }
    assert browser.post(f"/courses/{course.id}/learn/x/check", **check).status_code == 500
    with closing(Endpoint(Reply("", 400))) as endpoint:
        webhook = listen(course, endpoint)
        course.graded(RIGHT)
        logged(course, "pending")
        course.admin.delete(f"{course.path}/webhooks/{webhook['id']}").raise_for_status()
    return [link["key"], session, browser.csrf, webhook["secret"], "token=1"]


def test_a_submission_is_followed_by_its_id_and_no_secret_is_logged(site):
    site.values["log_format"] = "json"
    commands = [site.serve(), *([site.worker()] if site.settings.broker_url else [])]
    course = open_course(commands[0])
    ada = course.member("student", "ada")
    good, bad = course.graded(RIGHT, client=ada), course.send("!raise", client=ada, headers=WAIT).json()
    hidden = [ADMIN_KEY, ada.headers["Authorization"].removeprefix("Bearer "), *use_secrets(course)]

    def lines():
        return [line for command in commands for line in command.log.read_text().splitlines()]

    eventually(lambda: any(f"graded: submission={good['id']}" in line for line in lines()), "the last record")
    # The server's first two lines are its greeting, on standard output.
    records = [json.loads(line) for line in lines()[2:]]
    events = {(each["message"].partition(":")[0], each.get("submission")) for each in records}
    assert {("accepted", good["id"]), ("graded", good["id"]), ("grading failed", bad["id"])} <= events
    assert ("not delivered", None) in events
    # Nothing was even offered to the formatter to hide.
    assert "[hidden]" not in "".join(lines())
    assert [secret for secret in hidden if secret in "".join(lines())] == []
