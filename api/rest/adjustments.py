"""Manual scores, extensions and regrades, and the record of who changed what."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, BeforeValidator, Field

from api.problems import documented
from api.rest.parameters import COURSE, EXERCISE, STUDENT, Caller, Paging, Slug, TheService
from api.rest.schemas import Listing, Name, RequestBody, Score
from grader.kinds.exercise import end_of_day
from grader.store import audit, extensions, overrides, regrades
from grader.store.audit import AuditEntry
from grader.store.extensions import Extension
from grader.store.overrides import Override
from grader.store.regrades import GradeChange, Regrade

router = APIRouter(tags=["grades"])

_REGRADE = EXERCISE + "/regrades/{regrade}"


class OverrideBody(RequestBody):
    score: Score
    reason: str = Field(description="Plain text, which the student sees.")


class ExtensionBody(RequestBody):
    due: Annotated[datetime | None, BeforeValidator(end_of_day)] = Field(
        default=None, description="In UTC unless it says otherwise; a day ends at midnight."
    )
    extra_attempts: int = Field(default=0, strict=True, ge=0, le=extensions.MOST_EXTRA_ATTEMPTS)


class RegradeStarted(BaseModel):
    id: int
    version: int
    queued: int


@router.put(EXERCISE + "/overrides" + STUDENT, responses=documented(400, 413))
def set_override(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, student: Name, body: OverrideBody
) -> Override:
    """Sets the student's grade by hand. No submission or regrade changes it."""
    return overrides.set_override(service.database, actor, course, exercise, student, body.score, body.reason)


@router.delete(EXERCISE + "/overrides" + STUDENT, status_code=204)
def remove_override(service: TheService, actor: Caller, course: Slug, exercise: Slug, student: Name) -> None:
    overrides.remove_override(service.database, actor, course, exercise, student)


@router.get(EXERCISE + "/overrides")
def list_overrides(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, window: Paging
) -> Listing[Override]:
    return Listing[Override](
        **vars(overrides.list_overrides(service.database, actor, course, exercise, window))
    )


@router.put(EXERCISE + "/extensions" + STUDENT, responses=documented(400, 413))
def set_extension(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, student: Name, body: ExtensionBody
) -> Extension:
    """Gives the student a later due date, extra attempts or both, in place of any earlier extension."""
    return extensions.set_extension(
        service.database, actor, course, exercise, student, body.due, body.extra_attempts
    )


@router.delete(EXERCISE + "/extensions" + STUDENT, status_code=204)
def remove_extension(service: TheService, actor: Caller, course: Slug, exercise: Slug, student: Name) -> None:
    extensions.remove_extension(service.database, actor, course, exercise, student)


@router.get(EXERCISE + "/extensions")
def list_extensions(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, window: Paging
) -> Listing[Extension]:
    return Listing[Extension](
        **vars(extensions.list_extensions(service.database, actor, course, exercise, window))
    )


@router.post(EXERCISE + "/regrade", status_code=202)
def regrade(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, response: Response
) -> RegradeStarted:
    """Grades every stored answer against the current version, behind any new submissions."""
    started = regrades.start_regrade(service.database, actor, course, exercise)
    response.headers["Location"] = _REGRADE.format(course=course, exercise=exercise, regrade=started.id)
    return RegradeStarted(id=started.id, version=started.version, queued=started.total)


@router.get(EXERCISE + "/regrades")
def list_regrades(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, window: Paging
) -> Listing[Regrade]:
    """Newest first."""
    return Listing[Regrade](**vars(regrades.list_regrades(service.database, actor, course, exercise, window)))


@router.get(_REGRADE)
def get_regrade(service: TheService, actor: Caller, course: Slug, exercise: Slug, regrade: int) -> Regrade:
    return regrades.get_regrade(service.database, actor, course, exercise, regrade)


@router.get(_REGRADE + "/changes")
def list_changes(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, regrade: int, window: Paging
) -> Listing[GradeChange]:
    page = regrades.list_changes(service.database, actor, course, exercise, regrade, window)
    return Listing[GradeChange](**vars(page))


@router.get(COURSE + "/audit")
def list_audit(
    service: TheService,
    actor: Caller,
    course: Slug,
    window: Paging,
    exercise: Annotated[Name | None, Query()] = None,
    student: Annotated[Name | None, Query()] = None,
) -> Listing[AuditEntry]:
    """Newest first."""
    page = audit.list_audit(service.database, actor, course, window, exercise=exercise, student=student)
    return Listing[AuditEntry](**vars(page))
