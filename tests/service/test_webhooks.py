import socket
import threading
from contextlib import closing, suppress
from datetime import datetime

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

import grader
from grader.store import intake
from grader.store.access import ADMIN
from grader.store.answers import StoredAnswer
from grader.store.courses import Course, put_course
from grader.store.exercises import put_exercise
from grader.store.tables import now
from grader.store.versions import Version
from grader.store.webhooks import add_webhook
from tests.lti.platforms.server import Reply, Server
from tests.service.harness import RIGHT, SUFFIX, WRONG, grade_now, problem
from tests.service.servers import eventually
from worker.outgoing import calls
from worker.outgoing.calls import Caller, CallFailed, ForbiddenAddress, is_public
from worker.outgoing.courier import Courier


class Endpoint:
    """Gives these replies in turn, and then 204."""

    def __init__(self, *replies):
        self.replies, self.requests = list(replies), []
        self.server = Server(self._answer)
        self.url = f"http://127.0.0.1:{self.server.server_port}/hook?token=1"

    def _answer(self, request):
        self.requests.append(request)
        return self.replies.pop(0) if self.replies else Reply("", 204)

    def close(self):
        self.server.close()


def listen(course, endpoint):
    return course.admin.post(f"{course.path}/webhooks", json={"url": endpoint.url}).raise_for_status().json()


def logged(course, state):
    def found():
        rows = course.admin.get(f"{course.path}/deliveries", params={"state": state}).json()["items"]
        return next((row for row in rows if row["detail"]), None)

    return eventually(found, f"a delivery that is {state}")


def test_a_result_is_signed_retried_logged_and_replayed(course):
    with closing(Endpoint(Reply("", 302))) as endpoint:
        secret = listen(course, endpoint)["secret"]
        submission = course.graded(WRONG)
        waiting = logged(course, "pending")
        pause = datetime.fromisoformat(waiting["next_try_at"]) - datetime.fromisoformat(waiting["tried_at"])
        assert (waiting["detail"][:3], 4 < pause.total_seconds() < 6) == ("302", True)
        delivered = logged(course, "delivered")
        assert course.admin.post(f"{course.path}/deliveries/{delivered['id']}/resend").status_code == 202
        eventually(lambda: len(endpoint.requests) == 3, "the replay")
    as_an_lms_sees_it = course.member("lms").get(f"/v1/submissions/{submission['id']}").json()
    for request in endpoint.requests:
        event = Webhook(secret).verify(request.body, dict(request.headers))
        assert (event["type"], event["data"]) == ("submission.graded", as_an_lms_sees_it)
        assert request.headers["webhook-id"] == delivered["id"]
        with pytest.raises(WebhookVerificationError):
            Webhook(secret).verify(request.body.replace(b"incorrect", b"correct"), dict(request.headers))


def test_a_rush_that_never_ends_still_lets_every_call_out(database):
    put_course(database, ADMIN, Course("c", "Compilers"))
    put_exercise(database, ADMIN, "c", "x", Version.of(grader.load_exercise(SUFFIX)))
    courier = Courier(database, Caller(allow_private=True), lambda *_: {"graded_at": None}, lambda: True)
    with closing(Endpoint()) as endpoint:
        add_webhook(database, ADMIN, "c", endpoint.url)
        for _ in range(3):
            intake.submit(database, ADMIN, "c", "x", intake.Entry("ada", StoredAnswer.of(RIGHT), now()))
            grade_now(database)
        courier.start()
        try:
            eventually(lambda: len(endpoint.requests) == 3, "the calls")
        finally:
            courier.stop()


def test_gone_disables_the_endpoint(course):
    with closing(Endpoint(Reply("", 410))) as endpoint:
        listen(course, endpoint)
        course.graded(RIGHT)
        logged(course, "refused")
        course.graded(RIGHT)
    (webhook,) = course.admin.get(f"{course.path}/webhooks").json()["items"]
    assert webhook["disabled_at"]
    assert "secret" not in webhook
    assert len(course.admin.get(f"{course.path}/deliveries").json()["items"]) == 1


@pytest.mark.parametrize(
    ("header", "least"), [("120", 119), ("Fri, 01 Jan 2100 00:00:00 GMT", 86_000), ("soon", 0)]
)
def test_retry_after_is_read_as_seconds_or_a_date(header, least):
    wait = calls.Response(503, "", {"retry-after": header}, b"").retry_after
    assert wait > least if least else wait == 0


def test_internal_addresses_are_refused_by_default(site):
    site.values["allow_private_hosts"] = None
    with closing(Endpoint()) as endpoint, site.serve().client() as admin:
        admin.put("/v1/courses/c", json={"title": "C"})
        for url in (endpoint.url, endpoint.url.replace("127.0.0.1", "localhost")):
            problem(admin.post("/v1/courses/c/webhooks", json={"url": url}), 422, "bad_value")
        with pytest.raises(ForbiddenAddress):
            Caller(allow_private=False).call("GET", endpoint.url.replace("127.0.0.1", "2130706433"), {})
        assert endpoint.requests == []


@pytest.mark.parametrize(
    "address",
    [
        "127.0.0.1",
        "10.0.0.1",
        "172.16.0.1",
        "192.168.0.1",
        "169.254.0.1",
        "100.64.0.1",
        "0.0.0.0",
        "224.0.0.1",
        "::1",
        "::",
        "fe80::1",
        "fc00::1",
        "ff02::1",
        "::ffff:10.0.0.1",
        "64:ff9b::a00:1",
        "2002:a00:1::",
        "::a00:1",
        "fec0::1",
    ],
)
def test_what_is_not_public(address):
    assert not is_public(address)


@pytest.mark.parametrize("address", ["11.0.0.1", "2a00::1", "::ffff:11.0.0.1"])
def test_what_is_public(address):
    assert is_public(address)


def test_a_name_is_checked_and_the_checked_address_is_the_one_called(monkeypatch):
    with closing(Endpoint()) as endpoint:
        look_up = socket.getaddrinfo
        answers = ["127.0.0.1", "127.0.0.1"]  # a third look-up would fail

        def resolve(host, *arguments, flags=0, **options):
            name = answers.pop() if host == "hooks.test" and not flags else host
            return look_up(name, *arguments, **options, flags=socket.AI_NUMERICHOST)

        monkeypatch.setattr(socket, "getaddrinfo", resolve)
        url = endpoint.url.replace("127.0.0.1", "hooks.test")
        with pytest.raises(ForbiddenAddress):
            Caller(allow_private=False).call("GET", url, {})
        assert Caller(allow_private=True).call("GET", url, {}).status == 204
        assert [request.headers["Host"].split(":")[0] for request in endpoint.requests] == ["hooks.test"]


def test_a_peer_that_drips_its_response_is_cut_off(monkeypatch):
    monkeypatch.setattr(calls, "DEADLINE_SECONDS", 0.5)
    done = threading.Event()

    def drip(listener):
        with listener.accept()[0] as connection, suppress(OSError):
            connection.sendall(b"HTTP/1.1 200 OK\r\nSlow: ")
            for _ in range(400):
                connection.sendall(b"x")
                done.wait(0.05)
            connection.sendall(b"\r\nContent-Length: 0\r\n\r\n")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=drip, args=(listener,), daemon=True).start()
        with pytest.raises(CallFailed, match="no full response"):
            Caller(allow_private=True).call("GET", f"http://127.0.0.1:{listener.getsockname()[1]}/", {})
        done.set()
