"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from leansteel.exchange import Refused, Unreadable
from leansteel.solver.errors import InvalidProblem, Mechanism, TooLarge, UnreadableText, listed
from leansteel.store.records import (
    Conflict,
    DiskFull,
    KeyReused,
    NotFound,
    QueueFull,
    ReadOnly,
    Unavailable,
    Unconfirmed,
)
from leansteel.worker.sandbox import Died, OverMemory, OverTime

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
RETRY_AFTER = {"Retry-After": "5"}


class InputFault(BaseModel):
    pointer: str = Field(
        description="RFC 6901, into the request body; empty for the whole of it, or for a parameter. "
        "In another program's model, the line or cell"
    )
    parameter: str | None = Field(None, description="The query parameter or header at fault")
    name: str | None = Field(None, description="Of a thing that cannot be carried over: what `leave_out` calls it")
    detail: str


class ErrorDocument(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="A stable name for this kind of error")
    detail: str
    errors: list[InputFault] | None = Field(None, description="Every fault found, on a 400, 413 or 422")


class Refusal(Exception):
    """Raise it anywhere in a route to answer with a problem document."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        faults: Sequence[InputFault] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(detail)
        if status in (400, 413, 422) and not faults:
            faults = [InputFault(pointer="", detail=detail)]
        title = HTTPStatus(status).phrase
        self.document = ErrorDocument(title=title, status=status, code=code, detail=detail, errors=list(faults) or None)
        self.headers = headers

    def response(self) -> Response:
        return Response(
            self.document.model_dump_json(exclude_none=True), self.document.status, self.headers, MEDIA_TYPE
        )


_MEANINGS = {
    400: "The body is not the JSON, or the form, that the route takes",
    401: "The API key is missing or wrong",
    403: "Without API keys: the request came from another site, or named an unknown host",
    404: "There is no such thing, for this key",
    409: "Not in the job's present state",
    413: "The body is over the size limit",
    422: "The input has faults, each named in `errors`",
    429: "Too many queued jobs; see `Retry-After`",
    503: "The database is away or its disk is full, or the service is too busy; see `Retry-After`",
}


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that can give these errors."""
    content = {MEDIA_TYPE: {"schema": {"$ref": f"#/components/schemas/{ErrorDocument.__name__}"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def _listing(status: int, code: str, faults: list[InputFault]) -> Refusal:
    place = faults[0].parameter or faults[0].pointer
    more = f" ({len(faults) - 1} more in `errors`)" if len(faults) > 1 else ""
    return Refusal(status, code, f"{place}{': ' if place else ''}{faults[0].detail}{more}", faults)


def _invalid(error: InvalidProblem) -> Refusal:
    kinds = (
        (UnreadableText, 400, "unreadable"),
        (TooLarge, 413, "too_large"),
        (Mechanism, 422, "mechanism"),
        (Unreadable, 422, "unreadable_model"),
    )
    status, code = next(((s, c) for kind, s, c in kinds if isinstance(error, kind)), (422, "invalid_problem"))
    return _listing(status, code, [InputFault(pointer=f.pointer, detail=f.detail) for f in error.faults])


def _not_carried_over(error: Refused) -> Refusal:
    faults = [InputFault(pointer=each.place, name=each.name, detail=each.text) for each in error.refusals]
    names = listed(each.name for each in error.refusals)
    detail = (
        f"The model has things that would change the answer, and cannot be carried over: {names}. "
        "To go on without one, give its `name` as `leave_out`."
    )
    return Refusal(422, "not_carried_over", detail, faults)


def _unavailable(error: Unavailable) -> Refusal:
    log.warning("the database cannot be used: %s", error)  # the reason names hosts and users, so it stays here
    code, detail = "database_unavailable", "The database cannot be reached, or needs `leansteel migrate`."
    if isinstance(error, DiskFull):
        code, detail = "disk_full", "The database's disk is full. Delete jobs that you no longer need, or make room."
    elif isinstance(error, ReadOnly):
        detail = "The database can only be read at the moment, as during a failover."
    elif isinstance(error, Unconfirmed):
        detail = "The database did not confirm the change. It may yet be made, so repeat it with its Idempotency-Key."
    return Refusal(503, code, detail, headers=RETRY_AFTER)


def _unrouted(request: Request, error: HTTPException) -> Refusal:
    code = HTTPStatus(error.status_code).name.lower()
    if error.status_code == 404:
        return Refusal(404, code, "There is nothing at this path. /docs lists the routes.")
    if error.status_code == 405:
        # The router names only the methods of the first route with this path.
        allowed = [method for method in ("GET", "POST", "DELETE") if _routes(request, method)] or ["GET"]
        return Refusal(405, code, f"This path takes {', '.join(allowed)}.", headers={"Allow": ", ".join(allowed)})
    return Refusal(error.status_code, code, str(error.detail), headers=error.headers)


def _routes(request: Request, method: str) -> bool:
    scope = {name: request.scope[name] for name in ("type", "path", "root_path")} | {"method": method, "headers": []}
    return any(route.matches(scope)[0] is Match.FULL for route in request.app.routes)


def _refusal(request: Request, error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case Refused():
            return _not_carried_over(error)
        case InvalidProblem():
            return _invalid(error)
        case RequestValidationError():
            faults = [
                InputFault(
                    pointer="", parameter=str(entry["loc"][1]), detail=entry["msg"].removeprefix("Value error, ")
                )
                for entry in error.errors()
            ]
            return _listing(422, "invalid_parameter", faults)
        case HTTPException():
            return _unrouted(request, error)
        case ClientDisconnect():
            return Refusal(400, "unreadable", "The connection closed before the end of the body.")
        case NotFound():
            return Refusal(404, "not_found", str(error))
        case Conflict():
            return Refusal(409, "conflict", str(error))
        case KeyReused():
            fault = InputFault(pointer="", parameter="Idempotency-Key", detail=str(error))
            return Refusal(422, "idempotency_key_reused", str(error), [fault])
        case QueueFull():
            return Refusal(429, "queue_full", str(error), headers=RETRY_AFTER)
        case Unavailable():
            return _unavailable(error)
        case OverTime() | OverMemory():
            return Refusal(422, "too_heavy", f"The work on this request {error}, which is this service's cap.")
        case Died():
            log.warning("a checker process %s", error)
            return Refusal(503, "checker_lost", f"The process working on this request {error}.", headers=RETRY_AFTER)
    return Refusal(500, "internal", "The service failed. Its log has the details.")


def answer_errors(app: FastAPI) -> None:
    async def answer(request: Request, error: Exception) -> Response:
        return _refusal(request, error).response()

    expected = (Refusal, InvalidProblem, RequestValidationError, HTTPException, ClientDisconnect)
    of_store = (NotFound, Conflict, KeyReused, QueueFull, Unavailable)
    for kind in (*expected, *of_store, OverTime, OverMemory, Died, Exception):  # only the last is also logged
        app.add_exception_handler(kind, answer)
