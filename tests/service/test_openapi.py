"""Schemathesis on the OpenAPI document. For a longer run, set GRADER_TEST_EXAMPLES to some hundreds."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.service.harness import ADMIN_KEY, GRADER, WRONG
from tests.service.test_lifecycle import open_course

EXAMPLES = int(os.environ.get("GRADER_TEST_EXAMPLES", 0))
OFFLINE = Path(__file__).with_name("offline")
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,"
    "response_schema_conformance,allow_header_conformance,unsupported_method"
)


def real_ids(course):
    submission = course.graded(WRONG)
    course.graded(WRONG, "bob")
    regrade = course.regraded()
    return {
        "course": course.id,
        "exercise": "x",
        "submission": submission["id"],
        "student": "ada",
        "regrade": regrade["id"],
        "by": "fingerprint",
        "label": submission["result"]["fingerprint"],
    }


def configuration(ids):
    """Someone else is erased, so that `ada` and her submission last."""
    lines = ["[parameters]", *(f'"path.{name}" = "{value}"' for name, value in ids.items())]
    lines += [
        "[[operations]]",
        'include-operation-id = "erase_student"',
        'parameters = {"path.student" = "bob"}',
    ]
    return "\n".join(lines)


@pytest.mark.parametrize("site", ["embedded", "celery"] if EXAMPLES else ["embedded"], indirect=True)
def test_no_request_gets_a_fault_or_a_reply_unlike_the_document(site):
    site.values |= {"broker_url": None, "processes": 1}
    server = site.start(GRADER, "serve", "--port", "0", PYTHONPATH=str(OFFLINE))
    server.expect("Outgoing calls are off")
    course = open_course(server)
    (site.folder / "schemathesis.toml").write_text(configuration(real_ids(course)))
    options = {
        "header": f"Authorization: Bearer {ADMIN_KEY}",
        "checks": CHECKS,
        "phases": "examples,coverage,fuzzing" if EXAMPLES else "fuzzing",
        "max-examples": EXAMPLES or 4,
        "max-redirects": 0,
        "suppress-health-check": "all",
        "generation-database": "none",
    } | ({} if EXAMPLES else {"seed": 1})
    command = [
        Path(GRADER).with_name("schemathesis"),
        "run",
        str(course.admin.base_url.join("/openapi.json")),
    ]
    command += [f"--{name}={value}" for name, value in options.items()]
    run = subprocess.run(
        command, cwd=site.folder, env=os.environ | {"no_proxy": "127.0.0.1"}, text=True, capture_output=True
    )
    print(run.stdout, run.stderr)
    assert run.returncode == 0
    course.admin.get(f"{course.path}/personal-data/ada").raise_for_status()


def test_allow_names_every_method_of_a_path_that_ends_in_a_student(admin, course):
    assert admin.options(f"{course.path}/students/a/b").headers["Allow"] == "PUT, DELETE"
