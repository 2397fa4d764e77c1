"""Each check of a launch has a case here that only that check refuses."""

import re
import time

import pytest

from tests.lti.platforms import DROP, INSTRUCTOR, Canvas, Form, Moodle, new_key, read_form, send
from tests.lti.tool import PICKED
from tests.service.harness import GRADER, connect


def assert_refused(page, cause, claim=""):
    assert page.status_code >= 400
    assert page.headers["content-type"].startswith("text/html")
    assert re.search(f'data-cause="{cause}">[^<]*{claim}', page.text), page.text
    assert "session" not in str(page.url) + page.headers.get("set-cookie", "")


def test_a_student_lands_on_the_exercise_and_an_instructor_on_its_dashboard(tool, platform, client):
    page = platform.launch(client, name="Zoé <b>", **PICKED)
    assert (page.status_code, page.url.path) == (200, f"/courses/{tool.course.id}/learn/x")
    assert "frame-ancestors *" in page.headers["content-security-policy"]
    assert [row["name"] for row in tool.gradebook()] == ["Zoé <b>"]
    assert client.get(page.url.copy_with(path=f"/courses/{tool.course.id}")).status_code == 403
    page = platform.launch(client, user="2", roles=[INSTRUCTOR], **PICKED)
    assert (page.status_code, page.url.path) == (200, f"/courses/{tool.course.id}/exercises/x")


@pytest.mark.parametrize(
    ("changes", "cause", "claim"),
    [
        ({"key": new_key()}, "bad_signature", ""),
        ({"header": {"alg": "none"}}, "bad_signature", ""),
        ({"header": {"alg": "HS256"}}, "bad_signature", ""),
        ({"header": {"alg": "RS512"}}, "bad_signature", ""),
        ({"header": {"kid": "other"}}, "unknown_key", ""),
        ({"header": {"kid": DROP}}, "unknown_key", ""),
        ({"iss": "http://localhost"}, "bad_claim", "iss"),
        ({"aud": "another tool"}, "bad_claim", "aud"),
        ({"azp": "another tool"}, "bad_claim", "azp"),
        ({"exp": 1_000_000}, "out_of_time", ""),
        ({"exp": DROP}, "bad_claim", "exp"),
        ({"iat": 4_000_000_000}, "out_of_time", ""),
        ({"iat": "now"}, "bad_claim", "iat"),
        ({"nonce": "another login’s"}, "bad_claim", "nonce"),
        ({"version": "1.1"}, "bad_claim", "version"),
        ({"message_type": "LtiSubmissionReviewRequest"}, "bad_claim", "message_type"),
        ({"deployment_id": "4"}, "bad_claim", "deployment_id"),
        ({"resource_link": {"title": "No id"}}, "bad_claim", "resource_link.id"),
        ({"target_link_uri": "http://localhost/lti/launch"}, "bad_claim", "target_link_uri"),
        ({"https://purl.imsglobal.org/spec/lti/claim/roles": INSTRUCTOR}, "bad_claim", "roles"),
        ({"sub": DROP}, "bad_claim", "sub"),
        ({"context": {"title": "No id"}}, "bad_claim", "context.id"),
        ({"custom": {"exercise": "gone"}}, "no_exercise", "gone"),
        ({"deep_link": True}, "not_instructor", ""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_token_gets_a_readable_page_and_no_access(tool, moodle, client, changes, cause, claim):
    assert_refused(moodle.launch(client, **changes), cause, claim)
    assert tool.gradebook() == []


def test_several_audiences_need_the_authorised_party(moodle, client):
    ours = moodle.registration.client_id
    assert_refused(moodle.launch(client, aud=[ours, "another"]), "bad_claim", "azp")
    assert moodle.launch(client, aud=[ours, "another"], azp=ours).status_code == 200
    assert moodle.launch(client, aud=[ours]).status_code == 200


def test_a_state_is_ours_bound_to_its_browser_and_spent_once(tool, moodle, client):
    form = moodle.authorize(client)
    cookies = list(client.cookies.jar)
    assert_refused(Form(form.action, form.fields | {"state": "made up"}).submit(client), "unknown_state")
    with connect(tool.url, None) as victim:
        assert_refused(form.submit(victim), "no_cookie")
        # The binding is worth nothing when another site posts it.
        assert_refused(
            Form(form.action, form.fields | {"binding": cookies[0].value}).submit(victim), "no_cookie"
        )
    assert form.submit(client).status_code == 200
    for cookie in cookies:
        client.cookies.jar.set_cookie(cookie)
    assert_refused(form.submit(client), "unknown_state")


def test_a_login_names_a_registered_platform(moodle, client):
    for changes, cause in [
        ({"client_id": "other"}, "unknown_platform"),
        ({"login_hint": DROP}, "missing_parameter"),
    ]:
        assert_refused(moodle.login_form(login=changes).submit(client), cause)
    assert (
        moodle.launch(client, method="GET", login={"client_id": DROP, "lti_deployment_id": DROP}).status_code
        == 200
    )


def test_a_platform_s_error_is_shown_as_text(client):
    page = client.post("/lti/launch", data={"error": "<b>login_required"}, headers={"Accept-Language": "fr"})
    assert_refused(page, "platform_error", "a répondu : &lt;b&gt;login_required")


@pytest.mark.parametrize(
    "roles",
    [
        [],
        ["Learner"],
        ["unknown", 3],
        [INSTRUCTOR + "x"],
        [INSTRUCTOR.replace("#Instructor", "/Instructor#Grader")],
    ],
)
def test_only_the_instructor_s_own_role_grants_authoring(tool, platform, client, roles):
    page = platform.launch(client, user="u" * 255, roles=roles, name=DROP, context=DROP, extra={"unknown": 1})
    assert (page.status_code, page.url.path) == (200, f"/courses/{tool.course.id}/learn")


def test_an_unknown_key_is_looked_up_once_and_then_not_for_a_while(moodle, client):
    assert moodle.launch(client).status_code == 200
    moodle.rotate_key(keep_old=False)
    assert moodle.launch(client).status_code == 200
    started = time.monotonic()
    for _ in range(3):
        assert_refused(moodle.launch(client, header={"kid": "other"}), "unknown_key")
    fetches = sum(request.path == "/jwks" for request in moodle.requests)
    assert fetches <= 2 + (time.monotonic() - started) // 9


def test_hosted_sites_share_an_issuer_but_no_user(tool, client):
    with (
        Canvas(tool.url, issuer="https://canvas.test") as first,
        Canvas(tool.url, issuer="https://canvas.test") as second,
    ):
        for platform in (first, second):
            tool.register(platform)
        assert tool.enrolled(first, client) != tool.enrolled(second, client)


def test_a_platform_s_course_is_made_or_linked_by_its_first_instructor(tool, client):
    with Moodle(tool.url) as platform:
        tool.register(platform, course=None)
        assert_refused(platform.launch(client), "no_course")
        choice = platform.launch(client, user="2", roles=[INSTRUCTOR])
        made = Form(
            f"{tool.url}/lti/course", {"ticket": read_form(choice, "ticket").fields["ticket"]}
        ).submit(client)
        assert (made.status_code, "Automata" in made.text) == (200, True)
        assert platform.launch(client).url.path == made.url.path + "/learn"

        other = {"context": {"id": "5"}}
        form = read_form(platform.launch(client, user="2", roles=[INSTRUCTOR], **other), "key")
        for role, status in (("lms", 403), ("instructor", 200), ("instructor", 401)):
            form.fields["key"] = tool.course.member(role).headers["Authorization"].split()[1]
            assert form.submit(client).status_code == status
        assert platform.launch(client, **other).url.path == f"/courses/{tool.course.id}/learn"


@pytest.mark.parametrize("sort", [Moodle, Canvas])
def test_dynamic_registration_takes_an_invitation_once(tool, client, sort):
    invitation = tool.admin.post("/v1/lti/invitations", json={"course": tool.course.id}).json()["url"]
    with sort(tool.url) as platform:
        assert_refused(platform.register(client, f"{tool.url}/lti/register"), "no_invitation")
        assert platform.requests == []
        platform.down = 503
        assert_refused(platform.register(client, invitation), "registration_failed")
        platform.down = False
        assert "org.imsglobal.lti.close" in platform.register(client, invitation).text
        tool.pick(platform, client)
        assert platform.launch(client).url.path.endswith("/learn/x")
        assert_refused(platform.register(client, invitation), "no_invitation")
        another = tool.admin.post("/v1/lti/invitations").json()["url"]
        assert_refused(platform.register(client, another), "registration_failed", "registered already")


def test_registration_and_rotation_from_the_command_line(tool, client):
    def kids():
        return [key["kid"] for key in send(client, "GET", f"{tool.url}/lti/jwks").json()["keys"]]

    with Moodle(tool.url) as platform:
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in vars(platform.registration).items()]
        ran = tool.site.run(GRADER, "lti", "register", *flags, "--course", tool.course.id)
        assert ran.returncode == 0, ran.stderr
        before = kids()
        assert tool.site.run(GRADER, "lti", "rotate-key").returncode == 0
        assert kids()[1:] == before
        tool.pick(platform, client)
        assert platform.content_items[0]["lineItem"]["scoreMaximum"] == 20
    newest = tool.admin.post("/v1/lti/keys", params={"revoke": True}).json()["kid"]
    assert kids() == [newest]
    invited = tool.site.run(GRADER, "lti", "invite", GRADER_PUBLIC_URL=tool.url)
    assert_refused(client.get(invited.stdout.strip()), "paste_invitation")
