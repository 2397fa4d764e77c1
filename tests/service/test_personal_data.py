from base64 import b64decode

import sqlalchemy as sa

from grader.store.access import ADMIN
from grader.store.exercises import get_exercise
from grader.store.lti.platforms import Context
from grader.store.lti.scores import expect_scores
from grader.store.personal import rows_about
from grader.store.sessions import open_session
from tests.service.harness import WRONG, Course, problem
from tests.service.test_lifecycle import open_course

# A table that is neither here nor in `rows_about` fails the walk below.
IMPERSONAL = {"alembic_version", "courses", "exercises", "versions", "marks", "regrades", "webhooks"}
IMPERSONAL |= {"lti_platforms", "lti_contexts", "lti_keys", "lti_tickets", "variant_seeds"}


def schema_of(database):
    found = sa.MetaData()
    found.reflect(database.engine)
    return found.tables


def contents(database):
    with database.read() as connection:
        return {name: connection.execute(table.select()).all() for name, table in schema_of(database).items()}


def leave_traces(course, database, student):
    """In every table that tells of students. Each text of theirs holds their id."""
    put = course.admin.put
    put(f"{course.path}/students/{student}", json={"name": f"Dr {student}"}).raise_for_status()
    key = course.member("student", student).headers["Authorization"].removeprefix("Bearer ")
    open_session(database, key)
    own = f"{course.path}/exercises/own"
    put(own, json={"kind": "determinize", "generate": {"states": 3}}).raise_for_status()
    course.admin.get(own, headers={"Authorization": f"Bearer {key}"}).raise_for_status()
    exercise = get_exercise(database, ADMIN, course.id, "x")
    expect_scores(
        database, Context("gone", "1", course.id), "link", exercise, student, f"sub-{student}", None
    )
    course.put(feedback="verdict")
    sent = [course.graded(answer, student) for answer in (WRONG, f"{student} ???")]
    course.put(feedback="verdict", scoring="all_or_nothing")
    course.admin.post(f"{course.x}/regrade").raise_for_status()
    assert [course.settled(each)["status"] for each in sent] == ["graded"] * 2
    put(
        f"{course.x}/overrides/{student}", json={"score": 1, "reason": f"Well done, {student}"}
    ).raise_for_status()
    put(f"{course.x}/extensions/{student}", json={"extra_attempts": 1}).raise_for_status()
    return key


def test_every_table_is_erased_or_known_to_name_nobody(database):
    personal = {table.name for table in rows_about("course", "student")}
    schema = schema_of(database)
    assert set(schema) - personal == IMPERSONAL
    for name in IMPERSONAL:
        assert "student" not in schema[name].c
        assert not {key.column.table.name for key in schema[name].foreign_keys} & personal


def test_a_student_is_exported_and_then_erased_from_one_course_alone(site, database):
    site.values |= {"broker_url": None, "processes": 1}
    course = open_course(site.serve())
    elsewhere = Course(course.admin)
    elsewhere.put()
    leave_traces(elsewhere, database, "class/namesake")
    for student in ("class/namesake", "zebulon"):
        key = leave_traces(course, database, student)
    instructor = course.member("instructor")

    def export(student, of=course):
        return course.admin.get(f"{of.path}/personal-data/{student}")

    def sizes(student, of):
        return {name: len(rows) for name, rows in export(student, of).json()["records"].items()}

    exported = export("zebulon")
    records = exported.json()["records"]
    assert {name for name, rows in records.items() if rows} == set(schema_of(database)) - IMPERSONAL
    assert [each["answer"] for each in records["submissions"]] == [WRONG, "zebulon ???"]
    assert [each["result"]["verdict"] for each in records["results"]] == ["incorrect"] * 2 + ["invalid"] * 2
    assert [
        word for word in ("namesake", "extra_word", "digest", "definition", key) if word in exported.text
    ] == []

    before = sizes("class/namesake", course), sizes("class/namesake", elsewhere)
    assert instructor.delete(f"{course.path}/personal-data/zebulon").status_code == 204
    assert "zebulon" not in repr(contents(database))
    assert not any(b"zebulon" in path.read_bytes() for path in site.folder.glob("data/*"))
    problem(export("zebulon"), 404, "not_found")
    problem(course.admin.get(course.x, headers={"Authorization": f"Bearer {key}"}), 401, "unauthorized")
    assert instructor.get(f"{course.path}/audit").json()["items"][0]["action"] == "student.erased"
    assert sizes("class/namesake", course) == before[0]
    assert instructor.delete(f"{course.path}/personal-data/class/namesake").status_code == 204
    assert sizes("class/namesake", elsewhere) == before[1]


def test_a_result_under_way_does_not_bring_an_erased_student_back(admin, course, gate):
    course.send(gate.answer())
    gate.reached()
    assert admin.delete(f"{course.path}/personal-data/ada").status_code == 204
    gate.open()
    upload = {"data": {"student": "bob"}, "files": {"file": b"\xff" + WRONG.encode()}}
    assert (
        course.settled(admin.post(f"{course.x}/submissions", **upload).json())["result"]["verdict"]
        != "correct"
    )
    problem(admin.get(f"{course.path}/personal-data/ada"), 404, "not_found")
    [kept] = admin.get(f"{course.path}/personal-data/bob").json()["records"]["submissions"]
    assert b64decode(kept["answer"]) == upload["files"]["file"]
