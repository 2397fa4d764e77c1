"""Webhooks, the log of deliveries, and LTI registrations."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from api.lti.replies import base_url
from api.problems import documented
from api.rest.parameters import COURSE, Caller, Paging, Slug, TheService
from api.rest.schemas import Listing, RequestBody
from grader.store import courses, deliveries, webhooks
from grader.store.access import Role
from grader.store.deliveries import Delivery, Sort, State
from grader.store.lti import keys, platforms, tickets
from grader.store.lti.platforms import Id, Platform, Registration, Url
from grader.store.refusals import BadValue
from worker.outgoing.calls import ForbiddenAddress

router = APIRouter(tags=["integrations"])


class WebhookBody(RequestBody):
    url: Url


class NewWebhook(BaseModel):
    id: str
    url: str
    secret: str = Field(description="Shown only this once.")


class Resent(BaseModel):
    queued: int


class InvitationBody(RequestBody):
    course: Id | None = Field(
        default=None, description="Where all of the platform's courses will lead, if anywhere."
    )


class Invitation(BaseModel):
    url: str = Field(description="For the platform's dynamic registration. It works once, within a week.")


class NewSigningKey(BaseModel):
    kid: str


@router.post(COURSE + "/webhooks", status_code=201, responses=documented(400, 413))
def add_webhook(
    service: TheService, actor: Caller, course: Slug, body: WebhookBody, response: Response
) -> NewWebhook:
    """Has each result of the course posted to this address, signed as Standard Webhooks specifies."""
    actor.require(Role.LMS, course)
    try:
        service.integrations.caller.checked_url(body.url)
    except ForbiddenAddress as error:
        raise BadValue("url", f"url: {error}") from None
    webhook, secret = webhooks.add_webhook(service.database, actor, course, body.url)
    response.headers["Cache-Control"] = "no-store"
    return NewWebhook(id=webhook.id, url=webhook.url, secret=secret)


@router.get(COURSE + "/webhooks")
def list_webhooks(
    service: TheService, actor: Caller, course: Slug, window: Paging
) -> Listing[webhooks.Webhook]:
    return Listing[webhooks.Webhook](**vars(webhooks.list_webhooks(service.database, actor, course, window)))


@router.delete(COURSE + "/webhooks/{webhook}", status_code=204)
def disable_webhook(service: TheService, actor: Caller, course: Slug, webhook: Slug) -> None:
    """Nothing more is sent to it. Its deliveries stay in the log."""
    webhooks.disable_webhook(service.database, actor, course, webhook)


@router.get(COURSE + "/deliveries")
def list_deliveries(
    service: TheService,
    actor: Caller,
    course: Slug,
    window: Paging,
    state: State | None = None,
    sort: Sort | None = None,
) -> Listing[Delivery]:
    """Webhook calls and scores passed back, oldest first."""
    listed = deliveries.list_deliveries(service.database, actor, course, window, state=state, sort=sort)
    return Listing[Delivery](**vars(listed))


@router.post(COURSE + "/deliveries/resend", status_code=202)
def resend_deliveries(service: TheService, actor: Caller, course: Slug) -> Resent:
    """Sends at once all that are pending, refused or abandoned."""
    return Resent(queued=deliveries.resend(service.database, actor, course))


@router.post(COURSE + "/deliveries/{delivery}/resend", status_code=202)
def resend_delivery(service: TheService, actor: Caller, course: Slug, delivery: Slug) -> Resent:
    """Sends one again, even if it was delivered."""
    return Resent(queued=deliveries.resend(service.database, actor, course, delivery))


@router.post("/v1/lti/platforms", responses=documented(400, 413))
def register_platform(service: TheService, actor: Caller, body: Registration) -> Platform:
    """Registers a platform, or changes the one with this issuer and client id."""
    return platforms.register(service.database, actor, body)


@router.get("/v1/lti/platforms")
def list_platforms(service: TheService, actor: Caller, window: Paging) -> Listing[Platform]:
    return Listing[Platform](**vars(platforms.list_platforms(service.database, actor, window)))


@router.delete("/v1/lti/platforms/{platform}", status_code=204)
def unregister_platform(service: TheService, actor: Caller, platform: Slug) -> None:
    platforms.unregister(service.database, actor, platform)


@router.post("/v1/lti/invitations", status_code=201, responses=documented(400, 413))
def invite_platform(
    request: Request, service: TheService, actor: Caller, body: InvitationBody | None = None
) -> Invitation:
    actor.require(Role.ADMIN)
    course = courses.get_course(service.database, actor, body.course).id if body and body.course else None
    return Invitation(
        url=f"{base_url(request)}/lti/register?invitation={tickets.invite(service.database, actor, course)}"
    )


@router.post("/v1/lti/keys", status_code=201)
def rotate_signing_key(
    service: TheService,
    actor: Caller,
    revoke: Annotated[bool, Query(description="Withdraw the old keys at once.")] = False,
) -> NewSigningKey:
    """Signs with a new key from now on. The old ones stay published for a week."""
    return NewSigningKey(kid=keys.rotate_key(service.database, actor, revoke=revoke))
