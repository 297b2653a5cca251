"""Prometheus metrics. Those of jobs come from the database, so they cover every worker."""

import time
from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from leansteel.store.records import Status

_METHODS = ("GET", "POST", "DELETE")


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.requests = Counter(
            "leansteel_http_requests", "Requests answered", ["method", "route", "status"], registry=registry
        )
        self.seconds = Histogram(
            "leansteel_http_request_seconds", "Time to answer", ["method", "route"], registry=registry
        )
        self.up = Gauge("leansteel_up", "1 if the dependency answers", ["dependency"], registry=registry)
        self._jobs = Gauge("leansteel_jobs", "Stored jobs", ["status"], registry=registry)
        self._oldest = Gauge("leansteel_oldest_queued_seconds", "Age of the oldest queued job", registry=registry)

    def count_jobs(self, counts: dict[str, int], oldest_queued: float) -> None:
        for status in get_args(Status):
            self._jobs.labels(status).set(counts.get(status, 0))
        self._oldest.set(oldest_queued)


class Timing:
    """Middleware. Labels come from fixed sets, never from the caller's text, so their number is bounded."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        began, status = time.perf_counter(), 500

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, note_status)
        finally:
            method = scope["method"] if scope["method"] in _METHODS else "other"
            route = getattr(scope.get("route"), "path", "other")
            self._metrics.requests.labels(method, route, status).inc()
            self._metrics.seconds.labels(method, route).observe(time.perf_counter() - began)
