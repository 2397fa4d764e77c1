"""Sessions, cookies, headers, static files and error pages."""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from api.pages.filters import markdown, notation, percent
from api.pages.headers import is_https, own_origin
from api.pages.tickets import Ticket, read_ticket
from grader.settings import Settings
from tests.pages.visitors import HTML, key_of, send, signed_in
from tests.service.harness import ADMIN_KEY, WRONG, connect, problem


@pytest.fixture
def nobody(admin):
    return connect(admin.base_url, None)


def test_a_link_leaves_its_key_nowhere(server, course, page):
    key, asked = key_of(course, "student", "ada")["key"], []
    page.on("request", lambda request: asked.append(request.headers.get("referer", "")))
    page.goto(f"/enter/{key}")
    assert page.url.endswith(f"/courses/{course.id}/learn")
    assert page.evaluate("[document.cookie, document.referrer]") == ["", ""]
    assert key not in "".join([page.content(), *asked, str(page.context.cookies())])
    page.goto(f"/enter/{key[:-1]}")
    expect(page.get_by_text("incomplete or was revoked")).to_be_visible()
    assert key[:-1] not in page.url + page.content() + server.log.read_text()


def test_an_admin_signs_in_makes_a_course_and_signs_out(page, axe):
    page.goto("/")
    for key in ("wrong", ADMIN_KEY):
        page.get_by_label("Key or personal link").fill(key)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text("unknown or was revoked" if key == "wrong" else "New course")).to_be_visible()
        axe(page)
    page.get_by_label("Title").fill("Compilation")
    page.get_by_label("Identifier").fill("no blanks")
    page.get_by_role("button", name="Create the course").click()
    expect(page.get_by_label("Identifier")).to_have_accessible_description(re.compile("unaccented letters"))
    page.get_by_label("Identifier").fill("compilation")
    page.get_by_role("button", name="Create the course").click()
    page.get_by_role("link", name="Français").click()
    page.get_by_role("link", name="Notes").click()
    expect(page.get_by_text("pas encore d’étudiant")).to_be_visible()
    page.get_by_role("button", name="Se déconnecter").click()
    expect(page.get_by_role("heading", name="Se connecter")).to_be_visible()
    assert page.goto("/courses/compilation").status == 401
    assert page.goto("/nowhere").status == 404
    axe(page)


def test_cookie_flags(course, nobody):
    link = f"/enter/{key_of(course, 'instructor')['key']}"
    plain = nobody.get(link).headers["set-cookie"].split("; ")
    assert set(plain[1:]) == {"HttpOnly", "Path=/", "SameSite=lax"}
    secure = nobody.get(link, headers={"X-Forwarded-Proto": "https"}).headers["set-cookie"].split("; ")
    assert secure[0].startswith("__Host-")
    assert set(secure[1:]) == {*plain[1:], "Secure"}
    assert nobody.get("/", headers={"X-Forwarded-Proto": "https", "Cookie": secure[0]}).status_code == 303


def test_the_public_address_decides_links_and_cookies():
    app = SimpleNamespace(state=SimpleNamespace(service=SimpleNamespace(settings=None)))
    scope = {"app": app, "scheme": "http", "path": "/", "headers": [(b"host", b"inner:8000")]}
    for url, origin in ((None, "http://inner:8000"), ("https://grader.example/", "https://grader.example")):
        app.state.service.settings = Settings(public_url=url)
        assert (own_origin(scope), is_https(scope)) == (origin, url is not None)


def test_a_session_ends_at_sign_out_and_with_its_key(admin, course, nobody):
    made, home = key_of(course, "instructor"), f"/courses/{course.id}"
    first, second = signed_in(admin, made["key"]), signed_in(admin, made["key"])
    kept = {"Cookie": f"grader_session={first.cookies['grader_session']}"}
    assert nobody.get(home, headers=kept).status_code == 200
    send(first, "/sign-out")
    assert nobody.get(home, headers=kept).status_code == 401
    assert second.get(home).status_code == 200
    assert second.get(course.path).status_code == 401, "a cookie must not open the REST API"
    admin.delete(f"{course.path}/keys/{made['id']}").raise_for_status()
    assert second.get(home).status_code == 401


def test_a_write_needs_the_token_of_its_own_session(admin, course):
    key = key_of(course, "instructor")["key"]
    client, other = signed_in(admin, key), signed_in(admin, key)
    course.graded(WRONG)
    path, fields = f"/courses/{course.id}/exercises/x/override?student=ada", {"score": "100", "reason": "r"}
    for token in ({}, {"csrf_token": ""}, {"csrf_token": "é"}, {"csrf_token": other.csrf}):
        assert client.post(path, data=fields | token).status_code == 403
    assert client.post("/sign-out").status_code == 403
    assert course.grade()["score"] < 1
    assert send(client, path, **fields).status_code == 303
    assert course.grade()["score"] == 1


def test_signing_in_is_from_our_own_page_and_leads_to_one(nobody):
    for headers in (
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "null"},
    ):
        assert nobody.post("/sign-in", data={"key": ADMIN_KEY}, headers=headers).status_code == 403
    for back, place in (("/courses/c/gradebook", "/courses/c/gradebook"), ("//elsewhere.invalid", "/")):
        assert nobody.post("/sign-in", data={"key": ADMIN_KEY, "back": back}).headers["location"] == place


@pytest.mark.parametrize("path", ["/", "/docs", "/nowhere", "/courses/c", "/v1/courses"])
def test_security_headers(nobody, path):
    headers = nobody.get(path, headers=HTML).headers
    policy = dict(part.split(" ", 1) for part in headers["content-security-policy"].split("; "))
    assert {policy[name] for name in ("default-src", "base-uri", "frame-ancestors")} == {"'none'"}
    assert {policy[name] for name in ("script-src", "style-src", "connect-src", "form-action")} == {"'self'"}
    assert (headers["x-content-type-options"], headers["cache-control"]) == ("nosniff", "no-store")


def test_errors_suit_their_reader(nobody):
    french = {"Accept-Language": "fr"}
    assert "Page introuvable" in nobody.get("/nowhere", headers=HTML | french).text
    assert "Rouvrez" in problem(nobody.get("/courses/c", headers=french), 401, "unauthorized")["detail"]
    problem(nobody.get("/v1/courses", headers=HTML), 401, "unauthorized")


def test_static_files_are_kept_only_under_their_own_digest(nobody):
    (path,) = re.findall(r"/static/\w+/js/shell.js", nobody.get("/").text)
    assert "immutable" in nobody.get(path).headers["cache-control"]
    assert nobody.get("/static/older/js/shell.js").headers["cache-control"] == "no-cache"


def test_the_api_reference_needs_no_other_host(admin, page, axe):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/docs")
    expect(page.get_by_text("/v1/courses/{course}/gradebook", exact=True)).to_be_visible()
    assert [url for url in asked if not url.startswith(str(admin.base_url))] == []
    axe(page)


class Platform(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(b'<link rel="icon" href="data:,">')
        self.wfile.write(f'<iframe src="{self.server.framed}" width="1000" height="800"></iframe>'.encode())


def test_a_carried_session_works_in_another_sites_frame_with_no_cookie(admin, course, page, nobody):
    course.graded(WRONG)
    token = signed_in(admin, key_of(course, "instructor")["key"]).cookies["grader_session"]
    with ThreadingHTTPServer(("127.0.0.1", 0), Platform) as platform:
        threading.Thread(target=platform.serve_forever, args=[0.02], daemon=True).start()
        origin = f"http://localhost:{platform.server_port}"
        platform.framed = admin.base_url.join(f"/courses/{course.id}?session={Ticket(token, (origin,))}")
        try:
            page.goto(origin)
        finally:
            platform.shutdown()
    frame = page.frame_locator("iframe")
    for link in ("x", "Français", "Modifier"):
        frame.get_by_role("link", name=link, exact=True).click()
    expect(frame.get_by_text("Réponse modèle", exact=True)).to_be_visible()
    frame.get_by_label("Titre").fill("Encadré")
    frame.get_by_role("button", name="Enregistrer").click()
    expect(frame.get_by_role("heading", name="Encadré")).to_be_visible()
    assert page.context.cookies() == []
    headers = nobody.get(platform.framed).headers
    assert headers["content-security-policy"].endswith(f"frame-ancestors {origin}")
    assert headers["referrer-policy"] == "no-referrer"


@pytest.mark.parametrize(
    "origin", ["https://a.example; script-src *", "https://a.example\r\nX: y", "", "data:"]
)
def test_a_ticket_holds_origins_only(origin):
    assert read_ticket(str(Ticket("token", (origin,)))) is None


def test_markdown_and_messages_stay_text():
    text = "<script>a</script> [b](javascript:c) [d](data:text/html,e) ![f](https://g.example/h)\n\n|i|\n|-:|\n|j|"
    html = markdown(text)
    assert set(re.findall(r"<(\w+)", html)) == {"p", "a", "table", "thead", "tbody", "tr", "th", "td"}
    assert re.findall(r'href="(.*?)"', html) == ["https://g.example/h"]
    assert "style" not in html
    assert notation("<b> `<i>`") == "&lt;b&gt; <code>&lt;i&gt;</code>"


def test_only_a_full_score_shows_as_a_hundred():
    assert [percent(score, "en") for score in (0.29, 0.999, 1)] == ["29%", "99%", "100%"]
