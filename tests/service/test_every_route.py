"""Every route of the REST API, with every role. The pages' walk is in tests/pages/test_permissions.py."""

from contextlib import closing
from types import SimpleNamespace

import pytest
from fastapi.routing import iter_route_contexts

from api.app import create_app
from api.metrics import Metrics
from tests.service.harness import RIGHT, SUFFIX, WRONG, Course, connect, problem
from tests.service.test_webhooks import Endpoint, listen

OPEN = {"health", "readiness"}
# These come before any key or session. What they trust instead is tested in tests/lti.
LTI = {"login", "login_framed", "launch", "choose_course", "pick", "key_set", "register"}
ROLES = ["student", "lms", "instructor", "admin"]
# The least role of every operation. A route that is missing here fails the walk below.
LEAST_ROLE = {
    "student": "list_courses get_course get_exercise list_exercises check_answer submit get_submission"
    " get_answer list_results list_submissions get_history list_history new_practice_variant",
    "lms": "get_stats get_gradebook list_students put_student list_deliveries resend_deliveries"
    " resend_delivery add_webhook list_webhooks disable_webhook",
    "instructor": "put_course make_key list_keys revoke_key put_exercise preview_exercise get_solution"
    " import_roster remove_student issue_links revoke_link get_insights list_groups set_mark list_marks"
    " remove_mark set_override remove_override list_overrides set_extension remove_extension list_extensions"
    " regrade list_regrades get_regrade list_changes list_audit export_student erase_student",
    "admin": "metrics register_platform list_platforms unregister_platform invite_platform"
    " rotate_signing_key",
}
LEAST = {name: role for role, names in LEAST_ROLE.items() for name in names.split()}
MAKERS = {
    "revoke_key": "make_key",
    "remove_mark": "set_mark",
    "remove_override": "set_override",
    "remove_extension": "set_extension",
    "disable_webhook": "add_webhook",
    "unregister_platform": "register_platform",
}


class Scene:
    """A course with one of everything that a path can name."""

    def __init__(self, course, endpoint):
        self.course, self.endpoint = course, endpoint
        listen(course, endpoint)
        submission = course.graded(WRONG)
        self.ids = {"course": course.id, "exercise": "x", "student": "spare", "submission": submission["id"]}
        self.ids |= {"by": "fingerprint", "label": submission["result"]["fingerprint"]}
        self.ids["regrade"] = course.regraded()["id"]
        self.ids["delivery"] = course.admin.get(f"{course.path}/deliveries").json()["items"][0]["id"]
        self.operations = {
            operation["operationId"]: (method, path, operation["responses"])
            for path, methods in course.admin.get("/openapi.json").json()["paths"].items()
            for method, operation in methods.items()
        }
        self.make("put_student")
        generated = {"kind": "determinize", "generate": {}}
        course.admin.put(f"{course.path}/exercises/varied", json=generated).raise_for_status()

    def request(self, name):
        """What it is to delete is made afresh."""
        if name in MAKERS:
            self.ids[name.rpartition("_")[2]] = self.make(MAKERS[name]).get("id")
        method, path, _ = self.operations[name]
        if name != "put_student" and ("{student}" in path or name == "issue_links"):
            self.make("put_student")
        request = {"method": method, "url": path.format_map(self.ids), "json": self.body(name)}
        if name == "import_roster":
            request["content"] = "id,name\nbob,Bob"
        if name == "new_practice_variant":
            request["url"] = path.format_map(self.ids | {"exercise": "varied"}) + "?student=ada"
        return request | ({"params": {"student": "ada"}} if name.endswith("history") else {})

    def make(self, name):
        return self.course.admin.request(**self.request(name)).raise_for_status().json()

    def body(self, name):
        urls = dict.fromkeys(("auth_url", "token_url", "jwks_url"), self.endpoint.url)
        return {
            "put_course": {"title": "Renamed"},
            "make_key": {"role": "lms"},
            "put_student": {},
            "issue_links": {"students": ["spare"]},
            "put_exercise": SUFFIX,
            "preview_exercise": {"exercise": SUFFIX},
            "check_answer": {"answer": RIGHT},
            "submit": {"student": "ada", "answer": RIGHT},
            "set_mark": {"comment": "Look at the last state."},
            "set_override": {"score": 1, "reason": "Handed in on paper."},
            "set_extension": {"extra_attempts": 1},
            "add_webhook": {"url": self.endpoint.url},
            "register_platform": {"issuer": self.course.id, "client_id": "1", **urls},
            "invite_platform": {},
        }.get(name)


@pytest.fixture
def scene(course):
    with closing(Endpoint()) as endpoint:
        yield Scene(course, endpoint)
        # The service outlives the endpoint, and must not go on calling its port.
        for webhook in course.admin.get(f"{course.path}/webhooks").json()["items"]:
            course.admin.delete(f"{course.path}/webhooks/{webhook['id']}")


def test_no_route_escapes_the_walk_by_hiding_from_the_document():
    routes = list(iter_route_contexts(create_app(SimpleNamespace(metrics=Metrics(None))).routes))
    assert {route.name for route in routes if route.path.startswith("/v1/")} == set(LEAST) - {"metrics"}
    assert {route.name.removeprefix("lti_") for route in routes if route.path.startswith("/lti/")} == LTI


def test_every_route_with_every_role(admin, course, scene):
    assert set(scene.operations) == OPEN | set(LEAST)
    clients = {role: course.member(role, "ada" if role == "student" else None) for role in ROLES[:3]}
    clients["admin"] = admin
    nobody, stranger = connect(admin.base_url, None), Course(admin).member("instructor")
    for name, (_, path, documented) in scene.operations.items():
        request = scene.request(name)
        if name in OPEN:
            assert nobody.request(**request).status_code == 200
            continue
        problem(nobody.request(**request), 401, "unauthorized")
        if name != "list_courses":
            assert stranger.request(**request).status_code == (404 if "{submission}" in path else 403), name
        for role, client in clients.items():
            allowed = ROLES.index(role) >= ROLES.index(LEAST[name])
            status = client.request(**scene.request(name) if allowed else request).status_code
            assert status < 300 if allowed else status == 403, (name, role, status)
            assert str(status) in documented, (name, status)
