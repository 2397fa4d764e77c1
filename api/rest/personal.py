"""One student's data, for their rights of access and of erasure."""

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, Field

from api.replies import Reply
from api.rest.parameters import COURSE, STUDENT, Caller, Slug, TheService
from api.rest.schemas import Name
from grader.store import personal

router = APIRouter(tags=["students"])

_PATH = COURSE + "/personal-data" + STUDENT


class PersonalData(BaseModel):
    course: str
    student: str
    records: dict[str, list[dict[str, Any]]] = Field(
        description="By sort of record; sorts and fields follow the release. A file is given in base 64."
    )


@router.get(_PATH, response_model=PersonalData)
def export_student(service: TheService, actor: Caller, course: Slug, student: Name) -> Reply:
    """All that the course holds about a student, with feedback as they would see it."""
    records = personal.export_student(service.database, actor, course, student)
    return Reply(
        {"course": course, "student": student, "records": records}, headers={"Cache-Control": "no-store"}
    )


@router.delete(_PATH, status_code=204)
def erase_student(service: TheService, actor: Caller, course: Slug, student: Name) -> None:
    """Deletes a student from the course for good, with their answers, grades, keys and sessions."""
    personal.erase_student(service.database, actor, course, student)
