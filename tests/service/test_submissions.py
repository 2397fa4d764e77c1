"""Attempts, idempotency, waiting, regrading, and answers that crash or stall the grader."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import grader
from tests.service.harness import RIGHT, ROOT, UNREADABLE, WRONG, problem


def at_once(count, action):
    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(action, range(count)))


def test_a_wrong_dfa_comes_back_with_its_counterexample(course):
    response = course.send(WRONG)
    assert (response.status_code, response.json()["result"]) == (202, None)
    assert response.headers["Location"] == f"/v1/submissions/{response.json()['id']}"
    submission = course.settled(response.json())
    assert (submission["status"], submission["result"]["verdict"]) == ("graded", "incorrect")
    assert {each["code"]: each.get("word") for each in submission["result"]["findings"]}["extra_word"] == [
        *"abbb"
    ]


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.yaml")), ids=lambda path: path.stem)
def test_the_service_agrees_with_the_library_on_every_example(admin, course, path):
    admin.put(course.x, content=path.read_bytes()).raise_for_status()
    exercise = grader.load_exercise(path)
    model = grader.solve(exercise)
    assert course.graded(model)["result"]["verdict"] == "correct"
    cut_short = model.strip()[: len(model) // 2]
    assert course.graded(cut_short, "bob")["result"] == grader.grade(exercise, cut_short).model_dump(
        mode="json"
    )


def test_attempts_hold_under_concurrent_requests(course):
    course.put(max_attempts=3)
    responses = at_once(16, lambda _: course.send(WRONG))
    assert sorted(each.status_code for each in responses) == [202] * 3 + [409] * 13
    problem(course.send(RIGHT), 409, "no_attempts_left")
    assert course.send(RIGHT, "bob").status_code == 202


def test_a_pending_answer_reserves_an_attempt_and_an_unreadable_one_returns_it(course, gate):
    course.put(max_attempts=1)
    held = course.send(gate.answer(UNREADABLE)).json()
    problem(course.send(RIGHT), 409, "no_attempts_left")
    gate.open()
    assert course.settled(held)["result"]["verdict"] == "invalid"
    course.graded(RIGHT)
    problem(course.send(RIGHT), 409, "no_attempts_left")


@pytest.mark.parametrize("limit", [{}, {"max_attempts": 1}], ids=["unlimited", "last attempt"])
def test_concurrent_requests_with_one_idempotency_key_make_one_submission(admin, course, limit):
    course.put(**limit)
    responses = at_once(12, lambda _: course.send(WRONG, headers={"Idempotency-Key": "k"}))
    [stored] = admin.get(f"{course.x}/submissions").json()["items"]
    assert {(each.status_code, each.json()["id"]) for each in responses} == {(202, stored["id"])}


def test_an_idempotency_key_belongs_to_one_caller_and_one_body(course):
    key = {"Idempotency-Key": "k"}
    ada, bob = course.member("student", "ada"), course.member("student", "bob")
    assert course.send(WRONG, "ada", ada, key).json()["student"] == "ada"
    assert course.send(WRONG, "bob", bob, key).json()["student"] == "bob"
    problem(course.send(RIGHT, "ada", ada, key), 422, "idempotency_key_reused")
    assert course.send(WRONG, "ada", headers=key).status_code == 202
    problem(course.send(WRONG, "bob", headers=key), 422, "idempotency_key_reused")


def test_a_wait_that_runs_out_returns_the_pending_submission(course, gate):
    response = course.send(gate.answer(), headers={"Prefer": "respond-async, wait=1"})
    assert (response.status_code, response.json()["result"]) == (202, None)
    gate.open()
    assert course.settled(response.json())["status"] == "graded"


def test_a_regrade_keeps_earlier_results(admin, course):
    submission = course.graded(RIGHT)
    course.put(reference={"regex": "a*"})
    assert admin.post(f"{course.x}/regrade").json().items() >= {"version": 2, "queued": 1}.items()
    assert course.settled(submission)["version"] == 2
    history = [(each["version"], each["result"]["verdict"]) for each in course.results(submission)]
    assert history == [(1, "correct"), (2, "incorrect")]
    assert course.grade()["score"] < 1


@pytest.mark.parametrize("poison", ["!die", "!raise", "!hog"])
def test_a_poison_answer_fails_alone_and_uses_no_attempt(course, poison):
    course.put(max_attempts=1)
    poisoned = course.send(poison).json()
    innocents = [course.send(RIGHT, f"student-{number}").json() for number in range(6)]
    failed = course.settled(poisoned)
    assert (failed["status"], failed["result"]) == ("failed", None)
    assert [course.settled(each)["result"]["verdict"] for each in innocents] == ["correct"] * 6
    assert course.graded(RIGHT)["result"]["verdict"] == "correct"


def test_a_submission_outlives_the_process_that_was_grading_it(course, gate):
    submission = course.send(gate.answer()).json()
    gate.reached().kill()
    gate.open()
    assert course.settled(submission)["result"]["verdict"] == "correct"
    assert len(course.results(submission)) == 1


def test_one_students_heavy_checks_stall_nobody_else(admin, course, gate):
    ada, bob = course.member("student", "ada"), course.member("student", "bob")

    def check(client, answer):
        return client.post(f"{course.x}/check", json={"answer": answer})

    with ThreadPoolExecutor(5) as threads:
        heavy = [threads.submit(check, ada, gate.answer()) for _ in range(5)]
        gate.reached()
        assert check(bob, RIGHT).json()["verdict"] == "correct"
        assert course.graded(RIGHT)["result"]["verdict"] == "correct"
        assert len(gate.holders()) == 1
        gate.open()
        assert [each.result().json()["verdict"] for each in heavy] == ["correct"] * 5
    problem(check(ada, "!die"), 500, "grading_failed")
    assert check(ada, RIGHT).json()["verdict"] == "correct"
