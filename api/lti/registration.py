"""Dynamic registration, by one-time invitation; and the key set that platforms verify us with."""

import json
from typing import Any
from urllib.parse import urlsplit

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError

from api.lti.login import Fields
from api.lti.replies import ReadableRefusals, base_url, page
from api.lti.tokens import Refused
from api.replies import Reply
from api.rest.parameters import TheService
from grader.store.access import ADMIN
from grader.store.lti import keys, platforms, tickets
from grader.store.lti.platforms import Registration
from grader.store.refusals import Refusal
from worker.outgoing.calls import Caller, CallFailed
from worker.outgoing.scores import SCORE_SCOPE

router = APIRouter(route_class=ReadableRefusals, include_in_schema=False)

_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_PLATFORM = "https://purl.imsglobal.org/spec/lti-platform-configuration"


@router.get("/lti/jwks")
def lti_key_set(service: TheService) -> Response:
    return Reply(keys.public_key_set(service.database), headers={"Cache-Control": "no-cache"})


@router.api_route("/lti/register", methods=["GET", "POST"])
def lti_register(request: Request, service: TheService, fields: Fields) -> Response:
    database, invitation = service.database, fields.get("invitation", "")
    if tickets.look(database, "invitation", invitation) is None:
        raise Refused("no_invitation", 403)
    if not fields.get("openid_configuration"):
        raise Refused("paste_invitation")
    if (content := tickets.spend(database, "invitation", invitation)) is None:
        raise Refused("no_invitation", 403)
    try:
        registration = _negotiate(service.integrations.caller, fields, base_url(request), content["course"])
        # An invitation adds a platform, and must never take over one that is there.
        platforms.register(database, ADMIN, registration, replace=False)
    except (CallFailed, Refusal) as error:
        tickets.issue(database, "invitation", content, invitation)
        raise Refused("registration_failed", 502, cause=str(error)) from None
    return page(request, "registered.html", issuer=registration.issuer)


def _negotiate(caller: Caller, fields: dict[str, str], base: str, course: str | None) -> Registration:
    headers = {"Accept": "application/json"}
    if token := fields.get("registration_token"):
        headers["Authorization"] = f"Bearer {token}"
    offered = _json_from(caller, "GET", fields["openid_configuration"], headers)
    is_canvas = "canvas" in str(offered.get(_PLATFORM)).lower()
    request = json.dumps(_tool_configuration(base, is_canvas=is_canvas))
    headers["Content-Type"] = "application/json"
    reply = _json_from(caller, "POST", str(offered.get("registration_endpoint")), headers, request.encode())
    tool = reply.get(_TOOL)
    deployment = tool.get("deployment_id") if isinstance(tool, dict) else None
    # Canvas deploys a registration again in each course, under ids that it does not tell us.
    is_only = deployment and not is_canvas
    try:
        return Registration.model_validate(
            {
                "issuer": offered.get("issuer"),
                "client_id": str(reply["client_id"]) if reply.get("client_id") else None,
                "auth_url": offered.get("authorization_endpoint"),
                "token_url": offered.get("token_endpoint"),
                "jwks_url": offered.get("jwks_uri"),
                "deployment_ids": [str(deployment)] if is_only else [],
                "course": course,
            }
        )
    except ValidationError as error:
        raise CallFailed(f"the platform gave no usable {error.errors()[0]['loc'][0]}") from None


def _json_from(
    caller: Caller, method: str, url: str, headers: dict[str, str], body: bytes | None = None
) -> dict[str, Any]:
    response = caller.call(method, url, headers, body)
    if not response.is_success or not response.json():
        raise CallFailed(f"{method} to {urlsplit(url).hostname}: {response}")
    return response.json()


def _tool_configuration(base: str, *, is_canvas: bool) -> dict[str, Any]:
    launch = f"{base}/lti/launch"
    picker: dict[str, Any] = {
        "type": "LtiDeepLinkingRequest",
        "target_link_uri": launch,
        "label": "Automata grader",
    }
    tool: dict[str, Any] = {}
    if is_canvas:
        tool["https://canvas.instructure.com/lti/privacy_level"] = "public"  # or it sends no names
        picker["placements"] = ["assignment_selection", "link_selection"]
    return {
        "application_type": "web",
        "response_types": ["id_token"],
        "grant_types": ["implicit", "client_credentials"],
        "initiate_login_uri": f"{base}/lti/login",
        "redirect_uris": [launch],
        "client_name": "Automata grader",
        "jwks_uri": f"{base}/lti/jwks",
        "token_endpoint_auth_method": "private_key_jwt",
        "scope": SCORE_SCOPE,
        _TOOL: tool
        | {
            "domain": urlsplit(base).netloc,
            "target_link_uri": launch,
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "messages": [picker],
        },
    }
