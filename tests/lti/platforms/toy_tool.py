"""The least tool that the platforms accept, with which they are themselves tested."""

import secrets
import time
from datetime import UTC, datetime
from urllib.parse import urlencode

import httpx
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet

from .browser import Form, fetch
from .protocol import AGS, ASSERTION_TYPE, DL, LTI, SCORE_SCOPE, SCORE_TYPE, changed, new_key, sign
from .server import Reply, Server
from .strict import AUTH_PARAMETERS


class ToyTool:
    """Its launch page is the verified claims, as JSON. Each message takes changes, to make it wrong."""

    def __init__(self):
        self.key, self.registration, self.auth_changes = new_key(), None, {}
        self.server = Server(self._answer)
        self.url = f"http://127.0.0.1:{self.server.server_port}"

    def _answer(self, request):
        given = request.query | request.form
        if request.path == "/lti/jwks":
            return Reply({"keys": [self.key.as_dict(private=False)]})
        if request.path == "/lti/login":
            query = AUTH_PARAMETERS | {name: given.get(name) for name in ("login_hint", "lti_message_hint")}
            query |= {"client_id": self.registration.client_id, "redirect_uri": self.url + "/lti/launch"}
            query |= {"state": secrets.token_hex(8), "nonce": secrets.token_hex(8)}
            location = f"{self.registration.auth_url}?{urlencode(changed(query, self.auth_changes))}"
            return Reply("", 302, headers={"Location": location})
        keys = KeySet.import_key_set(fetch("GET", self.registration.jwks_url).json())
        try:
            return Reply(jwt.decode(given.get("id_token", ""), keys, algorithms=["RS256"]).claims)
        except (JoseError, ValueError):
            return Reply("Refused", 401)

    def _signed(self, claims, changes):
        now = int(time.time())
        claims = {"iss": self.registration.client_id, "iat": now, "exp": now + 60} | claims
        key = changes.pop("key", self.key)
        return sign(changed(claims, changes), key, {"kid": self.key.kid})

    def pick(self, launch, item=None, **changes):
        settings = launch[DL + "deep_linking_settings"]
        usual = {"type": "ltiResourceLink", "url": self.url + "/lti/launch", "title": "Even"}
        usual |= {"custom": {"exercise": "even"}, "lineItem": {"scoreMaximum": 10}}
        claims = {
            "aud": self.registration.issuer,
            "nonce": secrets.token_hex(8),
            LTI + "message_type": "LtiDeepLinkingResponse",
            LTI + "version": "1.3.0",
            LTI + "deployment_id": launch[LTI + "deployment_id"],
            DL + "data": settings.get("data"),
            DL + "content_items": [changed(usual, item)],
        }
        return Form(settings["deep_link_return_url"], {"JWT": self._signed(claims, changes)})

    def token(self, **changes):
        registration = self.registration
        claims = {"sub": registration.client_id, "aud": registration.token_url, "jti": secrets.token_hex(8)}
        form = {"grant_type": "client_credentials", "client_assertion_type": ASSERTION_TYPE}
        form |= {"scope": SCORE_SCOPE, "client_assertion": self._signed(claims, changes)}
        return fetch("POST", registration.token_url, data=form)

    def score(self, launch, second=0.0, headers=None, query=True, **changes):
        item = httpx.URL(launch[AGS + "endpoint"]["lineitem"])
        url = item.copy_with(path=item.path + "/scores", **({} if query else {"query": None}))
        body = {"userId": launch["sub"], "scoreGiven": 5, "scoreMaximum": 10}
        body |= {"activityProgress": "Completed", "gradingProgress": "FullyGraded"}
        body["timestamp"] = datetime.fromtimestamp(1_700_000_000 + second, UTC).isoformat()
        usual = {"Authorization": "Bearer " + self.token().json()["access_token"], "Content-Type": SCORE_TYPE}
        return fetch("POST", url, json=changed(body, changes), headers=usual | (headers or {}))
