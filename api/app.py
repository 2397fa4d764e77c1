"""The FastAPI application."""

from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema
from starlette.types import ASGIApp

from api import problems
from api.limits import BodyLimit
from api.lti import routes as lti
from api.metrics import TimeRequests
from api.pages import assets, entrance, student, teach
from api.pages.errors import for_people
from api.pages.headers import SecurityHeaders
from api.rest import (
    adjustments,
    authoring,
    courses,
    exercises,
    grades,
    insights,
    integrations,
    operations,
    personal,
    students,
    submissions,
)
from api.service import Service

PAGES = [entrance.router, student.router, *teach.ROUTERS]


class Application(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        # Outside all the rest, so that the answer to a fault has the headers too.
        return SecurityHeaders(super().build_middleware_stack())

    def openapi(self) -> dict[str, Any]:
        """Adds the schema of problem details, which routes refer to by name."""
        document = super().openapi()
        _, schemas = models_json_schema(
            [(problems.Problem, "serialization")], ref_template="#/components/schemas/{model}"
        )
        document["components"]["schemas"].update(schemas["$defs"])
        return document


def create_app(service: Service) -> FastAPI:
    app = Application(
        title="automata-grader",
        version=version("automata-grader"),
        summary="Exact grading of automata, regexes and parsing exercises.",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    problems.install(app, for_people)
    app.add_middleware(BodyLimit)
    app.add_middleware(TimeRequests, metrics=service.metrics)
    for module in (courses, students, exercises, authoring, submissions, grades, insights, adjustments):
        app.include_router(module.router, responses=problems.documented(401, 403, 404, 422, 429, 503))
    for module in (personal, integrations):
        app.include_router(module.router, responses=problems.documented(401, 403, 404, 422, 429, 503))
    app.include_router(operations.router)
    app.include_router(lti.router)
    for router in PAGES:
        app.include_router(router, include_in_schema=False)
    assets.install(app)
    return app
