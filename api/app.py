"""The FastAPI application."""

from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from api import problems
from api.limits import BodyLimit
from api.metrics import TimeRequests
from api.rest import courses, exercises, grades, operations, submissions
from api.service import Service


class Application(FastAPI):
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
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    problems.install(app)
    app.add_middleware(BodyLimit)
    app.add_middleware(TimeRequests, metrics=service.metrics)
    for module in (courses, exercises, submissions, grades):
        app.include_router(module.router, responses=problems.documented(401, 403, 404, 422, 429, 503))
    app.include_router(operations.router)
    return app
