"""For those who run the service: probes and metrics."""

import logging

import anyio
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel

from leansteel import __version__
from leansteel.app.errors import RETRY_AFTER, Refusal, documented
from leansteel.app.metrics import Metrics
from leansteel.app.services import Services
from leansteel.store import migrate, space, upkeep
from leansteel.store.records import DiskFull, Unavailable
from leansteel.worker.broker import BrokerAway

log = logging.getLogger(__name__)
probes = APIRouter(tags=["operations"])
router = APIRouter(tags=["operations"])


class Health(BaseModel):
    status: str
    version: str


async def _broker_answers(services: Services) -> bool:
    try:
        await anyio.to_thread.run_sync(services.broker.backlog)
    except BrokerAway as error:
        log.warning("the broker is away: %s", error)
        return False
    return True


@probes.get("/health")
async def health() -> Health:
    """The process is alive."""
    return Health(status="ok", version=__version__)


@probes.get("/ready", responses=documented(503))
async def ready(request: Request) -> Health:
    """The database has this release's schema, takes writes and has room, and the broker answers."""
    services: Services = request.app.state.services
    await services.query(migrate.require_current)
    await services.query(space.require_writable)
    if not await _broker_answers(services):
        detail = "The broker cannot be reached. Jobs are accepted, and start when it is back."
        raise Refusal(503, "broker_unavailable", detail, headers=RETRY_AFTER)
    return Health(status="ready", version=__version__)


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(request: Request) -> Response:
    """Prometheus metrics. It answers during an outage too, which is when they are wanted."""
    services: Services = request.app.state.services
    metrics: Metrics = request.app.state.metrics
    try:
        metrics.count_jobs(*await services.query(upkeep.census))
        await services.query(space.require_writable)
        trouble = None
    except Unavailable as error:
        trouble = error
    metrics.up.labels("database").set(trouble is None or isinstance(trouble, DiskFull))
    metrics.up.labels("disk").set(not isinstance(trouble, DiskFull))
    metrics.up.labels("broker").set(await _broker_answers(services))
    return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)
