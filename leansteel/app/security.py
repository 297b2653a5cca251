"""Who may call: API keys, and the guard that stands in for them on an open service."""

import hashlib
import hmac
import ipaddress
from collections.abc import Iterable
from urllib.parse import urlsplit

from pydantic import SecretStr
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from leansteel.app.errors import Refusal


class Keyring:
    """Maps a key to its owner: a slow hash of it, so that a copy of the database gives no key away."""

    def __init__(self, keys: Iterable[SecretStr]) -> None:
        secrets = [key.get_secret_value().encode() for key in keys]
        self._entries = [
            (hashlib.sha256(key).digest(), hashlib.pbkdf2_hmac("sha256", key, b"leansteel owner", 100_000).hex())
            for key in secrets
        ]

    def owner(self, presented: str | None) -> str:
        """On a service without keys, everyone is the same owner."""
        if not self._entries:
            return ""
        # Digests, since comparing the keys themselves would take a time that depends on their lengths.
        digest = hashlib.sha256((presented or "").encode("latin-1")).digest()
        matches = [owner for known, owner in self._entries if hmac.compare_digest(known, digest)]
        if not matches:
            detail = "The API key is not known." if presented else "Send an API key as `Authorization: Bearer KEY`."
            raise Refusal(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})
        return matches[0]


class BrowserGuard:
    """Without keys, any page open in the user's browser could otherwise reach a service on their own machine.

    It could write to it across sites, or read from it by pointing its own host name at this address.
    """

    def __init__(self, app: ASGIApp, allowed_hosts: Iterable[str]) -> None:
        self._app = app
        self._allowed = {"localhost", *(host.lower() for host in allowed_hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._objection(scope) if scope["type"] == "http" else None
        await (refusal.response() if refusal else self._app)(scope, receive, send)

    def _objection(self, scope: Scope) -> Refusal | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "localhost").lower(), headers.get("origin")
        if not self._knows(host):
            detail = "This service does not answer to that Host. Add the name to LEANSTEEL_ALLOWED_HOSTS."
            return Refusal(403, "unknown_host", detail)
        writes = scope["method"] not in ("GET", "HEAD", "OPTIONS")
        if writes and origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return Refusal(403, "cross_origin", "A page from another site may not write to this service.")
        return None

    def _knows(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
            # No site can make a browser send a bare address as its own host.
            return name in self._allowed or ipaddress.ip_address(name) is not None
        except ValueError:
            return False
