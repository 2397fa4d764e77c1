"""Routes for whoever runs the service."""

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest

from api.problems import documented
from api.rest.parameters import Caller, TheService
from api.rest.schemas import Health
from grader.store import vitals
from grader.store.access import Role

_STALLED_SECONDS = 60

router = APIRouter(tags=["operations"])


@router.get("/healthz")
async def health() -> Health:
    """The process is alive."""
    return Health(status="ok")


@router.get("/readyz", responses=documented(503))
def readiness(service: TheService) -> Health:
    """A submission could be stored. `degraded` means that it would then wait, for the broker or a worker."""
    vitals.require_room(service.database)
    is_flowing = service.dispatcher.healthy() and vitals.queue_age(service.database) < _STALLED_SECONDS
    return Health(status="ok" if is_flowing else "degraded")


@router.get("/metrics", response_class=PlainTextResponse, responses=documented(401, 403, 429, 503))
def metrics(service: TheService, actor: Caller) -> PlainTextResponse:
    """In Prometheus's text format. It spans every course, so it needs the admin key."""
    actor.require(Role.ADMIN)
    return PlainTextResponse(
        generate_latest(service.metrics.registry), media_type="text/plain; version=0.0.4"
    )
