"""The FastAPI application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from pydantic.json_schema import models_json_schema
from starlette.types import ASGIApp, Receive, Scope, Send

from leansteel import __version__
from leansteel.app import intake
from leansteel.app.dependencies import require_key
from leansteel.app.errors import ErrorDocument, answer_errors, documented
from leansteel.app.metrics import Metrics, Timing
from leansteel.app.page import routes as page
from leansteel.app.proxy import UnderRoot
from leansteel.app.reports import routes as reports
from leansteel.app.routes import checks, jobs, library, models, operations, results, studies, webhooks
from leansteel.app.security import BrowserGuard
from leansteel.app.services import Services
from leansteel.app.webhooks import Courier
from leansteel.solver import Problem

OPEN_ROUTERS = [operations.probes, page.router]
KEYED_ROUTERS = [
    jobs.router,
    results.router,
    reports.router,
    checks.router,
    models.router,
    studies.router,
    webhooks.router,
    library.router,
    operations.router,
]

DESCRIPTION = (
    "Finds the lightest steel frame or truss that can be built from real sections and passes its design code. "
    "Results need an engineer's review."
)


def create_app(services: Services) -> FastAPI:
    app = FastAPIOffline(
        title="leansteel",
        version=__version__,
        description=DESCRIPTION,
        lifespan=_sending_webhooks,
        webhooks=webhooks.outgoing,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None},  # by default it sends the schema's address to a public validator
    )
    app.state.services, app.state.metrics = services, Metrics()
    for router in OPEN_ROUTERS:
        app.include_router(router, responses=documented(403))
    for router in KEYED_ROUTERS:
        app.include_router(router, dependencies=[require_key], responses=documented(401, 403, 422, 503))
    answer_errors(app)
    if not services.settings.api_keys:
        app.add_middleware(BrowserGuard, allowed_hosts=services.settings.allowed_hosts)
    app.add_middleware(Timing, metrics=app.state.metrics)
    app.add_middleware(_head_as_get)
    app.add_middleware(UnderRoot, root=services.settings.root_path)
    _describe_raw_bodies(app)
    return app


def _head_as_get(app: ASGIApp) -> ASGIApp:
    """Monitors probe with HEAD, which FastAPI does not route. The server drops the body."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        await app({**scope, "method": "GET"} if scope.get("method") == "HEAD" else scope, receive, send)

    return answer


@asynccontextmanager
async def _sending_webhooks(app: FastAPI) -> AsyncIterator[None]:
    services = app.state.services
    sending = asyncio.create_task(Courier(services).run()) if services.settings.webhook_hosts else None
    yield
    if sending is not None:
        sending.cancel()


def _describe_raw_bodies(app: FastAPI) -> None:
    """Adds the schemas that FastAPI cannot see, since it parses no body and builds no error."""
    generate = app.openapi

    @cache
    def openapi() -> dict[str, Any]:
        document = generate()
        bodies = (Problem, intake.CheckRequest, intake.StudyRequest, ErrorDocument)
        _, schemas = models_json_schema(
            [(model, "validation") for model in bodies],
            ref_template="#/components/schemas/{model}",
        )
        document["components"]["schemas"].update(schemas["$defs"])
        _pairs_as_lists(document["components"])
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _pairs_as_lists(schema: Any) -> None:
    """Says the same without `prefixItems`, which tools that grew up on OpenAPI 3.0 misread."""
    if isinstance(schema, dict):
        parts = schema.get("prefixItems")
        if parts and all(part == parts[0] for part in parts):
            schema["items"] = schema.pop("prefixItems")[0]
    for inner in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        _pairs_as_lists(inner)
