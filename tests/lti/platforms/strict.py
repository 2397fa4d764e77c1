"""What the imitations of Moodle and Canvas share: launches, routes and switches."""

import secrets
import threading
import time
from html import escape
from urllib.parse import urlencode

import httpx

from . import services
from .browser import Form, Platform, send
from .protocol import AGS, DL, LEARNER, LTI, SCORE_SCOPE, Registration, changed, new_key, sign
from .server import Refusal, Reply, Server, require

AUTH_PARAMETERS = {
    "scope": "openid",
    "response_type": "id_token",
    "response_mode": "form_post",
    "prompt": "none",
}
SCOPES = [
    SCORE_SCOPE,
    *(SCORE_SCOPE.replace("score", name) for name in ("lineitem.readonly", "result.readonly")),
]


class StrictPlatform(Platform):
    """A platform on `localhost`, so another site than a tool on 127.0.0.1.

    Switches: `down` (True hangs up; a number is the status to give), `delay` in seconds, `throttle` (how many
    score posts to turn away), `not_gradable` (user ids), `token_audience`, `expire_tokens()`, `rotate_key()`.

    Records: `scores`, `grades[link, user]` (a fraction, or None once cleared), `content_items`, `registered`,
    `requests`, and `refusals` as (status, reason). Links are numbered from 1 in the order picked.
    """

    def __init__(self, tool_url, *, client_id=None, issuer=None):
        self.login_url, self.launch_url = f"{tool_url}/lti/login", f"{tool_url}/lti/launch"
        self.redirect_uris, self.tool_jwks_url = [self.launch_url], f"{tool_url}/lti/jwks"
        self.down, self.delay, self.throttle, self.not_gradable = False, 0, 0, set()
        self.scores, self.content_items, self.requests, self.refusals = [], [], [], []
        self.grades, self.timestamps, self.tokens, self.line_items, self.deep_link_data = {}, {}, {}, {}, {}
        self.learners, self.registration_tokens, self.scopes = set(), set(), set(SCOPES)
        self.registered, self.keys, self.lock = None, [new_key()], threading.Lock()
        self._launches, self._spent, self._closing = {}, set(), threading.Event()
        self._server = Server(self._answer)
        self.url = f"http://localhost:{self._server.server_port}"
        self.registration = Registration(
            issuer or self.url,
            client_id or str(10**13 + secrets.randbelow(10**9)),
            self.deployment_id,
            *(f"{self.url}/{name}" for name in ("auth", "token", "jwks")),
        )
        self.token_audience = self.registration.token_url

    def close(self):
        self._closing.set()
        self._server.close()

    def rotate_key(self, keep_old=True):
        self.keys = [*(self.keys if keep_old else []), new_key()]

    def expire_tokens(self):
        self.tokens.clear()

    def authorize(self, client, method="POST", **options):
        """Log in by GET or POST and return the signed form. The options are those of `login_form`."""
        form = self.login_form(**options)
        fields = {"data" if method == "POST" else "params": form.fields}
        return self._signed_form(send(client, method, form.action, **fields))

    def login_form(
        self,
        user="7",
        roles=(LEARNER,),
        *,
        link=None,
        deep_link=False,
        login=None,
        header=None,
        key=None,
        **changes,
    ):
        """The form that starts a launch of `link`, by default the last picked.

        `changes` replace claims, by short or full name; `header` and `login` change the token's header and
        the login's parameters; in all three, DROP removes. `key` signs in place of ours, under our `kid`.
        """
        if LEARNER in roles:
            self.learners.add(user)
        message = (
            self._deep_link_claims() if deep_link else self._link_claims(link or len(self.content_items))
        )
        claims = {
            "iss": self.registration.issuer,
            "aud": self.registration.client_id,
            "sub": user,
            "name": f"User {user}",
            LTI + "version": "1.3.0",
            LTI + "deployment_id": self.registration.deployment_id,
            LTI + "roles": list(roles),
            LTI + "context": {"id": "4", "label": "AUT", "title": "Automata"},
            LTI + "launch_presentation": {"document_target": "iframe", "locale": "en"},
        } | message
        claims |= self.own_claims(claims)
        # The hints hold characters that a tool which forgets to quote them would spoil.
        hint, login_hint = f'{{"launch": "{secrets.token_hex(8)}+&="}}', f"{user} +&"
        self._launches[hint] = (login_hint, claims, changes, header, key)
        fields = {
            "iss": self.registration.issuer,
            "login_hint": login_hint,
            "lti_message_hint": hint,
            "target_link_uri": claims[LTI + "target_link_uri"],
            "client_id": self.registration.client_id,
            "lti_deployment_id": self.registration.deployment_id,
        }
        return Form(self.login_url, changed(fields | self.own_fields, login))

    def course_url(self, storage=True, **options):
        """For a real browser: a page that launches into the frame `tool`.

        With `storage=False` Canvas never answers a storage message, like its mobile apps.
        """
        form = self.login_form(**options)
        name = secrets.token_hex(8)
        frames = self.storage_frame if storage else ""
        # Waiting for `load` lets the storage frame listen before the tool speaks.
        start = form.html("tool").replace("<script>", "<script>onload = () => ")
        self._launches[name] = (
            f'{frames}<iframe name="tool" title="Tool" width="1000" height="700"></iframe>{start}'
        )
        return f"{self.url}/course?page={name}"

    def registration_url(self, invitation_url):
        """The address that the platform opens when its administrator pastes this invitation."""
        token = secrets.token_hex(16)
        self.registration_tokens.add(token)
        query = {"openid_configuration": self.url + "/openid-configuration", "registration_token": token}
        return str(httpx.URL(invitation_url).copy_merge_params(query))

    def register(self, client, invitation_url):
        return send(client, "GET", self.registration_url(invitation_url))

    def spend(self, kind, value):
        with self.lock:
            require((kind, value) not in self._spent, f"{kind} was used before")
            self._spent.add((kind, value))

    def _deep_link_claims(self):
        name = secrets.token_hex(8)
        self.deep_link_data[name] = secrets.token_hex(8)
        return {
            LTI + "message_type": "LtiDeepLinkingRequest",
            LTI + "target_link_uri": self.launch_url,
            DL + "deep_linking_settings": {
                "deep_link_return_url": f"{self.url}/deep-link?course=4&request={name}",
                "accept_types": ["ltiResourceLink"],
                "accept_presentation_document_targets": ["iframe", "window"],
                "accept_multiple": False,
                "data": self.deep_link_data[name],
            },
        }

    def _link_claims(self, link):
        """Link 0 is one made by hand, with a grade column and no custom values."""
        item = (
            self.content_items[link - 1]
            if link
            else {"url": self.launch_url, "title": "Link", "lineItem": {}}
        )
        endpoint = {"scope": sorted(self.scopes), "lineitems": f"{self.url}/lineitems"}
        if "lineItem" in item or self.always_has_column:
            path = self.line_item_path.format(link)
            self.line_items[path] = link
            endpoint["lineitem"] = f"{self.url}{path}?{urlencode(self.line_item_query)}".rstrip("?")
        return {
            LTI + "message_type": "LtiResourceLinkRequest",
            LTI + "target_link_uri": item["url"],
            LTI + "resource_link": {"id": str(link), "title": item["title"]},
            LTI + "custom": item.get("custom", {}),
            AGS + "endpoint": endpoint,
        }

    def _auth(self, request):
        given = request.query | request.form
        for name, value in (AUTH_PARAMETERS | {"client_id": self.registration.client_id}).items():
            require(given.get(name) == value, f"{name} must be {value}")
        require(given.get("redirect_uri") in self.redirect_uris, "redirect_uri is not registered")
        require(given.get("lti_message_hint") in self._launches, "lti_message_hint was changed")
        login_hint, claims, changes, header, key = self._launches[given["lti_message_hint"]]
        require(given.get("login_hint") == login_hint, "login_hint was changed")
        for name in ("state", "nonce"):
            require(given.get(name), f"{name} is missing")
            self.spend(name, given[name])
        if self.spends_hint:
            self.spend("lti_message_hint", given["lti_message_hint"])
        now = int(time.time())
        claims = changed(claims | {"nonce": given["nonce"], "iat": now, "exp": now + self.lifetime}, changes)
        token = sign(claims, key or self.keys[-1], {"kid": self.keys[-1].kid} | (header or {}))
        fields = {"id_token": token, "state": given["state"]} | self.own_fields
        return Reply(Form(given["redirect_uri"], fields).html())

    def _answer(self, request):
        self.requests.append(request)
        self._closing.wait(self.delay)
        if self.down:
            return None if self.down is True else Reply("<h1>Maintenance</h1>", self.down)
        try:
            return self.route(request)
        except Refusal as refusal:
            self.refusals.append((refusal.status, refusal.reason))
            if request.path.endswith("/scores"):
                return self.score_refusal(refusal)
            if request.path in ("/token", "/register", "/openid-configuration"):
                return Reply(
                    {"error": "invalid_request", "error_description": refusal.reason}, refusal.status
                )
            return Reply(escape(refusal.reason), refusal.status)

    def route(self, request):
        match request.method, request.path:
            case _, "/auth":
                return self._auth(request)
            case "GET", "/favicon.ico":
                return Reply("")
            case "GET", "/jwks":
                return Reply({"keys": [key.as_dict(private=False) for key in self.keys]})
            case "GET", "/course" if request.query.get("page") in self._launches:
                return Reply("<!doctype html><title>Course</title>" + self._launches[request.query["page"]])
            case "GET", "/openid-configuration":
                return services.configuration(self, request)
            case "POST", "/register":
                return services.register(self, request)
            case "POST", "/deep-link":
                return services.deep_link_return(self, request)
            case "POST", "/token":
                return services.token(self, request)
            case "POST", path if path.endswith("/scores"):
                with self.lock:
                    if self.throttle:
                        self.throttle -= 1
                        return Reply("Rate Limit Exceeded", self.throttle_status)
                return services.score(self, request)
        raise Refusal("Not found", 404)
