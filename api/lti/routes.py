"""All the routes under /lti. They answer browsers and platforms, so they are no part of the REST API."""

from fastapi import APIRouter

from api.lti import deep_linking, launch, login, registration

router = APIRouter()
for module in (login, launch, deep_linking, registration):
    router.include_router(module.router)
