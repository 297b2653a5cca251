"""Running the application under uvicorn."""

import asyncio
import socket
import sys
from contextlib import closing, suppress
from threading import Event
from typing import Any

import uvicorn

from leansteel.app.api import create_app
from leansteel.app.services import Services
from leansteel.worker.settings import Settings

DRAIN_SECONDS = 5
# Windows can select among 512 sockets. These leave room for the webhooks' and the loop's own.
_WINDOWS_LIMITS: dict[str, Any] = {"limit_concurrency": 350, "backlog": 64}


class _Server(uvicorn.Server):
    def __init__(self, services: Services, greeting: str, signalled: Event) -> None:
        config = uvicorn.Config(
            create_app(services),
            log_config=None,
            access_log=False,  # polling would drown the lines about jobs; /metrics counts the requests
            lifespan="on",
            timeout_graceful_shutdown=DRAIN_SECONDS,
            timeout_keep_alive=75,  # longer than clients and proxies keep theirs, so it is they who close
            workers=1,  # or it would read another program's WEB_CONCURRENCY
            **(_WINDOWS_LIMITS if sys.platform == "win32" else {}),
        )
        super().__init__(config)
        self._services, self._greeting, self._signalled = services, greeting, signalled

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self._signalled.is_set():  # before uvicorn took the signals over
            self.should_exit = True
        if not self.should_exit:
            with suppress(OSError):  # it may go to a log on a disk that is full
                print(self._greeting, flush=True)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._services.begin_closing()
        await super().shutdown(sockets)


def run_api(settings: Settings, listener: socket.socket, greeting: str, signalled: Event) -> None:
    """Returns after Ctrl-C or SIGTERM."""
    # On Windows uvicorn would take the proactor loop, which closes the listener if a client resets as it connects.
    with closing(Services(settings)) as services, asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(_Server(services, greeting, signalled).serve([listener]))
