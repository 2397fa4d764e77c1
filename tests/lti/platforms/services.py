"""What a strict platform checks when the tool speaks: deep links, tokens, scores and registration."""

import secrets
import time
from datetime import datetime
from urllib.parse import urlsplit

import httpx
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet

from .browser import fetch
from .protocol import ASSERTION_TYPE, DL, LTI, SCORE_SCOPE, SCORE_TYPE, TOOL_CONFIGURATION
from .server import Refusal, Reply, require

ACTIVITY = ("Initialized", "Started", "InProgress", "Submitted", "Completed")
GRADING = ("FullyGraded", "Pending", "PendingManual", "Failed", "NotReady")


def is_number(value):
    return type(value) in (int, float)


def seconds(text):
    try:
        moment = datetime.fromisoformat(text)
    except (TypeError, ValueError):
        moment = None
    require(moment and moment.tzinfo, "A time must be ISO 8601, with a zone")
    return moment.timestamp()


def _signed_by_tool(platform, token):
    try:
        keys = KeySet.import_key_set(fetch("GET", platform.tool_jwks_url).json())
        decoded = jwt.decode(token, keys, algorithms=["RS256"])
    except (JoseError, ValueError, KeyError, httpx.HTTPError) as error:
        raise Refusal(f"The signature was not verified: {type(error).__name__}", 400) from error
    require(not any(key.is_private for key in keys), "The key set holds a private key")
    require(decoded.header.get("kid"), "kid is missing")
    claims, now = decoded.claims, time.time()
    require(claims.get("iss") == platform.registration.client_id, "iss is not the client id")
    require(is_number(claims.get("exp")) and claims["exp"] > now, "exp is missing or past")
    require(is_number(claims.get("iat")) and claims["iat"] < now + 30, "iat is missing or to come")
    return claims


def deep_link_return(platform, request):
    require(request.query.get("request") in platform.deep_link_data, "The return URL lost its query")
    claims = _signed_by_tool(platform, request.form.get("JWT", ""))
    issuer = platform.registration.issuer
    require(claims.get("aud") in (issuer, [issuer]), "aud is not the issuer")
    for name, value in {
        LTI + "message_type": "LtiDeepLinkingResponse",
        LTI + "version": "1.3.0",
        LTI + "deployment_id": platform.registration.deployment_id,
        DL + "data": platform.deep_link_data[request.query["request"]],
    }.items():
        require(claims.get(name) == value, f"{name} is wrong")
    require(claims.get("nonce"), "nonce is missing")
    platform.spend("nonce", claims["nonce"])
    items = claims.get(DL + "content_items")
    require(isinstance(items, list) and len(items) <= 1, "content_items must list one item at most")
    for item in items:
        require(item.get("type") == "ltiResourceLink", "type is not ltiResourceLink")
        require(item.get("title"), "title is missing")
        require(
            urlsplit(item.get("url", "")).netloc == urlsplit(platform.launch_url).netloc, "url is foreign"
        )
        for value in item.get("custom", {}).values():
            require(isinstance(value, str) and not {"\r", "\n"} & set(value), "custom takes one-line strings")
        if "lineItem" in item:
            maximum = item["lineItem"].get("scoreMaximum")
            require(is_number(maximum) and maximum > 0, "lineItem.scoreMaximum must be positive")
    platform.content_items += items
    return Reply("<p>Saved</p>")


def token(platform, request):
    form = request.form
    require(form.get("grant_type") == "client_credentials", "grant_type is wrong")
    require(form.get("client_assertion_type") == ASSERTION_TYPE, "client_assertion_type is wrong")
    scopes = set(form.get("scope", "").split())
    require(scopes and scopes <= platform.scopes, "scope was not granted")
    claims = _signed_by_tool(platform, form.get("client_assertion", ""))
    require(claims.get("sub") == platform.registration.client_id, "sub is not the client id")
    require(claims.get("aud") == platform.token_audience, "aud is not the token audience")
    require(claims.get("jti"), "jti is missing")
    platform.spend("jti", claims["jti"])
    value = secrets.token_hex(16)
    platform.tokens[value] = scopes
    return Reply({"access_token": value, "token_type": "Bearer", "expires_in": 3600, "scope": form["scope"]})


def score(platform, request):
    require(SCORE_SCOPE in platform.tokens.get(request.bearer, ()), "The access token is not valid", 401)
    link = platform.line_items.get(request.path.removesuffix("/scores"))
    require(link is not None, "No such line item", 404)
    require(request.query == platform.line_item_query, "The line item's query was not kept", 403)
    require(request.headers.get("User-Agent"), "User-Agent is missing", 403)
    require(request.headers.get_content_type() == SCORE_TYPE, "The media type is wrong")
    body = request.json()
    user = body.get("userId")
    require(user and isinstance(user, str), "userId must be a string")
    require(
        user in platform.learners - platform.not_gradable, "The user is not gradable", platform.unfit_status
    )
    require(body.get("activityProgress") in ACTIVITY, "activityProgress is wrong")
    require(body.get("gradingProgress") in GRADING, "gradingProgress is wrong")
    given, maximum = body.get("scoreGiven"), body.get("scoreMaximum")
    if given is not None:
        require(is_number(given) and given >= 0, "scoreGiven is wrong", platform.unfit_status)
        require(is_number(maximum) and maximum > 0, "scoreMaximum is wrong", platform.unfit_status)
    moment = seconds(body.get("timestamp"))
    with platform.lock:
        platform.admit_score((link, user), moment, body)
        platform.timestamps[link, user] = moment
        counts = given is not None and body["gradingProgress"] in platform.graded_states
        platform.grades[link, user] = given / maximum if counts else None
        platform.scores.append(body)
    return Reply([])


def configuration(platform, request):
    require(request.bearer in platform.registration_tokens, "The registration token is not valid", 401)
    registration = platform.registration
    return Reply(
        {
            "issuer": registration.issuer,
            "authorization_endpoint": registration.auth_url,
            "token_endpoint": registration.token_url,
            "jwks_uri": registration.jwks_url,
            "registration_endpoint": platform.url + "/register",
            "token_endpoint_auth_methods_supported": ["private_key_jwt"],
            "id_token_signing_alg_values_supported": ["RS256"],
            "scopes_supported": ["openid", *sorted(platform.scopes)],
            "response_types_supported": ["id_token"],
            "https://purl.imsglobal.org/spec/lti-platform-configuration": {
                "product_family_code": platform.family,
                "messages_supported": [{"type": "LtiResourceLinkRequest"}, {"type": "LtiDeepLinkingRequest"}],
            },
        }
    )


def register(platform, request):
    require(request.bearer in platform.registration_tokens, "The registration token is not valid", 401)
    require(request.headers.get_content_type() == "application/json", "The media type is wrong")
    body = request.json()
    require(body.get("application_type") == "web", "application_type is wrong")
    require(body.get("response_types") == ["id_token"], "response_types is wrong")
    require({"implicit", "client_credentials"} <= set(body.get("grant_types", ())), "grant_types is wrong")
    require(
        body.get("token_endpoint_auth_method") == "private_key_jwt", "token_endpoint_auth_method is wrong"
    )
    require(isinstance(body.get("redirect_uris"), list), "redirect_uris must be a list")
    for name in (
        "initiate_login_uri",
        "redirect_uris",
        "client_name",
        "jwks_uri",
        "scope",
        TOOL_CONFIGURATION,
    ):
        require(body.get(name), f"{name} is missing")
    tool = body[TOOL_CONFIGURATION]
    for name in ("domain", "target_link_uri", "claims", "messages"):
        require(tool.get(name), f"{name} is missing")
    target = urlsplit(tool["target_link_uri"])
    require(tool["domain"] in (target.netloc, target.hostname), "domain is not that of target_link_uri")
    platform.admit_tool(tool)
    platform.registration_tokens.discard(request.bearer)
    platform.registered = body
    platform.login_url, platform.launch_url = body["initiate_login_uri"], tool["target_link_uri"]
    platform.redirect_uris, platform.tool_jwks_url = body["redirect_uris"], body["jwks_uri"]
    platform.scopes &= set(body["scope"].split())
    if platform.tells_deployment:
        tool = tool | {"deployment_id": platform.registration.deployment_id}
    return Reply(body | {"client_id": platform.registration.client_id, TOOL_CONFIGURATION: tool})
