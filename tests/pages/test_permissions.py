"""Every page's route, with every role."""

from types import SimpleNamespace

from fastapi.routing import iter_route_contexts

from api.app import create_app
from api.metrics import Metrics
from tests.pages.visitors import HTML, key_of, signed_in
from tests.service.harness import ADMIN_KEY, WRONG, Course, connect

ROLES = ["student", "lms", "instructor", "admin"]
OPEN = {"home", "sign_in", "enter", "api_reference", "static", "openapi"}
BY_ATTEMPT = {"show_attempt", "earlier_answer"}
# The least role of every route. One that is missing here fails the walk below.
LEAST_ROLE = {
    "student": "course_page exercise_page transcribe check_answer submit_answer show_attempt earlier_answer"
    " practise",
    "instructor": "course_overview gradebook_page export_gradebook record_page new_exercise create_exercise"
    " edit_exercise save_exercise download_exercise upload_exercise preview_exercise try_answer"
    " exercise_dashboard submissions_page submission_page download_answer regrade_page begin_regrade"
    " mistakes_page mark_group student_page standing_page give_override give_extension roster_page"
    " import_students add_student renew_link revoke_student_link remove_student add_instructor"
    " revoke_instructor deliveries_page resend_from_page",
    "admin": "make_course",
}


def page_routes():
    """All but the REST API's, which has its own walk, and LTI's, which come before any session."""
    routes = iter_route_contexts(create_app(SimpleNamespace(metrics=Metrics(None))).routes)
    rest = ("/v1/", "/lti/", "/healthz", "/readyz", "/metrics")
    return [route for route in routes if route.name not in OPEN and not route.path.startswith(rest)]


def test_every_route_with_every_role(admin, course):
    least = {name: role for role, names in LEAST_ROLE.items() for name in names.split()}
    routes = page_routes()
    assert {route.name for route in routes} == {"sign_out", *least}

    keys = {role: key_of(course, role, "ada" if role == "student" else None)["key"] for role in ROLES[:3]}
    clients = {role: signed_in(admin, key) for role, key in (keys | {"admin": ADMIN_KEY}).items()}
    stranger, nobody = (
        signed_in(admin, key_of(Course(admin), "instructor")["key"]),
        connect(admin.base_url, None),
    )
    submission = course.graded(WRONG)["id"]
    course.graded(WRONG, "bob")
    ids = {"course": course.id, "exercise": "x", "slug": "x", "submission": submission}
    form = {"kind": "dfa", "student": "bob", "key": key_of(course, "instructor")["id"]}

    for route in (route for route in routes if route.name != "sign_out"):
        (method,) = route.methods
        request = {
            "method": method,
            "url": route.path.format(**ids),
            "params": {"student": "ada", "id": submission},
        }
        if method == "POST":
            request |= {"json": {"answer": WRONG}} if "/learn/" in route.path else {"data": form}

        def status(client, csrf=None, request=request):
            headers = HTML | {"X-CSRF-Token": csrf or client.csrf, "Idempotency-Key": "once"}
            return client.request(**request, headers=headers).status_code

        assert status(nobody, "none") == 401, route.name
        # Someone else's attempt looks like none at all.
        assert status(stranger) == (404 if route.name in BY_ATTEMPT else 403), route.name
        for role, client in clients.items():
            if ROLES.index(role) < ROLES.index(least[route.name]):
                assert status(client) == 403, (route.name, role)
            else:
                # Most forms are sent unfilled, and are sent back.
                assert status(client) in ((200,) if method == "GET" else (200, 303, 422)), (route.name, role)
        if method == "POST":
            assert status(clients["admin"], csrf=stranger.csrf) == 403, route.name


def test_a_submission_is_found_in_its_own_course_only(admin, course):
    other, submission = Course(admin), course.graded(WRONG)["id"]
    for client in (signed_in(admin, key_of(other, "instructor")["key"]), signed_in(admin, ADMIN_KEY)):
        for suffix in ("", "/answer"):
            assert client.get(f"/courses/{other.id}/submissions/{submission}{suffix}").status_code == 404
