from datetime import datetime

import pytest

from tests.lti.platforms import Canvas, OpenEdx
from tests.service.harness import RIGHT, UNREADABLE, WRONG
from tests.service.servers import eventually


@pytest.fixture
def student(tool, platform, client):
    tool.pick(platform, client)
    return tool.enrolled(platform, client)


def reaches(platform, grade, user="7"):
    eventually(lambda: platform.grades.get((1, user), "none") == grade, f"the grade {grade}")


def test_from_deep_link_to_a_stored_score_on_open_edx(tool, client):
    with OpenEdx(tool.url) as platform:
        tool.register(platform)
        tool.pick(platform, client)
        assert len(platform.content_items) == 1
        page = platform.launch(client)
        assert (page.status_code, page.url.path) == (200, f"/courses/{tool.course.id}/learn/x")
        (row,) = tool.gradebook()
        for answer, grade in ((WRONG, 0.75), (RIGHT, 1)):
            tool.course.graded(answer, row["student"])
            reaches(platform, grade)


def test_scores_follow_the_policy_overrides_and_regrades(tool, platform, student):
    course = tool.course
    course.graded(UNREADABLE, student)
    first = course.graded(WRONG, student)
    reaches(platform, 0.75)
    sent = platform.scores[0]
    assert (sent["scoreGiven"], sent["scoreMaximum"]) == (15, 20)
    when = datetime.fromisoformat(sent["submission"]["submittedAt"])
    assert abs(when - datetime.fromisoformat(first["submitted_at"])).total_seconds() < 0.001
    course.graded(RIGHT, student)
    course.graded(WRONG, student)
    reaches(platform, 1)
    course.put(points=20, grade_policy="last")
    reaches(platform, 0.75)
    override = f"{course.x}/overrides/{student}"
    tool.admin.put(override, json={"score": 0.5, "reason": "Oral check"}).raise_for_status()
    reaches(platform, 0.5)
    course.put(points=20, grade_policy="last", reference={"regex": "(a|b)*abb+"})
    tool.admin.post(f"{course.x}/regrade").raise_for_status()
    course.settled(course.graded(WRONG, student))
    tool.admin.delete(override).raise_for_status()
    reaches(platform, 1)
    # No zero for the unreadable answer, nothing twice, and nothing that the platform had to turn away.
    assert [score["scoreGiven"] for score in platform.scores] == [15, 20, 15, 10, 20]
    assert platform.refusals == []
    assert not isinstance(platform, Canvas) or not platform.attempts


def test_a_platform_that_is_down_gets_only_the_newest_score_when_it_is_back(tool, platform, student):
    platform.down = True
    tool.course.graded(WRONG, student)
    assert tool.settled("pending")["next_try_at"]
    tool.course.graded(RIGHT, student)
    platform.down = False
    reaches(platform, 1)
    assert [score["scoreGiven"] for score in platform.scores] == [20]


def test_a_retry_keeps_its_timestamp_and_a_spent_token_is_renewed(tool, platform, student):
    platform.throttle = 1
    tool.course.graded(WRONG, student)
    assert "Rate Limit" in tool.settled("pending")["detail"]
    platform.expire_tokens()
    tool.resend()
    reaches(platform, 0.75)
    posts = [request.json() for request in platform.requests if request.path.endswith("/scores")]
    assert (len(posts), len({post["timestamp"] for post in posts})) == (3, 1)


def test_a_refusal_is_shown_with_its_reason_and_can_be_sent_again(tool, platform, student):
    platform.not_gradable.add("7")
    tool.course.graded(RIGHT, student)
    refused = tool.settled("refused")
    assert (refused["student"], "not gradable" in refused["detail"]) == (student, True)
    platform.not_gradable.clear()
    tool.resend(refused)
    reaches(platform, 1)


def test_a_newer_score_on_the_platform_supersedes_ours(tool, platform, student):
    platform.timestamps[1, "7"] = 4_000_000_000
    tool.course.graded(RIGHT, student)
    assert tool.settled("superseded")
    assert platform.scores == []


def test_a_grade_that_is_withdrawn_is_cleared(tool, moodle, client):
    tool.pick(moodle, client)
    tool.course.graded(RIGHT, tool.enrolled(moodle, client))
    reaches(moodle, 1)
    tool.course.put(points=20, due="2020-01-01")
    reaches(moodle, None)


def test_a_link_with_no_grade_column_is_reported_and_mended_by_a_later_launch(tool, moodle, client):
    tool.pick(moodle, client)
    column = moodle.content_items[0].pop("lineItem")
    tool.course.graded(RIGHT, tool.enrolled(moodle, client))
    assert "no grade column" in tool.settled("refused")["detail"]
    moodle.content_items[0]["lineItem"] = column
    moodle.launch(client)
    reaches(moodle, 1)


def test_a_platform_that_hangs_holds_up_neither_grading_nor_another_platform(tool, moodle, client):
    with Canvas(tool.url) as canvas:
        tool.register(canvas)
        for platform in (moodle, canvas):
            tool.pick(platform, client)
        waiting = [tool.enrolled(moodle, client, user=str(number)) for number in range(10, 15)]
        served = tool.enrolled(canvas, client)
        moodle.delay = 600
        for student in (*waiting, served):
            tool.course.graded(RIGHT, student)
        reaches(canvas, 1)
        assert moodle.scores == []
