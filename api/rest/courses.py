"""Courses and their keys."""

from fastapi import APIRouter, Response

from api.problems import documented
from api.rest.parameters import COURSE, Caller, Paging, Slug, TheService
from api.rest.schemas import CourseBody, KeyBody, Listing, NewKey
from grader.store import courses, keys
from grader.store.access import Role
from grader.store.courses import Course

router = APIRouter(tags=["courses"])


@router.get("/v1/courses")
def list_courses(service: TheService, actor: Caller, window: Paging) -> Listing[Course]:
    """The courses that the key reaches."""
    return Listing[Course](**vars(courses.list_courses(service.database, actor, window)))


@router.put(COURSE, responses={201: {"model": Course}} | documented(400, 413))
def put_course(
    service: TheService, actor: Caller, course: Slug, body: CourseBody, response: Response
) -> Course:
    """Makes or renames a course."""
    stored = Course(course, body.title)
    if courses.put_course(service.database, actor, stored):
        response.status_code = 201
    return stored


@router.get(COURSE)
def get_course(service: TheService, actor: Caller, course: Slug) -> Course:
    return courses.get_course(service.database, actor, course)


@router.post(COURSE + "/keys", status_code=201, responses=documented(400, 413))
def make_key(service: TheService, actor: Caller, course: Slug, body: KeyBody, response: Response) -> NewKey:
    """Makes a key for the course. Its secret is in this response only."""
    key, secret = keys.make_key(service.database, actor, course, Role(body.role), body.student, body.label)
    response.headers["Cache-Control"] = "no-store"
    return NewKey(id=key.id, key=secret, role=key.role, student=key.student)


@router.get(COURSE + "/keys")
def list_keys(service: TheService, actor: Caller, course: Slug, window: Paging) -> Listing[keys.Key]:
    return Listing[keys.Key](**vars(keys.list_keys(service.database, actor, course, window)))


@router.delete(COURSE + "/keys/{key}", status_code=204)
def revoke_key(service: TheService, actor: Caller, course: Slug, key: Slug) -> None:
    """Revokes the key with this id, at once and on every server."""
    keys.revoke_key(service.database, actor, course, key)
