"""Reading requests: exercises, answers of any content, bad input, paging, languages."""

import json

import pytest

from api.limits import BODY_BYTES
from api.rest.parameters import preferred_locale
from grader.limits import ANSWER_BYTES
from tests.service.harness import RIGHT, SUFFIX, WAIT, WRONG, problem


def test_a_change_makes_a_version_and_results_record_theirs(admin, course):
    before = course.graded(RIGHT)
    assert course.put()["version"] == 1
    assert course.put(reference={"regex": "a*"})["version"] == 2
    after = course.graded(RIGHT)
    assert (after["version"], after["result"]["verdict"]) == (2, "incorrect")
    assert course.settled(before) == before
    assert (before["version"], before["result"]["verdict"]) == (1, "correct")


def test_yaml_symbols_stay_as_typed(admin, course):
    source = "kind: regex\nalphabet: [0, 01, no]\nreference: {regex: 01 no*}"
    response = admin.put(
        f"{course.path}/exercises/y", content=source, headers={"Content-Type": "application/yaml"}
    )
    assert (response.status_code, response.json()["alphabet"]) == (201, ["0", "01", "no"])


def test_a_bad_exercise_is_refused_with_its_field(admin, course):
    refusal = problem(admin.put(course.x, json=SUFFIX | {"reference": {"regex": "(a"}}), 422, "bad_value")
    assert refusal["errors"][0]["field"].startswith("reference")
    assert admin.get(course.x).json()["version"] == 1


def test_a_path_is_never_opened_as_an_exercise(admin, course, tmp_path):
    (path := tmp_path / "exercise.json").write_text(json.dumps(SUFFIX))
    problem(admin.put(course.x, content=str(path)), 422, "bad_value")


@pytest.mark.parametrize(
    "answer", ["a\0b", "\ud800 é\r\n", "", {"b\0": ["\udfff", 1], "\ud800": None}], ids=ascii
)
def test_any_answer_is_kept_exactly_and_graded(admin, course, answer):
    body = json.dumps({"student": "ada", "answer": answer})
    response = admin.post(f"{course.x}/submissions", content=body, headers=WAIT)
    assert (response.status_code, response.json()["result"]["verdict"]) == (201, "invalid")
    assert admin.get(response.headers["Location"] + "/answer").json() == {"answer": answer}
    assert admin.post(f"{course.x}/check", content=body).json() == response.json()["result"]


def test_a_file_is_graded_and_kept_byte_for_byte(admin, course):
    content = RIGHT.replace("\n", "\r\n").encode("utf-16")
    response = admin.post(
        f"{course.x}/submissions", data={"student": "Zoé"}, files={"file": content}, headers=WAIT
    )
    assert (response.json()["student"], response.json()["result"]["verdict"]) == ("Zoé", "correct")
    assert admin.get(response.headers["Location"] + "/answer").content == content


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        ('{"student": "ada",\n"answer": }', "body", "line 2 column 11"),
        ("[]", "body", "dictionary"),
        ('{"answer": "a"}', "student", "required"),
        ('{"student": "ada"}', "answer", "required"),
        ('{"student": "ada", "answer": 3}', "answer", "text or an object"),
        ('{"student": "a\\u0000", "answer": "a"}', "student", "pattern"),
        ('{"student": "\\ud800", "answer": "a"}', "student", "unicode"),
        ('{"student": "ada", "answer": "a", "anwser": "b"}', "anwser", "not permitted"),
        ('{"student": "ada", "answer": {"q": 1, "q": 2}}', "body", "twice"),
        ('{"student": "ada", "answer": {"q": NaN}}', "body", "finite"),
        pytest.param('{"answer": {"q": ' + "[" * 200 + "]" * 200 + "}}", "answer", "nested", id="deep"),
        pytest.param("[" * 100_000, "body", "nested", id="bottomless"),
    ],
)
def test_a_bad_body_is_refused_with_cause_and_place(admin, course, body, field, cause):
    [error] = problem(admin.post(f"{course.x}/submissions", content=body), 422, "bad_value")["errors"]
    assert error["field"] == field
    assert cause in error["message"]


def test_every_error_is_problem_details(admin, course):
    problem(admin.get("/nowhere"), 404, "not_found")
    problem(admin.get(f"{course.path}/exercises/none"), 404, "not_found")
    problem(admin.put("/v1/courses/none/exercises/x", json=SUFFIX), 404, "not_found")
    problem(admin.delete(course.x), 405, "method_not_allowed")
    assert admin.delete(course.x).headers["Allow"] == "PUT, GET"
    problem(admin.get("/v1/submissions/a%00"), 422, "bad_value")
    problem(admin.get("/v1/courses/a%0A"), 422, "bad_value")
    problem(
        admin.put(course.path, content="{", headers={"Content-Type": "application/json"}), 422, "bad_value"
    )
    problem(admin.post(f"{course.x}/submissions", files={"other": b"a"}), 422, "bad_value")
    no_boundary = {"Content-Type": "multipart/form-data"}
    problem(admin.post(f"{course.x}/submissions", content="a", headers=no_boundary), 400, "bad_request")


def test_a_large_answer_gets_a_verdict_and_a_huge_body_is_refused(admin, course):
    assert course.graded("a" * (ANSWER_BYTES + 1))["result"]["verdict"] == "too_large"
    problem(course.send("a" * BODY_BYTES), 413, "body_too_large")
    chunks = (b" " * ANSWER_BYTES for _ in range(4))
    problem(admin.put(course.path, content=chunks), 413, "body_too_large")


def test_lists_are_paged_and_filtered(admin, course):
    sent = [
        course.graded(*each)["id"] for each in [(WRONG, "ada"), (RIGHT, "bob"), (RIGHT, "ada"), (WRONG, "cy")]
    ]

    def listed(**query):
        page = admin.get(f"{course.x}/submissions", params=query).json()
        return [each["id"] for each in page["items"]], page["next"]

    first, cursor = listed(limit=2)
    assert (first, listed(limit=2, cursor=cursor)) == (sent[:2], (sent[2:], None))
    assert listed(student="ada") == ([sent[0], sent[2]], None)
    assert listed(student="ada", verdict="correct") == ([sent[2]], None)
    for cursor in ("", "é", "abc", "Png", "Pjk5OTk5OTk5OTk5OTk5OTk5OTk5OTk5"):
        problem(admin.get(f"{course.x}/submissions", params={"cursor": cursor}), 422, "bad_value")


def test_a_stored_result_is_shown_in_the_language_asked_for(admin, course):
    path = f"/v1/submissions/{course.graded(WRONG)['id']}"

    def message(**request):
        return admin.get(path, **request).json()["result"]["findings"][0]["message"]

    english, french = message(), message(params={"locale": "fr"})
    assert english != french
    assert message(headers={"Accept-Language": "fr-CH"}) == french
    assert message(headers={"Accept-Language": "fr"}, params={"locale": "en"}) == english
    course.put(locale="fr")
    assert message(headers={"Accept-Language": "de"}) == french


@pytest.mark.parametrize(
    ("header", "locale"),
    [("", None), ("*", None), ("de, FR;q=0.8, en;q=0.7", "fr"), ("fr;q=0.2,en-GB", "en"), ("fr;q=0", None)],
)
def test_accept_language(header, locale):
    assert preferred_locale(header) == locale
