"""What routes ask for. Each is a coroutine, because FastAPI would send a plain function through a thread."""

import asyncio
import re
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Header, Query, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, BeforeValidator, Field

from leansteel.app import intake, webhooks
from leansteel.app.comparison import Study
from leansteel.app.errors import InputFault, Refusal
from leansteel.app.forms import charset_of
from leansteel.app.services import Services, asker
from leansteel.solver.problem.charsets import as_utf8
from leansteel.solver.problem.text import MAX_BYTES
from leansteel.store import jobs
from leansteel.store.records import UNFINISHED, Job, Kind
from leansteel.store.submissions import Sender

MAX_WAIT_SECONDS = 120
MAX_PAGE = 1000

Polled = TypeVar("Polled", Job, Study)
_bearer = HTTPBearer(auto_error=False, description="Needed only where the service has API keys")
_WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', re.IGNORECASE)


class JSONText(Response):
    """JSON that is already text. Stored results go out as they were stored, whichever release wrote them."""

    media_type = "application/json"


@dataclass(frozen=True)
class Caller:
    """The service as one API key sees it."""

    services: Services
    owner: str

    async def job(self, job_id: str) -> Job:
        return await self.services.query(jobs.get, self.owner, job_id)

    async def problem(self, job_id: str) -> str:
        """As JSON text."""
        return await self.services.query(jobs.problem, self.owner, job_id)

    async def design(self, job_id: str, kind: Kind | None = None, with_response: bool = False) -> str:
        """As JSON text. Without a `kind`: the available design, or the continuous one where there is no other."""
        job = await self.job(job_id)
        if job.status in UNFINISHED:
            detail = f"The job is still {job.status}. Its designs are here once it has succeeded."
            raise Refusal(409, "not_finished", detail, headers={"Retry-After": "1"})
        if job.result is None:
            reason = f"failed. {job.error.message}" if job.error else "was cancelled."
            raise Refusal(409, "no_design", f"There is no design, because the job {reason}")
        stored = await self.services.query(jobs.design, self.owner, job_id, kind or job.result.solution, with_response)
        if stored is None:
            detail = f"A problem with an `area_range` has only a continuous solution: /jobs/{job_id}/continuous."
            raise Refusal(404, "no_available_design", detail)
        if (recipe := stored.recipe) is None:
            return stored.joined()
        return stored.joined(await self.services.compute(intake.response_json, await self.problem(job_id), recipe))


async def _caller(
    request: Request, credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> Caller:
    services: Services = request.app.state.services
    owner = services.keyring.owner(credentials.credentials if credentials else None)
    asker.set((owner or (request.client.host if request.client else ""), request))
    return Caller(services, owner)


require_key = Depends(_caller)
TheCaller = Annotated[Caller, require_key]


async def _sender(
    caller: TheCaller,
    key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            pattern="^[ -~]{1,255}$",
            description="Sending the same body with the same key again gives the first answer's id, and queues nothing",
        ),
    ] = None,
    webhook: Annotated[
        str | None,
        Header(
            alias="Webhook-URL",
            pattern="^[!-~]+$",
            max_length=webhooks.MAX_URL,
            description="Where to POST when it has ended. The service's operator must have allowed the host",
        ),
    ] = None,
) -> Sender:
    settings = caller.services.settings
    try:
        return Sender(caller.owner, settings.max_queued, key, webhooks.callback(webhook, settings) if webhook else None)
    except webhooks.NotAllowed as error:
        fault = InputFault(pointer="", parameter="Webhook-URL", detail=str(error))
        raise Refusal(422, "webhook_not_allowed", f"Webhook-URL: {error}", [fault]) from None


TheSender = Annotated[Sender, Depends(_sender)]


_MISSENT = re.compile(rb"--|[^{\[\n]{1,255}\.json\Z")  # a multipart form, or `curl -d FILE` without its @


async def body_within(request: Request, most: int, advice: str = "") -> bytes:
    too_large = Refusal(413, "too_large", f"The body is over the limit of {most // 2**20} MB. {advice}".rstrip())
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise too_large
    return bytes(body)


async def _body(request: Request, _: TheCaller) -> bytes:
    """The bytes, whatever their media type. FastAPI's parser would take NaN and duplicate keys, at any size."""
    elsewhere = "Another program's model goes to POST /imports."
    body = await body_within(request, MAX_BYTES, elsewhere)
    if _MISSENT.match(body):
        detail = "The body must be the JSON itself, not a file's name or a form. With curl: --data-binary @FILE."
        raise Refusal(400, "unreadable", f"{detail} {elsewhere}")
    return as_utf8(body, charset_of(request.headers.get("content-type", "")))


RawBody = Annotated[bytes, Depends(_body)]


def takes(model: type[BaseModel], examples: dict[str, Any]) -> dict[str, Any]:
    """The `openapi_extra` of a route that reads `model` from a `RawBody`."""
    content = {
        "schema": {"$ref": f"#/components/schemas/{model.__name__}"},
        "examples": {name: {"value": value} for name, value in examples.items()},
    }
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


@dataclass(frozen=True)
class Patience:
    """RFC 7240's `Prefer: wait`."""

    services: Services
    request: Request
    seconds: float

    async def until_finished(self, state: Polled, again: Callable[[], Awaitable[Polled]]) -> Polled:
        began = time.monotonic()
        while state.status in UNFINISHED and (waited := time.monotonic() - began) < self.seconds:
            if self.services.closing or await self.request.is_disconnected():
                break
            # A small job is noticed at once, and a long one costs few queries.
            await asyncio.sleep(min(max(0.01, waited / 10), 0.5, self.seconds - waited))
            state = await again()
        return state


async def _patience(
    request: Request,
    response: Response,
    caller: TheCaller,
    prefer: Annotated[
        str,
        Header(alias="Prefer", description=f"`wait=N` holds the answer until the end, or N ≤ {MAX_WAIT_SECONDS} s"),
    ] = "",
) -> Patience:
    match = _WAIT.search(",".join(request.headers.getlist("prefer")) or prefer)
    seconds = min(float(match[1]), MAX_WAIT_SECONDS) if match else 0
    if match:
        response.headers["Preference-Applied"] = f"wait={seconds:g}"
    return Patience(caller.services, request, seconds)


ThePatience = Annotated[Patience, Depends(_patience)]


def _cursor_in(value: Any) -> Any:
    """A client may follow `next`, or pass the whole of it as the cursor."""
    match = re.search("[?&]cursor=([0-9]+)", value) if isinstance(value, str) else None
    return match[1] if match else value


Cursor = Annotated[
    Annotated[int, Field(ge=0, lt=2**31)] | None,
    BeforeValidator(_cursor_in),
    Query(description="Where to go on from; `next` holds it"),
]
Limit = Annotated[int, Query(ge=1, description=f"A page holds at most {MAX_PAGE}")]
Next = Annotated[str | None, Field(description="The path of the following page; null on the last")]


def path_to(request: Request, route: str) -> str:
    """As the client must ask for it, which behind a proxy may be under a root path."""
    return request.scope.get("root_path", "") + route


def next_page(request: Request, cursor: int | None) -> str | None:
    if cursor is None:
        return None
    url = request.url.include_query_params(cursor=cursor)
    return f"{url.path}?{url.query}"
