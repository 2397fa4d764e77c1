"""Registered platforms, and which of our courses each of theirs stands for."""

import secrets
from typing import Annotated, NamedTuple

import sqlalchemy as sa
from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from grader.store.access import Actor, Role
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.integration_tables import lti_contexts, lti_platforms
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import BadValue, NotFound

Id = Annotated[str, StringConstraints(min_length=1, max_length=255, pattern=r"^[^\x00-\x1f\x7f]+$")]
Url = Annotated[
    str, StringConstraints(max_length=2000, pattern=r"^https?://[A-Za-z0-9.:\[\]_-]+([/?][!-~]*)?$")
]


class Registration(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    issuer: Id
    client_id: Id
    auth_url: Url
    token_url: Url
    jwks_url: Url
    deployment_ids: list[Id] = Field(default=[], max_length=1000, description="With none, any is accepted.")
    audience: Id | None = Field(default=None, description="Of token requests, if not the token URL.")
    course: Id | None = Field(
        default=None, description="Where all of the platform's courses lead, if anywhere."
    )


class Platform(Registration):
    id: str


class Context(NamedTuple):
    """A course on a platform."""

    platform: str
    deployment: str
    context: str


def register(
    database: Database, actor: Actor, registration: Registration, *, replace: bool = True
) -> Platform:
    """Registering an issuer and client id again keeps its id, and so its users and courses."""
    actor.require(Role.ADMIN)
    identity = {"issuer": registration.issuer, "client_id": registration.client_id}
    stored = {"registration": registration.model_dump_json()}
    insert = database.insert_if_new(lti_platforms).values(id=secrets.token_hex(8), **identity, **stored)
    with database.write() as connection:
        if registration.course is not None:
            find_course(connection, registration.course)
        if connection.scalar(insert.returning(lti_platforms.c.id)) is None and not replace:
            raise BadValue("client_id", "client_id: this platform is registered already")
        update = lti_platforms.update().filter_by(**identity).values(stored)
        return _platform(connection.execute(update.returning(lti_platforms)).mappings().one())


def list_platforms(database: Database, actor: Actor, window: Window) -> Page[Platform]:
    actor.require(Role.ADMIN)
    with database.read() as connection:
        return fetch_page(connection, lti_platforms.select(), lti_platforms.c.id, window).map(_platform)


def unregister(database: Database, actor: Actor, platform_id: str) -> None:
    """Its students' submissions and grades stay."""
    actor.require(Role.ADMIN)
    with database.write() as connection:
        connection.execute(lti_contexts.delete().filter_by(platform=platform_id))
        if not connection.execute(lti_platforms.delete().filter_by(id=platform_id)).rowcount:
            raise NotFound(f"There is no platform '{platform_id}'.")


def find_platforms(database: Database, **columns: str) -> list[Platform]:
    with database.read() as connection:
        return [
            _platform(row)
            for row in connection.execute(lti_platforms.select().filter_by(**columns)).mappings()
        ]


def course_of(database: Database, context: Context) -> str | None:
    with database.read() as connection:
        course: str | None = connection.scalar(
            sa.select(lti_contexts.c.course).filter_by(**context._asdict())
        )
    return course


def link_course(database: Database, actor: Actor, context: Context, course: str) -> str:
    """The course that the context stands for: this one, unless someone was quicker."""
    actor.require(Role.INSTRUCTOR, course)
    with database.write() as connection:
        connection.execute(database.insert_if_new(lti_contexts).values(**context._asdict(), course=course))
    return course_of(database, context) or course


def _platform(row: sa.RowMapping) -> Platform:
    return Platform(id=row["id"], **Registration.model_validate_json(row["registration"]).model_dump())
