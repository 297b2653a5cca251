"""Starting the API, the workers, or both."""

import errno
import importlib
import ipaddress
import logging
import os
import signal
import socket
import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Event

from filelock import FileLock, Timeout
from pydantic import ValidationError

from leansteel.app import examples
from leansteel.app.exits import Exit, Quit
from leansteel.store.records import Unavailable
from leansteel.worker.settings import Settings, drop_foreign_settings, start_logging
from leansteel.worker.signals import FROM_KEYBOARD
from leansteel.worker.supervisor import workers

# Each command imports the libraries it needs where it needs them, so that a mistake in a setting is reported at
# once, and the workers load while the API does.

log = logging.getLogger(__name__)


def read_settings(*required: str, root_path: str | None = None) -> Settings:
    drop_foreign_settings()
    try:
        settings = Settings() if root_path is None else Settings(root_path=root_path)
    except ValidationError as error:
        faults = (
            f"LEANSTEEL_{str(e['loc'][0]).upper()}: {e['msg'].removeprefix('Value error, ')}" for e in error.errors()
        )
        raise Quit(*faults, status=Exit.BAD_INPUT) from None
    if unset := [f"LEANSTEEL_{name.upper()}" for name in required if not getattr(settings, name)]:
        raise Quit(
            f"Set {' and '.join(unset)}. To run everything on one machine, use `leansteel serve`.",
            status=Exit.BAD_INPUT,
        )
    if settings.database_url.startswith("postgres"):
        _require_postgresql_client()
    start_logging(settings)
    return settings


def _require_postgresql_client() -> None:
    try:
        importlib.import_module("psycopg")
    except ImportError:  # on Windows on ARM, psycopg comes without it
        advice = "Install PostgreSQL's client tools and put their folder on PATH, or use the x64 build of Python."
        raise Quit(f"PostgreSQL's client library, libpq, was not found. {advice}") from None


def serve(host: str, port: int, data: Path, worker_count: int, root_path: str | None) -> None:
    settings = read_settings(root_path=root_path)
    with _until_signalled() as signalled, ExitStack() as stack:
        if not (settings.database_url and settings.broker_url):
            stack.enter_context(_sole_use_of(data))
        listener = stack.enter_context(_bind(host, port, settings))
        settings = _embed(settings, data)
        stack.enter_context(workers(settings, worker_count))
        _listen(settings, listener, _greeting(listener, settings), signalled)


def api(host: str, port: int, root_path: str | None) -> None:
    settings = read_settings("database_url", "broker_url", root_path=root_path)
    with _until_signalled() as signalled, _bind(host, port, settings) as listener:
        _listen(settings, listener, f"leansteel is listening on {_url(listener)}{settings.root_path}", signalled)


def work(count: int) -> None:
    settings = read_settings("database_url", "broker_url")
    with _until_signalled() as signalled, workers(settings, count):
        while not signalled.is_set():
            time.sleep(0.1)


def migrate(settings: Settings, reclaim: bool = False) -> None:
    from leansteel.store import leases, migrate, space
    from leansteel.store.database import Database

    database = Database(settings.database_url)
    try:
        migrate.migrate(database)
        if reclaim:
            lost = space.using_reserve(database, lambda: leases.reclaim_expired(database, everything=True))
            for job_id, status in lost.items():
                log.warning("job=%s was running when the service last stopped; now %s", job_id, status)
    except Unavailable as error:
        raise Quit(f"Cannot use the database: {error}") from None
    finally:
        database.close()


def _embed(settings: Settings, data: Path) -> Settings:
    """Puts in the data folder whichever of the database and the broker has no URL."""
    from leansteel.store import space
    from leansteel.worker import embedded
    from leansteel.worker.broker import Broker, BrokerAway

    own_database = not settings.database_url
    if own_database:
        space.make_way(data / "leansteel.db")
        settings = settings.model_copy(update={"database_url": embedded.sqlite_url(data / "leansteel.db")})
    if not settings.broker_url:
        try:
            settings = settings.model_copy(update={"broker_url": embedded.create(data / "broker.db")})
            Broker(settings.broker_url).backlog()  # creates the tables, which the workers would otherwise race to do
        except (OSError, sqlite3.Error, BrokerAway) as error:
            raise Quit(f"Cannot make the queue in {data}: {error}") from None
    migrate(settings, reclaim=own_database)  # the folder's lock shows that the workers of the last run are gone
    return settings


@contextmanager
def _until_signalled() -> Iterator[Event]:
    """The first signal only sets the event, since an exception that lands in an import can be swallowed."""
    signalled = Event()

    def note(number: int, _: object) -> None:
        signal.signal(number, signal.default_int_handler)
        signalled.set()

    for number in (*FROM_KEYBOARD, signal.SIGTERM):
        signal.signal(number, note)
    with suppress(KeyboardInterrupt):
        yield signalled


@contextmanager
def _sole_use_of(data: Path) -> Iterator[None]:
    """The system frees the lock when the process ends, so a crash leaves nothing to clear up."""
    lock = FileLock(data / "serve.lock", blocking=False)
    try:
        data.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise Quit(f"Another `leansteel serve` is using {data}. Stop it, or choose another --data.") from None
    except OSError as error:
        raise Quit(f"Cannot use {data} as the data folder: {error.strerror}. Choose another --data.") from None
    try:
        yield
    finally:
        lock.release()


def _bind(host: str, port: int, settings: Settings) -> socket.socket:
    try:
        choices = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, proto=socket.IPPROTO_TCP)
        family, kind, protocol, _, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
        listener = socket.socket(family, kind, protocol)  # asyncio sets TCP_NODELAY only if the protocol is named
        if os.name == "posix":  # on Windows this would let two services share the port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except (OSError, UnicodeError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            raise Quit(f"Port {port} is already in use. Choose another with --port.") from None
        raise Quit(f"Cannot listen on {host}, port {port}: {error}") from None
    if not settings.api_keys and not ipaddress.ip_address(listener.getsockname()[0]).is_loopback:
        log.warning("LEANSTEEL_API_KEYS is not set: whoever can reach %s can read, run and delete every job", host)
    return listener


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = "::1" if ":" in host else "127.0.0.1"
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _greeting(listener: socket.socket, settings: Settings) -> str:
    url = _url(listener) + settings.root_path
    return f"leansteel is at {url} (the API's reference is at {url}/docs). Ctrl-C stops it. Try:\n\n" + "".join(
        f"  {line}\n" for line in first_request(url, bool(settings.api_keys), sys.platform)
    )


def first_request(url: str, keyed: bool, platform: str) -> list[str]:
    """Lines to paste into another terminal."""
    example, submit = f"{url}/examples/{examples.FIRST}", '-H "Prefer: wait=30" -d'
    if platform != "win32":
        curl = "curl -s" + ' -H "Authorization: Bearer $LEANSTEEL_API_KEY"' * keyed
        return [f"{curl} {example} | {curl} {submit} @- {url}/jobs"]
    # In PowerShell `curl` is another command, a bare @ is an operator, and a pipe changes the text's encoding.
    curl = "curl.exe -s" + ' -H "Authorization: Bearer $env:LEANSTEEL_API_KEY"' * keyed
    return [f"{curl} -o {examples.FIRST}.json {example}", f'{curl} {submit} "@{examples.FIRST}.json" {url}/jobs']


def _listen(settings: Settings, listener: socket.socket, greeting: str, signalled: Event) -> None:
    from leansteel.app.server import run_api

    if not signalled.is_set():
        run_api(settings, listener, greeting, signalled)
