"""Keys, roles, and what each role is shown."""

import re

import pytest

from tests.service.harness import RIGHT, SUFFIX, WRONG, Course, connect, problem


def test_a_key_lists_its_own_course_and_cannot_make_another(course):
    instructor = course.member("instructor")
    assert [each["id"] for each in instructor.get("/v1/courses").json()["items"]] == [course.id]
    problem(instructor.put("/v1/courses/another", json={"title": "Mine"}), 403, "forbidden")
    problem(instructor.post(f"{course.path}/keys", json={"role": "admin"}), 422, "bad_value")


def test_a_key_is_shown_once_and_stops_working_when_revoked(admin, course):
    made = admin.post(f"{course.path}/keys", json={"role": "student", "student": "ada"}).json()
    ada = connect(admin.base_url, made["key"])
    assert ada.get(course.x).status_code == 200
    assert made["key"] not in admin.get(f"{course.path}/keys").text
    problem(admin.delete(f"{Course(admin).path}/keys/{made['id']}"), 404, "not_found")

    assert admin.delete(f"{course.path}/keys/{made['id']}").status_code == 204
    problem(ada.get(course.x), 401, "unauthorized")
    [listed] = admin.get(f"{course.path}/keys").json()["items"]
    assert (listed["id"], listed["student"]) == (made["id"], "ada")
    assert listed["revoked_at"]


@pytest.mark.parametrize("body", [{"role": "student"}, {"role": "lms", "student": "ada"}])
def test_only_a_student_key_names_a_student(admin, course, body):
    refusal = problem(admin.post(f"{course.path}/keys", json=body), 422, "bad_value")
    assert refusal["errors"][0]["field"] == "student"


def test_a_student_reaches_only_their_own_submissions(course):
    ada = course.member("student", "ada")
    hers = ada.post(f"{course.x}/submissions", json={"answer": WRONG}).json()
    his = course.graded(RIGHT, "bob")
    assert [each["id"] for each in ada.get(f"{course.x}/submissions").json()["items"]] == [hers["id"]]
    for suffix in ("", "/answer", "/results"):
        problem(ada.get(f"/v1/submissions/{his['id']}{suffix}"), 404, "not_found")
    problem(ada.get(f"{course.x}/submissions", params={"student": "bob"}), 403, "forbidden")
    problem(course.send(RIGHT, "bob", ada), 403, "forbidden")


@pytest.mark.parametrize(("role", "student"), [("student", "ada"), ("lms", None)])
def test_no_route_shows_more_than_the_feedback_level(admin, course, role, student):
    course.put(feedback="verdict")
    client = course.member(role, student)
    submission = course.graded(WRONG, client=client)
    one = f"/v1/submissions/{submission['id']}"
    shown = [client.get(path) for path in (one, f"{one}/results", f"{course.x}/submissions", course.x)]
    shown += [
        client.get(f"{course.path}/exercises"),
        client.post(f"{course.x}/check", json={"answer": WRONG}),
    ]
    assert submission["result"]["findings"] == []
    for response in shown:
        assert not re.search(r"extra_word|reference|\*abb", response.raise_for_status().text)

    assert "extra_word" in admin.get(one).text
    assert admin.get(course.x).json()["reference"] == SUFFIX["reference"]
    course.put(feedback="hint")
    assert "extra_word" in client.get(one).text


def test_practice_closes_when_attempts_are_limited(admin, course):
    ada, lms = course.member("student", "ada"), course.member("lms")

    def statuses():
        return [
            each.post(f"{course.x}/check", json={"answer": RIGHT}).status_code for each in (ada, lms, admin)
        ]

    assert statuses() == [200, 200, 200]
    course.put(max_attempts=1)
    assert statuses() == [403, 403, 200]
    course.put(max_attempts=1, practice=True)
    assert statuses() == [200, 200, 200]
    assert admin.get(f"{course.x}/submissions").json()["items"] == []
