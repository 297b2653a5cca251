"""Telling a caller that its job or study has ended. Messages follow the Standard Webhooks specification."""

import asyncio
import base64
import hmac
import logging
import random
import ssl
import time
from collections import Counter
from contextlib import suppress
from datetime import datetime
from typing import Literal

import httpx
from pydantic import BaseModel, Field

from leansteel import __version__
from leansteel.app.comparison import Study
from leansteel.app.services import Services
from leansteel.store import jobs, studies, webhooks
from leansteel.store.records import Callback, Delivery, Job, StoreError
from leansteel.worker.settings import Settings

log = logging.getLogger(__name__)

LOOK_SECONDS = 0.5
ANSWER_SECONDS = 10  # for the whole of an attempt, so that a receiver cannot hold it by answering slowly
CLAIM_SECONDS = 15  # after which an attempt that was never reported is made again
MAX_ATTEMPTS = 36  # the pauses double from a second to an hour, so this is about a day
LONGEST_PAUSE_SECONDS = 3600
AT_ONCE, AT_ONCE_TO_A_RECEIVER = 32, 4  # so that one that hangs does not delay the others
MAX_URL = 2000
_PORTS = {"http": 80, "https": 443}


class Ending(BaseModel):
    type: Literal["job.succeeded", "job.failed", "job.cancelled", "study.succeeded", "study.failed", "study.cancelled"]
    timestamp: datetime = Field(description="When it ended")
    data: Job | Study = Field(description="As its own route gives it")


class NotAllowed(ValueError):
    """The service may not call this URL."""


def callback(text: str, settings: Settings) -> Callback:
    """It is judged by the parser that will send to it, so the two cannot disagree about its host."""
    if not settings.webhook_hosts:
        raise NotAllowed("Webhooks are off on this service. Its operator can set LEANSTEEL_WEBHOOK_HOSTS.")
    try:
        url = httpx.URL(text)
        host = url.raw_host.decode("ascii").lower()
    except (httpx.InvalidURL, ValueError):
        raise NotAllowed("This is not a URL.") from None
    port = _PORTS.get(url.scheme) if url.port is None else url.port
    if url.scheme not in _PORTS or not host or port not in range(1, 2**16):
        raise NotAllowed("This must be a whole http:// or https:// URL.")
    if url.userinfo:
        raise NotAllowed("The URL may not hold a user's name or password. The signature shows who is calling.")
    host = f"[{host}]" if ":" in host else host
    entries = {f"{host}:{port}", f"{host}:*", *[host] * (port == _PORTS[url.scheme])}
    if entries.isdisjoint(settings.webhook_hosts):
        raise NotAllowed(f"{host}:{port} is not among the hosts in this service's LEANSTEEL_WEBHOOK_HOSTS.")
    return Callback(text, f"{host}:{port}")


def secret_of(owner: str, settings: Settings) -> bytes:
    """Each API key has its own, so that no caller can sign for another. None is stored."""
    return hmac.digest(settings.webhook_secret.get_secret_value().encode(), f"webhooks {owner}".encode(), "sha256")


class Courier:
    """Sends what is due, from the API's event loop. Any number of APIs may do so at once."""

    def __init__(self, services: Services) -> None:
        self._services = services
        # The bare transport follows no redirect, keeps no cookie, and takes no proxy from the environment.
        self._transport = httpx.AsyncHTTPTransport(
            verify=ssl.create_default_context(), limits=httpx.Limits(max_keepalive_connections=0)
        )
        self._sending: dict[asyncio.Task[None], str] = {}

    async def run(self) -> None:
        try:
            while True:
                try:
                    await self._start_what_is_due()
                except StoreError as error:
                    log.debug("webhooks have to wait: %s", error)
                except Exception:
                    log.exception("looking for webhooks failed")
                if self._sending:
                    await asyncio.wait(self._sending, timeout=LOOK_SECONDS, return_when=asyncio.FIRST_COMPLETED)
                else:
                    await asyncio.sleep(LOOK_SECONDS)
        finally:
            for task in self._sending:
                task.cancel()  # its claim runs out, and it is sent again

    async def _start_what_is_due(self) -> None:
        while len(self._sending) < AT_ONCE:
            busy = [name for name, count in Counter(self._sending.values()).items() if count >= AT_ONCE_TO_A_RECEIVER]
            held = await self._services.query(webhooks.claim, CLAIM_SECONDS, busy)
            if held is None:
                return
            task = asyncio.create_task(self._attempt(held))
            self._sending[task] = held.receiver
            task.add_done_callback(self._sending.pop)

    async def _attempt(self, held: Delivery) -> None:
        subject = f"job={held.job}" if held.job else f"study={held.study}"
        with suppress(StoreError):  # it was deleted, or the database is away and the claim will run out
            trouble = await self._send(held, await self._ending(held))
            if trouble is None:
                await self._services.query(webhooks.delivered, held)
                log.info("%s webhook delivered to %s", subject, held.receiver)
                return
            pause = min(2 ** min(held.attempt - 1, MAX_ATTEMPTS), LONGEST_PAUSE_SECONDS) * random.uniform(1, 1.2)
            last = held.attempt >= MAX_ATTEMPTS
            await self._services.query(webhooks.failed, held, trouble, None if last else pause)
            then = "given up" if last else f"next in {pause:.0f} s"
            log.warning("%s webhook to %s, attempt %d: %s (%s)", subject, held.receiver, held.attempt, trouble, then)

    async def _ending(self, held: Delivery) -> bytes:
        data: Job | Study
        if held.job is not None:
            data = await self._services.query(jobs.get, held.owner, held.job)
            kind, parts = "job", [data]
        else:
            stored = await self._services.query(studies.get, held.owner, str(held.study))
            kind, parts, data = "study", stored.jobs, Study.of(stored)
        ended = max(job.finished_at for job in parts if job.finished_at)
        fields = {"type": f"{kind}.{data.status}", "timestamp": ended, "data": data}
        return Ending.model_validate(fields).model_dump_json().encode()

    async def _send(self, held: Delivery, body: bytes) -> str | None:
        """Returns what went wrong. The receiver's words are neither read nor passed on."""
        settings, now = self._services.settings, str(int(time.time()))
        signature = hmac.digest(secret_of(held.owner, settings), f"{held.id}.{now}.".encode() + body, "sha256")
        headers = {
            "Content-Type": "application/json",
            "User-Agent": f"leansteel/{__version__}",
            "webhook-id": held.id,
            "webhook-timestamp": now,
            "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
        }
        try:
            request = httpx.Request("POST", callback(held.url, settings).url, headers=headers, content=body)
            async with asyncio.timeout(ANSWER_SECONDS):
                response = await self._transport.handle_async_request(request)
                await response.aclose()
        except NotAllowed as error:  # the list has changed since it was accepted
            return str(error)
        except TimeoutError:
            return f"There was no answer in {ANSWER_SECONDS} s."
        except httpx.ConnectError as error:
            return f"No connection could be made: {error}"
        except (httpx.HTTPError, OSError):
            return "The connection broke, or the answer was not HTTP."
        if response.is_success:
            return None
        return f"The answer was {response.status_code}{', and redirects are not followed' * response.is_redirect}."
