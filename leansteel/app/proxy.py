"""Serving under a path, behind a proxy that may pass that path on or take it off."""

from urllib.parse import quote, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class UnderRoot:
    """Middleware. Within it, a request's `path` always begins with its `root_path`."""

    def __init__(self, app: ASGIApp, root: str) -> None:
        self._app, self._root = app, root

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_without_host(message: Message) -> None:
            # The router's redirects name the host and scheme that it saw, which may be those behind the proxy.
            if message.get("status") == 307:
                headers = MutableHeaders(scope=message)
                headers["Location"] = urlsplit(headers["Location"])._replace(scheme="", netloc="").geturl()
            await send(message)

        app = self._app
        if scope["type"] == "http" and self._root:
            path = scope["path"]
            if path == self._root:  # the page's links are relative to its folder
                app = RedirectResponse(f"{self._root}/")
            elif not path.startswith(f"{self._root}/"):
                path = self._root + path
            scope = {**scope, "root_path": self._root, "path": path, "raw_path": quote(path).encode()}
        await app(scope, receive, send_without_host)
