"""`grader serve --demo`."""

import pytest

from api.demo_class import SLIPS
from grader.store.access import ADMIN
from grader.store.courses import Course, put_course

pytestmark = pytest.mark.parametrize("site", ["embedded"], indirect=True)

DEMO = "/v1/courses/demo"
LINKS = r"Student's link: +\S+/enter/(\S+)\nInstructor's link: \S+/enter/(\S+)\n"


def test_the_demo_opens_on_a_graded_class_and_adds_nothing_at_a_restart(site):
    site.values["processes"] = 1
    server = site.serve("--demo")
    student, instructor = map(server.client, server.expect(LINKS).groups())
    assert student.get(f"{DEMO}/history").json()["total"] == 0
    assert server.client(None).get(f"{DEMO}/gradebook").status_code == 401
    for slug in SLIPS:
        insights = instructor.get(f"{DEMO}/exercises/{slug}/insights").json()
        assert set(insights["stats"]["verdicts"]) == {"correct", "incorrect", "invalid"}, slug
        assert insights["stats"]["statuses"]["graded"] == insights["stats"]["submissions"]
        assert insights["progress_step"] == "day"
        assert (
            instructor.get(f"{DEMO}/exercises/{slug}/groups/fingerprint").json()["items"][0]["students"] > 2
        )
    edited = {"kind": "regex", "regex": "a*", "max_attempts": 1}
    instructor.put(f"{DEMO}/exercises/sans-aa", json=edited).raise_for_status()
    gradebook = instructor.get(f"{DEMO}/gradebook").json()
    assert all("Made-up" in row["name"] for row in gradebook["items"] if row["grades"])
    server.kill()

    server = site.serve("--demo")
    instructor = server.client(server.expect(LINKS)[2])
    assert instructor.get(f"{DEMO}/gradebook").json() == gradebook
    assert instructor.get(f"{DEMO}/exercises/sans-aa").json()["version"] == 2
    assert sum(not each["revoked_at"] for each in instructor.get(f"{DEMO}/keys").json()["items"]) == 2


def test_the_demo_keeps_out_of_a_real_course_of_the_same_id(site, database):
    put_course(database, ADMIN, Course("demo", "Démonstrations"))
    server = site.serve("--demo")
    server.expect("the course 'demo' is in use")
    assert server.process.wait() == 2
