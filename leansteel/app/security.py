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
        self._allowed = {host.lower() for host in allowed_hosts}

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
        if writes and origin is not None and not self._is_own(origin.lower(), host, headers):
            detail = (
                "A page from another site may not write to this service. Behind a proxy, pass the Host header on, "
                "or add the public name to LEANSTEEL_ALLOWED_HOSTS."
            )
            return Refusal(403, "cross_origin", detail)
        return None

    def _is_own(self, origin: str, host: str, headers: Headers) -> bool:
        """A proxy may have replaced the Host, or dropped its port. Another site's page can set none of these."""
        scheme, _, place = origin.partition("://")
        if scheme not in ("http", "https") or not self._knows(place):
            return False
        if place in (host, headers.get("x-forwarded-host", "").lower()):
            return True
        site = headers.get("sec-fetch-site")  # a browser sends it only over TLS, and to loopback
        return site == "same-origin" if site else _name(place) in self._allowed

    def _knows(self, host: str) -> bool:
        name = _name(host)
        try:
            # No site can make a browser send a bare address as its own host.
            return name == "localhost" or name in self._allowed or ipaddress.ip_address(name) is not None
        except ValueError:
            return False


def _name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""
