"""Manual scores, extensions, regrades, a student's history and the audit record."""

from urllib.parse import quote

import pytest

from tests.service.harness import RIGHT, UNREADABLE, WRONG, problem

PAST, LESS_PAST, FUTURE = "2020-01-01T00:00:00Z", "2021-01-01T00:00:00Z", "2999-01-01T00:00:00Z"
WRONGS_LANGUAGE = {"regex": "(a|b)*abb+"}


def standing(course, student="ada", client=None):
    history = (client or course.admin).get(f"{course.path}/history", params={"student": student})
    return history.raise_for_status().json()["standings"][0]


def test_a_manual_score_outlives_submissions_and_regrades_until_it_is_removed(admin, course):
    course.put(points=4)
    course.graded(WRONG)
    admin.put(f"{course.x}/overrides/ada", json={"score": 0.25, "reason": "Copied"}).raise_for_status()
    course.graded(RIGHT)
    assert course.regraded()["changed"] == 0
    assert course.grade().items() >= {"score": 0.25, "points": 1, "attempts": 2, "overridden": True}.items()
    assert admin.get(f"{course.x}/stats").json()["mean_score"] == 0.25
    assert standing(course, client=course.member("student", "ada"))["override"]["reason"] == "Copied"

    assert admin.delete(f"{course.x}/overrides/ada").status_code == 204
    assert course.grade().items() >= {"points": 4, "overridden": False}.items()
    problem(admin.delete(f"{course.x}/overrides/ada"), 404, "not_found")


def test_a_manual_score_needs_a_known_student_but_no_submission(admin, course):
    name = "https://lms.example/users/7?é"
    path, body = f"{course.x}/overrides/{quote(name, safe='')}", {"score": 0, "reason": "On paper"}
    problem(admin.put(path, json=body), 404, "not_found")
    assert admin.put(f"{course.path}/students/{quote(name, safe='')}", json={}).status_code == 201
    admin.put(path, json=body).raise_for_status()
    assert (course.grade(name)["score"], course.grade(name)["attempts"]) == (0, 0)
    assert [each["student"] for each in admin.get(f"{course.x}/overrides").json()["items"]] == [name]


def test_bad_adjustments_name_their_field(admin, course):
    course.member("student", "ada")
    for sort, body, field in [
        ("overrides", {"score": 15, "reason": "Out of 20"}, "score"),
        ("overrides", {"score": True, "reason": "Yes"}, "score"),
        ("overrides", {"score": 1, "reason": " "}, "reason"),
        ("overrides", {"score": 1, "reason": "a\0b"}, "reason"),
        ("extensions", {}, "due"),
        ("extensions", {"due": "2030-02-30"}, "due"),
        ("extensions", {"due": "0001-01-01T00:00:00+02:00"}, "due"),
        ("extensions", {"extra_attempts": -1}, "extra_attempts"),
    ]:
        refusal = problem(admin.put(f"{course.x}/{sort}/ada", json=body), 422, "bad_value")
        assert refusal["errors"][0]["field"] == field, body


@pytest.mark.parametrize("policy", ["best", "last"])
def test_an_extension_moves_one_students_due_date_later_and_never_earlier(admin, course, policy):
    course.put(due=PAST, grade_policy=policy)
    hers, his = course.graded(RIGHT), course.graded(RIGHT, "bob")

    def extend(due):
        admin.put(f"{course.x}/extensions/ada", json={"due": due}).raise_for_status()
        return course.settled(hers)["late"], course.grade()["score"], course.grade()["late"]

    assert extend(LESS_PAST) == (True, None, 1)
    assert extend(hers["submitted_at"]) == (False, 1, 0)
    assert extend(hers["submitted_at"][:10]) == (False, 1, 0)
    assert extend(FUTURE) == (False, 1, 0)
    assert not course.send(UNREADABLE).json()["late"]
    assert (standing(course)["due"], standing(course, "bob")["due"]) == (FUTURE, PAST)
    assert (course.settled(his)["late"], course.grade("bob")["score"]) == (True, None)
    course.put(due=FUTURE, grade_policy=policy)
    assert extend(PAST) == (False, 1, 0)


def test_extra_attempts_are_for_one_student(admin, course):
    course.put(max_attempts=1)
    course.graded(WRONG), course.graded(WRONG, "bob")
    admin.put(f"{course.x}/extensions/ada", json={"extra_attempts": 1}).raise_for_status()
    assert (standing(course)["max_attempts"], standing(course)["attempts_left"]) == (2, 1)
    problem(course.send(RIGHT, "bob"), 409, "no_attempts_left")
    course.graded(RIGHT)
    problem(course.send(RIGHT), 409, "no_attempts_left")
    assert admin.delete(f"{course.x}/extensions/ada").status_code == 204
    assert (standing(course)["attempts_left"], course.grade()["score"]) == (0, 1)


def test_a_regrade_lists_the_grades_that_it_changed(admin, course):
    was = course.graded(WRONG)["result"]["score"]
    for answer, student in [(RIGHT, "bob"), (RIGHT, "cy"), (WRONG, "cy"), (UNREADABLE, "di")]:
        course.graded(answer, student)
    course.put(reference=WRONGS_LANGUAGE)
    regrade = course.regraded()
    assert regrade.items() >= {"version": 2, "total": 5, "done": 5, "failed": 0, "changed": 2}.items()
    now = course.grade("bob")["score"]
    course.graded(WRONG, "bob")
    assert admin.get(f"{course.x}/regrades/{regrade['id']}/changes").json()["items"] == [
        {"student": "ada", "name": None, "before": was, "after": 1},
        {"student": "bob", "name": None, "before": 1, "after": now},
    ]
    problem(admin.get(f"{course.x}/regrades/{10**30}"), 404, "not_found")


def test_a_regrade_shows_its_progress_and_gives_way_to_a_later_one(admin, course, gate):
    gate.open()
    course.graded(gate.answer())
    (gate.folder / "open").unlink()
    first = admin.post(f"{course.x}/regrade").headers["Location"]
    assert admin.get(first).json().items() >= {"status": "running", "done": 0, "total": 1}.items()
    admin.post(f"{course.x}/regrade")
    gate.open()
    course.regraded()
    statuses = [each["status"] for each in admin.get(f"{course.x}/regrades").json()["items"]]
    assert (len(statuses), statuses[0], statuses[2]) == (3, "finished", "superseded")


def test_a_student_reads_their_own_history_newest_first(admin, course):
    course.put(points=3)
    admin.put(f"{course.path}/exercises/y", json={"kind": "regex", "regex": "a"}).raise_for_status()
    ada = course.member("student", "ada")
    sent = [course.graded(answer)["id"] for answer in (WRONG, RIGHT)]
    sent.append(ada.post(f"{course.path}/exercises/y/submissions", json={"answer": "b"}).json()["id"])
    course.graded(RIGHT, "bob")
    history = ada.get(f"{course.path}/history").json()
    assert (history["student"]["id"], history["total"], history["possible"]) == ("ada", 3, 4)
    assert "reference" not in str(history)
    listing = f"{course.path}/history/submissions"
    first = ada.get(listing, params={"limit": 2}).json()
    second = ada.get(listing, params={"cursor": first["next"]}).json()
    assert [each["id"] for each in first["items"] + second["items"]] == sent[::-1]
    for path in (listing, f"{course.path}/history"):
        problem(ada.get(path, params={"student": "bob"}), 403, "forbidden")


def test_the_audit_record_tells_who_changed_what(admin, course):
    made = admin.post(f"{course.path}/keys", json={"role": "instructor", "label": "Assistant"}).json()
    as_assistant = {"Authorization": f"Bearer {made['key']}"}
    fingerprint = course.graded(WRONG)["result"]["fingerprint"]
    course.put()
    course.put(points=2)
    for method, path, body in [
        ("PUT", f"{course.path}/students/ada", {"name": "Ada"}),
        ("PUT", f"{course.x}/overrides/ada", {"score": 0.5, "reason": "Oral"}),
        ("PUT", f"{course.x}/overrides/ada", {"score": 7, "reason": "Refused"}),
        ("DELETE", f"{course.x}/overrides/ada", None),
        ("PUT", f"{course.x}/extensions/ada", {"due": FUTURE}),
        ("PUT", f"{course.x}/groups/fingerprint/{fingerprint}/mark", {"comment": "Close"}),
        ("POST", f"{course.x}/regrade", None),
        ("DELETE", f"{course.path}/keys/{made['id']}", None),
    ]:
        admin.request(method, path, json=body, headers=as_assistant)
    listed = admin.get(f"{course.path}/audit")
    entries = listed.json()["items"][::-1]
    theirs = (
        "student.changed override.set override.removed extension.set mark.set regrade.started key.revoked"
    )
    assert [(each["actor"], each["actor_label"], each["action"]) for each in entries] == [
        *(("admin", None, action) for action in ("exercise.created", "key.made", "exercise.changed")),
        *((made["id"], "Assistant", action) for action in theirs.split()),
    ]
    assert entries[2]["details"] == {"version": 2, "fields": ["points"]}
    assert entries[5]["details"] == {"before": {"score": 0.5, "reason": "Oral"}}
    assert made["key"] not in listed.text
    assert len(admin.get(f"{course.path}/audit?student=ada&exercise=x").json()["items"]) == 3
