"""The gradebook, statistics and metrics."""

import csv
import io

from tests.service.harness import RIGHT, SUFFIX, UNREADABLE, WRONG


def test_best_and_last_pass_over_unreadable_answers(course):
    course.put(points=4)
    _, wrong, _ = (course.graded(answer)["result"]["score"] for answer in (RIGHT, WRONG, UNREADABLE))
    assert course.grade() == {
        "score": 1,
        "points": 4,
        "attempts": 2,
        "pending": 0,
        "late": 0,
        "overridden": False,
    }
    course.put(points=4, grade_policy="last")
    assert course.grade() == {
        "score": wrong,
        "points": round(4 * wrong, 6),
        "attempts": 2,
        "pending": 0,
        "late": 0,
        "overridden": False,
    }


def test_a_late_submission_is_graded_but_counts_only_once_the_due_date_moves(course):
    course.put(due="2020-01-01T00:00:00+02:00")
    submission = course.graded(RIGHT)
    assert (submission["late"], submission["result"]["verdict"]) == (True, "correct")
    assert course.grade() == {
        "score": None,
        "points": None,
        "attempts": 1,
        "pending": 0,
        "late": 1,
        "overridden": False,
    }
    course.put(due="2999-01-01T00:00:00Z")
    assert (course.settled(submission)["late"], course.grade()["score"]) == (False, 1)


def test_the_due_date_goes_by_submission_not_by_grading(course, gate):
    submission = course.send(gate.answer()).json()
    course.put(due=submission["submitted_at"])
    assert course.grade()["pending"] == 1
    gate.open()
    assert (course.settled(submission)["late"], course.grade()["score"]) == (False, 1)
    assert course.graded(RIGHT)["late"]


def test_the_csv_keeps_names_as_text(admin, course):
    course.put(points=2)
    admin.put(f"{course.path}/exercises/y", json=SUFFIX).raise_for_status()
    for name in ("=1+1", "+1", "-1", "@a", " =1", 'Zoé "Z", Jr'):
        course.graded(RIGHT, name)
    response = admin.get(f"{course.path}/gradebook", headers={"Accept": "text/csv"})
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    header, *rows = csv.reader(io.StringIO(response.text))
    assert header == ["student", "x", "y", "total"]
    names = ["'=1+1", "'+1", "'-1", "'@a", "' =1", 'Zoé "Z", Jr']
    assert sorted(rows) == sorted([name, "2.0", "", "2.0"] for name in names)


def test_the_gradebook_is_paged_by_student(admin, course):
    for name in ("cy", "ada", "bob"):
        course.graded(RIGHT, name)
    first = admin.get(f"{course.path}/gradebook", params={"limit": 2}).json()
    second = admin.get(f"{course.path}/gradebook", params={"limit": 2, "cursor": first["next"]}).json()
    assert [row["student"] for row in first["items"] + second["items"]] == ["ada", "bob", "cy"]
    assert second["next"] is None


def test_stats_count_submissions_and_students(admin, course):
    assert admin.get(f"{course.x}/stats").json()["mean_score"] is None
    course.put(scoring="all_or_nothing")
    for answer, student in [(WRONG, "ada"), (RIGHT, "ada"), (WRONG, "bob"), (UNREADABLE, "cy")]:
        course.graded(answer, student)
    assert admin.get(f"{course.x}/stats").json() == {
        "submissions": 4,
        "statuses": {"queued": 0, "running": 0, "graded": 4, "failed": 0},
        "verdicts": {"correct": 1, "incorrect": 2, "invalid": 1},
        "students": 3,
        "solved": 1,
        "mean_score": 0.5,
        "histogram": [1, 0, 0, 0, 0, 0, 0, 0, 0, 1],
    }


def test_metrics_show_the_queue_and_no_ids(admin, course, gate):
    course.send(gate.answer())
    gate.reached()
    text = admin.get("/metrics").text
    lines = dict(line.rsplit(" ", 1) for line in text.splitlines())
    assert float(lines['grader_pending_submissions{queue="new",status="running"}']) >= 1
    assert float(lines["grader_queue_age_seconds"]) > 0
    assert float(lines['grader_request_seconds_count{route="submit",status="202"}']) >= 1
    assert course.id not in text
