"""The test platforms accept right messages and refuse wrong ones."""

import httpx
import pytest

from tests.lti.platforms import AGS, DL, DROP, LTI, Canvas, Moodle, OpenEdx, new_key
from tests.lti.platforms.browser import fetch
from tests.lti.platforms.canvas import SUBMISSION
from tests.lti.platforms.protocol import SCORE_SCOPE, TOOL_CONFIGURATION, changed
from tests.lti.platforms.toy_tool import ToyTool

both = pytest.mark.parametrize("platform", [Moodle, Canvas], indirect=True)


@pytest.fixture(scope="module")
def tool():
    tool = ToyTool()
    yield tool
    tool.server.close()


@pytest.fixture
def client():
    with httpx.Client(trust_env=False) as client:
        yield client


@pytest.fixture
def platform(request, tool):
    with request.param(tool.url) as platform:
        tool.registration, tool.auth_changes = platform.registration, {}
        yield platform


@pytest.mark.parametrize(
    ("platform", "stale", "bad_token"),
    [(Moodle, 409, 401), (Canvas, 400, 401), (OpenEdx, 400, 403)],
    indirect=["platform"],
)
def test_from_deep_link_to_grade(platform, tool, client, stale, bad_token):
    request = platform.deep_link(client).json()
    assert platform.return_deep_link(tool.pick(request)).status_code == 200
    assert [item["title"] for item in platform.content_items] == ["Even"]
    launch = platform.launch(client, user="9").json()
    assert launch[LTI + "custom"]["exercise"] == "even"
    assert tool.score(launch, 5).is_success
    assert tool.score(launch, 4, scoreGiven=1).status_code == stale
    assert tool.score(launch, 6, {"Authorization": "Bearer wrong"}).status_code == bad_token
    assert [(score["userId"], score["scoreGiven"]) for score in platform.scores] == [("9", 5)]
    assert platform.grades == {(1, "9"): 0.5}


@both
def test_each_login_parameter_is_checked(platform, tool, client):
    fixed = ("scope", "response_type", "response_mode", "prompt", "client_id", "redirect_uri")
    for name in (*fixed, "login_hint", "lti_message_hint", "state", "nonce"):
        tool.auth_changes = {name: DROP if name in ("state", "nonce") else "wrong"}
        with pytest.raises(AssertionError, match=f"400 {name} "):
            platform.launch(client)


@both
def test_a_launch_can_be_spoiled_and_keys_rotated(platform, client):
    claims = platform.launch(client, method="GET", version="1.1", sub=DROP).json()
    assert claims[LTI + "version"] == "1.1"
    assert "sub" not in claims
    for header in ({"alg": "none"}, {"alg": "HS256"}, {"kid": "other"}):
        assert platform.launch(client, header=header).status_code == 401
    assert platform.launch(client, key=new_key()).status_code == 401
    old = platform.authorize(client)
    platform.rotate_key(keep_old=False)
    assert (old.submit(client).status_code, platform.launch(client).status_code) == (401, 200)


@both
def test_wrong_deep_links_and_assertions_are_refused(platform, tool, client):
    request = platform.deep_link(client).json()
    common = [{"key": new_key()}, {"iss": "x"}, {"aud": "x"}, {"exp": 1}, {"iat": DROP}]
    names = ("nonce", "version", "message_type", "deployment_id", DL + "data", DL + "content_items")
    for changes in [*common, *({name: DROP} for name in names), {"item": {"custom": {"a": "b\nc"}}}]:
        assert platform.return_deep_link(tool.pick(request, **changes)).status_code == 400, changes
    assert platform.content_items == []
    assert tool.token(jti="once").is_success
    for changes in [*common, {"jti": "once"}, {"sub": "x"}, {"aud": [platform.registration.token_url]}]:
        assert tool.token(**changes).status_code == 400, changes


@both
def test_wrong_scores_are_refused_and_switches_work(platform, tool, client):
    launch = platform.launch(client).json()
    assert tool.score(launch, headers={"Content-Type": "application/json"}).status_code == 400
    assert tool.score(launch, headers={"User-Agent": ""}).status_code == 403
    assert tool.score(launch, timestamp="2024-01-01T00:00:00").status_code == 400
    assert tool.score(launch, userId="stranger").status_code == {Moodle: 400, Canvas: 422}[type(platform)]
    old = {"Authorization": "Bearer " + tool.token().json()["access_token"]}
    platform.expire_tokens()
    assert tool.score(launch, headers=old).status_code == 401
    platform.down = True
    with pytest.raises(httpx.TransportError):
        tool.token()
    platform.down, platform.throttle = False, 1
    assert tool.score(launch).status_code in (403, 429)
    assert platform.scores == []
    assert tool.score(launch).is_success
    assert tool.score(launch, 1, scoreGiven=DROP).is_success
    assert platform.grades == {(0, "7"): None}
    platform.delay = 60
    with pytest.raises(httpx.ReadTimeout):
        client.get(platform.registration.jwks_url, timeout=httpx.Timeout(5, read=0.05))


@pytest.mark.parametrize("platform", [Moodle], indirect=True)
def test_moodle(platform, tool, client):
    login = platform.login_form()
    assert [login.submit(client).status_code for _ in range(2)] == [200, 400]
    launch = platform.launch(client).json()
    assert tool.score(launch, query=False).status_code == 403
    assert tool.score(launch, 0.1).is_success
    refused = tool.score(launch, 0.9)
    assert (refused.status_code, refused.text) == (409, "[]")
    assert "earlier timestamp" in refused.reason_phrase
    platform.return_deep_link(tool.pick(platform.deep_link(client).json(), {"lineItem": DROP}))
    assert "lineitem" not in platform.launch(client).json()[AGS + "endpoint"]


@pytest.mark.parametrize("platform", [Canvas], indirect=True)
def test_canvas_counts_a_repeated_post_as_an_attempt(platform, tool, client):
    launch = platform.launch(client).json()
    for changes in ({}, {}, {SUBMISSION: {"new_submission": False}}):
        assert tool.score(launch, **changes).is_success
    assert platform.attempts == {(0, "7"): 2}


@both
def test_dynamic_registration(platform, tool):
    query = httpx.URL(platform.registration_url(tool.url + "/lti/register?invitation=1")).params
    assert query["invitation"] == "1"
    headers = {"Authorization": "Bearer " + query["registration_token"]}
    url = fetch("GET", query["openid_configuration"], headers=headers).json()["registration_endpoint"]
    body = {
        "application_type": "web",
        "response_types": ["id_token"],
        "grant_types": ["implicit", "client_credentials"],
        "initiate_login_uri": tool.url + "/lti/login",
        "redirect_uris": [tool.url + "/lti/launch"],
        "client_name": "Toy",
        "jwks_uri": tool.url + "/lti/jwks",
        "token_endpoint_auth_method": "private_key_jwt",
        "scope": SCORE_SCOPE,
        TOOL_CONFIGURATION: {
            "domain": "127.0.0.1",
            "target_link_uri": tool.url + "/lti/launch",
            "claims": ["sub"],
            "messages": [{"type": "LtiDeepLinkingRequest", "placements": ["assignment_selection"]}],
        },
    }
    for name in body:
        assert fetch("POST", url, headers=headers, json=changed(body, {name: DROP})).status_code == 400, name
    assert fetch("POST", url, headers=headers, json=body).json()["client_id"] == tool.registration.client_id
    assert fetch("POST", url, headers=headers, json=body).status_code == 401
