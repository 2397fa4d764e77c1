"""`grader push`."""

import json

import pytest
from typer.testing import CliRunner

from grader.cli import app
from tests.service.harness import ADMIN_KEY, RIGHT, SUFFIX
from tests.service.servers import free_port

pytestmark = pytest.mark.parametrize("admin", ["embedded"], indirect=True)


@pytest.fixture
def push(admin, course, tmp_path):
    (tmp_path / "week1").mkdir()
    (tmp_path / "week1/suffix.yaml").write_text("kind: dfa\nreference:\n  file: suffix.txt\n")
    (tmp_path / "week1/suffix.txt").write_text(RIGHT)
    (tmp_path / "x.json").write_text(json.dumps(SUFFIX))
    (tmp_path / "package.json").write_text('{"name": "slides"}')
    (tmp_path / ".gitlab-ci.yml").write_text("not: [yaml")
    variables = {"GRADER_URL": str(admin.base_url), "GRADER_KEY": ADMIN_KEY, "GRADER_COURSE": course.id}
    variables["no_proxy"] = "127.0.0.1"
    return lambda *options: CliRunner().invoke(app, ["push", str(tmp_path), *options], env=variables)


def versions(course):
    return {
        each["id"]: each["version"] for each in course.admin.get(f"{course.path}/exercises").json()["items"]
    }


def test_push_tells_what_it_created_changed_and_left(admin, course, push, tmp_path):
    assert "1 to create, 0 to change, 1 unchanged" in push("--dry-run").output
    assert versions(course) == {"x": 1}
    done = push()
    assert done.exit_code == 0
    assert {"created    suffix", "unchanged  x"} <= set(done.output.splitlines())
    assert admin.get(f"{course.path}/exercises/suffix").json()["reference"] == {"automaton": RIGHT}

    (tmp_path / "week1/suffix.txt").write_text(RIGHT.replace("*3 1 0", "*3 3 3"))
    (tmp_path / "x.json").unlink()
    assert "changed    suffix (version 2)" in push("--dry-run").output
    assert versions(course) == {"suffix": 1, "x": 1}
    assert "left as they are: `x`" in push().output
    assert versions(course) == {"suffix": 2, "x": 1}


def test_push_reports_every_bad_file_and_sends_none(course, push, tmp_path):
    (tmp_path / "z.yaml").write_text("knd: dfa\nreference: {regex: a}")
    (tmp_path / "é t.yaml").write_text("kind: dfa\nregex: a")
    (tmp_path / "week1/x.yaml").write_text("kind: dfa\nregex: a")
    refused = push()
    assert (refused.exit_code, versions(course)) == (2, {"x": 1})
    assert all(each in refused.output for each in ("z.yaml: ", "é t.yaml: ", "the same name", "3 files"))


def test_push_explains_a_wrong_key_course_or_address(admin, push):
    for options, cause in [
        (("--key", "wrong"), "unknown or was revoked"),
        (("--key", "clé"), "Copy it again"),
        (("--course", "absent"), "There is no course 'absent'"),
        (("--url", f"http://127.0.0.1:{free_port()}"), "Cannot reach"),
    ]:
        failed = push(*options)
        assert (failed.exit_code, cause in failed.output) == (1, True), failed.output
