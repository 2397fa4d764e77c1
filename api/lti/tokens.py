"""The checks on a launch's id_token. Nothing but what it signs decides where a user goes, and as whom."""

import hashlib
import hmac
import json
import re
import time
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qs, urlsplit

from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import RSAKey
from joserfc.jws import JWSRegistry, extract_compact

from grader.messages import Argument, say
from grader.store.lti.platforms import Context, Platform
from worker.outgoing.calls import Caller, CallFailed

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP_LINKING_CLAIM = "https://purl.imsglobal.org/spec/lti-dl/claim/"
_GRADES_CLAIM = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_INSTRUCTOR = "http://purl.imsglobal.org/vocab/lis/v2/membership#Instructor"
_LINK, _DEEP_LINKING = "LtiResourceLinkRequest", "LtiDeepLinkingRequest"

_LEEWAY_SECONDS = 60
_KEYS_KEPT_SECONDS = 3600
_COOL_DOWN_SECONDS = 10
_ID = re.compile(r"[^\x00-\x1f\x7f\ud800-\udfff]{1,255}")
_URL = re.compile(r"https?://[A-Za-z0-9.:\[\]_-]+(?:[/?][!-~]{0,4000})?")
_REGISTRY = JWSRegistry(algorithms=["RS256"], strict_check_header=False)


class Refused(Exception):
    """`cause` names an entry of the catalogue's area `lti`."""

    def __init__(self, cause: str, status: int = 400, /, **arguments: Argument) -> None:
        super().__init__(cause)
        self.cause = cause
        self.status = status
        self.message = say(f"lti.{cause}", **arguments)


@dataclass(frozen=True)
class Launch:
    """Plain values, so that it can wait in a ticket while an instructor chooses."""

    platform: str
    deployment: str
    context_id: str
    context_title: str
    subject: str
    name: str
    email: str
    locale: str
    is_instructor: bool
    link: str = ""
    exercise: str = ""
    line_item: str = ""
    return_url: str = ""  # for deep linking only
    accepts_several: bool = False
    data: Any = None

    @property
    def context(self) -> Context:
        return Context(self.platform, self.deployment, self.context_id)

    @property
    def user(self) -> str:
        """Our name for them. Two registrations may use one subject for different people."""
        return "lti-" + hashlib.sha256(json.dumps([self.platform, self.subject]).encode()).hexdigest()[:20]


@dataclass
class _KeySet:
    keys: list[Any] = field(default_factory=list)
    fetched: float = float("-inf")
    missed: float = float("-inf")  # when a fetch last failed, or was made for an unknown id


class PlatformKeys:
    def __init__(self, caller: Caller) -> None:
        self._caller = caller
        self._sets: dict[str, _KeySet] = {}

    def find(self, url: str, kid: object) -> RSAKey:
        held, moment = self._sets.setdefault(url, _KeySet()), time.monotonic()
        is_old = moment - held.fetched > _KEYS_KEPT_SECONDS
        if is_old or (not _named(held.keys, kid) and moment - held.missed > _COOL_DOWN_SECONDS):
            held.missed = held.missed if is_old else moment
            held.keys, held.fetched = self._fetch(url), moment
        if not (key := _named(held.keys, kid)):
            raise Refused("unknown_key", 401)
        return RSAKey.import_key({name: key.get(name) for name in ("kty", "n", "e")})

    def _fetch(self, url: str) -> list[Any]:
        try:
            response = self._caller.call("GET", url, {"Accept": "application/json"})
        except CallFailed as error:
            raise Refused("no_key_set", 502, cause=str(error)) from None
        if not response.is_success or not isinstance(keys := response.json().get("keys"), list):
            raise Refused("no_key_set", 502, cause=str(response.status))
        return keys


def _named(keys: list[Any], kid: object) -> Any:
    return next((key for key in keys if isinstance(key, dict) and kid and key.get("kid") == kid), None)


def read_launch(token: str, platform: Platform, nonce: str, base_url: str, keys: PlatformKeys) -> Launch:
    claims = _verified(token, platform, keys)
    _check_token(claims, platform, nonce)
    _check_message(claims, platform, base_url)
    context, presentation = _part(claims, CLAIM + "context"), _part(claims, CLAIM + "launch_presentation")
    if context and not _id(context.get("id")):
        raise _bad("context.id")
    name = _id(claims.get("name")) or f"{_id(claims.get('given_name'))} {_id(claims.get('family_name'))}"
    is_instructor = _INSTRUCTOR in claims[CLAIM + "roles"]
    return Launch(
        platform.id,
        claims[CLAIM + "deployment_id"],
        _id(context.get("id")),
        _id(context.get("title")) or _id(context.get("label")),
        claims["sub"],
        name.strip()[:255],
        _id(claims.get("email")),
        _id(presentation.get("locale")) or _id(claims.get("locale")),
        is_instructor,
        **(
            _link(claims) if claims[CLAIM + "message_type"] == _LINK else _deep_linking(claims, is_instructor)
        ),
    )


def _verified(token: str, platform: Platform, keys: PlatformKeys) -> dict[str, Any]:
    try:
        header = extract_compact(token.encode(), registry=_REGISTRY).headers()
        if header.get("alg") != "RS256":
            raise Refused("bad_signature", 401)
        claims = jwt.decode(token, keys.find(platform.jwks_url, header.get("kid")), registry=_REGISTRY).claims
    except (JoseError, ValueError, TypeError, AttributeError, RecursionError):
        raise Refused("bad_signature", 401) from None
    if not isinstance(claims, dict):
        raise Refused("bad_signature", 401)
    return claims


def _check_token(claims: dict[str, Any], platform: Platform, nonce: str) -> None:
    if claims.get("iss") != platform.issuer:
        raise _bad("iss")
    audience = claims["aud"] if isinstance(claims.get("aud"), list) else [claims.get("aud")]
    if platform.client_id not in audience:
        raise _bad("aud")
    if (len(audience) > 1 or "azp" in claims) and claims.get("azp") != platform.client_id:
        raise _bad("azp")
    for name in ("exp", "iat"):
        if type(claims.get(name)) not in (int, float):
            raise _bad(name)
    if not claims["iat"] - _LEEWAY_SECONDS <= time.time() < claims["exp"] + _LEEWAY_SECONDS:
        raise Refused("out_of_time", 401)
    if not hmac.compare_digest(_id(claims.get("nonce")).encode(), nonce.encode()):
        raise _bad("nonce")


def _check_message(claims: dict[str, Any], platform: Platform, base_url: str) -> None:
    if claims.get(CLAIM + "version") != "1.3.0":
        raise _bad("version")
    if claims.get(CLAIM + "message_type") not in (_LINK, _DEEP_LINKING):
        raise _bad("message_type")
    deployment = _id(claims.get(CLAIM + "deployment_id"))
    if not deployment or deployment not in (platform.deployment_ids or [deployment]):
        raise _bad("deployment_id")
    target = _url(claims.get(CLAIM + "target_link_uri"))
    # The deep linking specification does not require it.
    is_optional = claims[CLAIM + "message_type"] == _DEEP_LINKING and CLAIM + "target_link_uri" not in claims
    if not is_optional and not f"{target.partition('?')[0]}/".startswith(f"{base_url}/"):
        raise _bad("target_link_uri")
    if not isinstance(claims.get(CLAIM + "roles"), list):
        raise _bad("roles")
    if not _id(claims.get("sub")):
        raise _bad("sub")


def _link(claims: dict[str, Any]) -> dict[str, Any]:
    link = _id(_part(claims, CLAIM + "resource_link").get("id"))
    if not link:
        raise _bad("resource_link.id")
    in_address = parse_qs(urlsplit(claims[CLAIM + "target_link_uri"]).query).get("exercise", [""])[0]
    exercise = _id(_part(claims, CLAIM + "custom").get("exercise")) or _id(in_address)
    return {
        "link": link,
        "exercise": exercise,
        "line_item": _url(_part(claims, _GRADES_CLAIM).get("lineitem")),
    }


def _deep_linking(claims: dict[str, Any], is_instructor: bool) -> dict[str, Any]:
    settings = _part(claims, DEEP_LINKING_CLAIM + "deep_linking_settings")
    if not (return_url := _url(settings.get("deep_link_return_url"))):
        raise _bad("deep_link_return_url")
    if not isinstance(types := settings.get("accept_types"), list) or "ltiResourceLink" not in types:
        raise _bad("accept_types")
    if not is_instructor:
        raise Refused("not_instructor", 403)
    several = settings.get("accept_multiple") is True
    return {"return_url": return_url, "accepts_several": several, "data": settings.get("data")}


def _bad(claim: str) -> Refused:
    return Refused("bad_claim", 401, claim=claim)


def _part(claims: dict[str, Any], name: str) -> dict[str, Any]:
    return value if isinstance(value := claims.get(name), dict) else {}


def _id(value: object) -> str:
    """Empty unless the value is one short line of text."""
    return value if isinstance(value, str) and _ID.fullmatch(value) else ""


def _url(value: object) -> str:
    return value if isinstance(value, str) and _URL.fullmatch(value) else ""
