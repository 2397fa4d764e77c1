"""The exercise picker, and its signed answer to the platform."""

import secrets
import time
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Form, Request, Response

from api.lti.entry import actor_of, session_url
from api.lti.replies import ReadableRefusals, base_url, page
from api.lti.tokens import CLAIM, DEEP_LINKING_CLAIM, Launch, Refused
from api.rest.parameters import TheService
from grader.store import exercises
from grader.store.database import Database
from grader.store.exercises import StoredExercise
from grader.store.lti import keys, platforms, tickets
from grader.store.paging import Window

router = APIRouter(route_class=ReadableRefusals, include_in_schema=False)


def picker(
    request: Request, database: Database, launch: Launch, course: str, ticket: str | None = None
) -> Response:
    return page(
        request,
        "picker.html",
        tag=launch.locale,
        ticket=ticket or tickets.issue(database, "choice", asdict(launch) | {"course": course}),
        titles={slug: _title(exercise) for slug, exercise in _exercises(database, launch, course).items()},
        several=launch.accepts_several,
        course_url=session_url(request, database, launch, course, f"/courses/{course}"),
    )


@router.post("/lti/pick")
def lti_pick(
    request: Request,
    service: TheService,
    ticket: Annotated[str, Form()] = "",
    exercise: Annotated[list[str] | None, Form()] = None,
    action: Annotated[str, Form()] = "pick",
) -> Response:
    database = service.database
    content = tickets.look(database, "choice", ticket)
    if content is None or "course" not in content:
        raise Refused("expired_choice", 401)
    course = content.pop("course")
    launch = Launch(**content)
    known = _exercises(database, launch, course)
    chosen = [known[slug] for slug in dict.fromkeys(exercise or ()) if slug in known and action == "pick"]
    if not chosen and action != "cancel":
        return picker(request, database, launch, course, ticket)
    found = platforms.find_platforms(database, id=launch.platform)
    if not found or tickets.spend(database, "choice", ticket) is None:
        raise Refused("expired_choice", 401)
    issued = int(time.time())
    claims = {
        "iss": found[0].client_id,
        "aud": found[0].issuer,
        "iat": issued,
        "exp": issued + 600,
        "nonce": secrets.token_urlsafe(16),
        CLAIM + "message_type": "LtiDeepLinkingResponse",
        CLAIM + "version": "1.3.0",
        CLAIM + "deployment_id": launch.deployment,
        DEEP_LINKING_CLAIM + "content_items": [
            _item(request, each) for each in (chosen if launch.accepts_several else chosen[:1])
        ],
    }
    if launch.data is not None:
        claims[DEEP_LINKING_CLAIM + "data"] = launch.data
    return page(
        request, "return.html", tag=launch.locale, url=launch.return_url, jwt=keys.sign(database, claims)
    )


def _exercises(database: Database, launch: Launch, course: str) -> dict[str, StoredExercise]:
    listed = exercises.list_exercises(database, actor_of(launch, course), course, Window(limit=1000))
    return {exercise.slug: exercise for exercise in listed.items}


def _title(exercise: StoredExercise) -> str:
    return " ".join(str(exercise.outline.public.get("title") or exercise.slug).split())[:255]


def _item(request: Request, exercise: StoredExercise) -> dict[str, Any]:
    item = {
        "type": "ltiResourceLink",
        "url": f"{base_url(request)}/lti/launch",
        "title": _title(exercise),
        "custom": {"exercise": exercise.slug},
    }
    points = exercise.outline.points
    # Without it Moodle makes no grade column; a maximum of 0 is not allowed.
    return item | ({"lineItem": {"scoreMaximum": points, "label": _title(exercise)}} if points else {})
