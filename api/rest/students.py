"""The roster, personal links, and one student's history."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any, Self

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field
from starlette.datastructures import UploadFile

from api.lti.replies import base_url
from api.problems import documented
from api.replies import Reply
from api.rest.parameters import COURSE, STUDENT, Caller, DryRun, Language, Paging, Slug, TheService, WantsCsv
from api.rest.schemas import Listing, Name, RequestBody, SubmissionView
from api.spreadsheet import links_csv
from grader.store import history, roster
from grader.store.access import Role
from grader.store.extensions import Extension
from grader.store.overrides import Override
from grader.store.refusals import BadValue
from grader.store.roster import Link, Member
from grader.store.roster_file import MOST_STUDENTS
from grader.store.rules import Grade
from grader.store.students import Student

router = APIRouter(tags=["students"])

Whose = Annotated[Name | None, Query(description="A student's key may leave it out.")]

_SECRET = {"Cache-Control": "no-store"}
_OR_CSV: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {}}}} | documented(400, 413)
_FILE = {"type": "string", "format": "binary"}
_UPLOAD = {
    "text/csv": {"schema": _FILE},
    "multipart/form-data": {
        "schema": {"type": "object", "required": ["file"], "properties": {"file": _FILE}}
    },
}


class StudentBody(RequestBody):
    name: Name | None = None
    email: Name | None = None


class LinksBody(RequestBody):
    students: list[Name] = Field(min_length=1, max_length=MOST_STUDENTS)


class LinkView(BaseModel):
    student: str
    name: str | None
    email: str | None
    url: str = Field(description="Shown only this once.")
    key: str = Field(description="The end of `url`, which is also a student's key.")

    @classmethod
    def of(cls, link: Link, site: str) -> Self:
        who = link.student
        return cls(student=who.id, name=who.name, email=who.email, url=site + link.path, key=link.key)


class LinksView(BaseModel):
    links: list[LinkView]


class ImportView(LinksView):
    id_column: str = Field(description="The heading that gave the students' ids.")
    added: list[Student]
    changed: list[Student]
    unchanged: int
    absent: list[str] = Field(description="In the course but not in the file. They stay.")


class StandingView(BaseModel):
    exercise: str
    title: str
    possible: float
    grade: Grade
    due: datetime | None = Field(description="The student's own.")
    max_attempts: int | None = Field(description="The student's own.")
    attempts_left: int | None
    extension: Extension | None
    override: Override | None
    comments: list[str]

    @classmethod
    def of(cls, standing: history.Standing) -> Self:
        slug, outline = standing.exercise.slug, standing.exercise.outline
        about = {"exercise": slug, "title": outline.public["title"], "possible": outline.points}
        return cls(**vars(standing) | about, attempts_left=standing.attempts_left)


class HistoryView(BaseModel):
    student: Student
    standings: list[StandingView]
    total: float
    possible: float


@router.post(
    COURSE + "/roster",
    response_model=ImportView,
    responses=_OR_CSV,
    openapi_extra={"requestBody": {"required": True, "content": _UPLOAD}},
)
async def import_roster(
    service: TheService,
    actor: Caller,
    course: Slug,
    locale: Language,
    as_csv: WantsCsv,
    request: Request,
    id_column: Annotated[Name | None, Query(description="The heading of the students' ids.")] = None,
    dry_run: DryRun = False,
) -> Response:
    """Adds and updates students from a CSV file, and makes a link for each who never had one."""
    actor.require(Role.INSTRUCTOR, course)
    file = await _uploaded(request)
    done = await run_in_threadpool(
        roster.import_roster,
        service.database,
        actor,
        course,
        file,
        id_column=id_column,
        dry_run=dry_run,
        locale=locale or "en",
    )
    if as_csv:
        return _links_file(course, done.links, request)
    return Reply(ImportView(**vars(done) | {"links": _views(done.links, request)}), headers=_SECRET)


@router.get(COURSE + "/students")
def list_students(service: TheService, actor: Caller, course: Slug, window: Paging) -> Listing[Member]:
    return Listing[Member](**vars(roster.list_roster(service.database, actor, course, window)))


@router.put(COURSE + "/students" + STUDENT, responses={201: {"model": Student}} | documented(400, 413))
def put_student(
    service: TheService, actor: Caller, course: Slug, student: Name, body: StudentBody, response: Response
) -> Student:
    """Adds or updates one student. What is left out is kept."""
    stored, is_new = roster.put_student(
        service.database, actor, course, Student(student, body.name, body.email)
    )
    response.status_code = 201 if is_new else 200
    return stored


@router.delete(COURSE + "/students" + STUDENT, status_code=204)
def remove_student(service: TheService, actor: Caller, course: Slug, student: Name) -> None:
    """Only someone with no submission and no manual score can be removed."""
    roster.remove_student(service.database, actor, course, student)


@router.post(COURSE + "/links", response_model=LinksView, responses=_OR_CSV)
def issue_links(
    service: TheService, actor: Caller, course: Slug, body: LinksBody, as_csv: WantsCsv, request: Request
) -> Response:
    """New personal links. These students' earlier links, keys and sessions stop working."""
    links = roster.issue_links(service.database, actor, course, body.students)
    if as_csv:
        return _links_file(course, links, request)
    return Reply(LinksView(links=_views(links, request)), headers=_SECRET)


@router.delete(COURSE + "/links" + STUDENT, status_code=204)
def revoke_link(service: TheService, actor: Caller, course: Slug, student: Name) -> None:
    """Revokes all the student's links and keys. Their work and grades stay."""
    roster.revoke_link(service.database, actor, course, student)


@router.get(COURSE + "/history")
def get_history(service: TheService, actor: Caller, course: Slug, student: Whose = None) -> HistoryView:
    """A student's standing on each exercise."""
    found = history.get_history(service.database, actor, course, student)
    return HistoryView(**vars(found) | {"standings": [StandingView.of(each) for each in found.standings]})


@router.get(COURSE + "/history/submissions", response_model=Listing[SubmissionView])
def list_history(
    service: TheService, actor: Caller, course: Slug, window: Paging, locale: Language, student: Whose = None
) -> Reply:
    """A student's submissions to every exercise, newest first."""
    page = history.list_history(service.database, actor, course, window, student=student)
    return Reply(
        Listing[SubmissionView](**vars(page.map(lambda each: SubmissionView.of(each, actor, locale))))
    )


async def _uploaded(request: Request) -> bytes:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await request.body()
    async with request.form(max_files=1, max_fields=10) as form:
        if not isinstance(file := form.get("file"), UploadFile):
            raise BadValue("file", "file: a multipart body holds the roster in a file named 'file'")
        return await file.read()


def _views(links: Sequence[Link], request: Request) -> list[LinkView]:
    site = base_url(request)
    return [LinkView.of(link, site) for link in links]


def _links_file(course: str, links: Sequence[Link], request: Request) -> Response:
    headers = _SECRET | {"Content-Disposition": f'attachment; filename="{course}-links.csv"'}
    return Response(links_csv(links, base_url(request)), headers=headers, media_type="text/csv")
