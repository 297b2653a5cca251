"""Starting the API, the workers, or both."""

import errno
import ipaddress
import logging
import os
import signal
import socket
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
from leansteel.worker.settings import Settings, start_logging
from leansteel.worker.supervisor import workers

# Each command imports the libraries it needs where it needs them, so that a mistake in a setting is reported at
# once, and the workers load while the API does.

log = logging.getLogger(__name__)


def read_settings(*required: str) -> Settings:
    try:
        settings = Settings()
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
    start_logging(settings)
    return settings


def serve(host: str, port: int, data: Path, worker_count: int) -> None:
    settings = read_settings()
    with _until_signalled() as signalled, ExitStack() as stack:
        if not (settings.database_url and settings.broker_url):
            stack.enter_context(_sole_use_of(data))
        listener = stack.enter_context(_bind(host, port, settings))
        settings = _embed(settings, data)
        stack.enter_context(workers(settings, worker_count))
        _listen(settings, listener, _greeting(listener, settings), signalled)


def api(host: str, port: int) -> None:
    settings = read_settings("database_url", "broker_url")
    with _until_signalled() as signalled, _bind(host, port, settings) as listener:
        _listen(settings, listener, f"leansteel is listening on {_url(listener)}", signalled)


def work(count: int) -> None:
    settings = read_settings("database_url", "broker_url")
    with _until_signalled() as signalled, workers(settings, count):
        while not signalled.is_set():
            time.sleep(0.1)


def migrate(settings: Settings, reclaim: bool = False) -> None:
    from leansteel.store import leases, migrate
    from leansteel.store.database import Database

    database = Database(settings.database_url)
    try:
        migrate.migrate(database)
        if reclaim:
            for job_id, status in leases.reclaim_expired(database, everything=True).items():
                log.warning("job=%s was running when the service last stopped; now %s", job_id, status)
    except Unavailable as error:
        raise Quit(f"Cannot use the database: {error}") from None
    finally:
        database.close()


def _embed(settings: Settings, data: Path) -> Settings:
    """Puts in the data folder whichever of the database and the broker has no URL."""
    from leansteel.worker.broker import create_embedded, sqlite_path

    own_database = not settings.database_url
    settings = settings.model_copy(
        update={
            "database_url": settings.database_url or f"sqlite:///{sqlite_path(data / 'leansteel.db')}",
            "broker_url": settings.broker_url or create_embedded(data / "broker.db"),
        }
    )
    migrate(settings, reclaim=own_database)  # the folder's lock shows that the workers of the last run are gone
    return settings


@contextmanager
def _until_signalled() -> Iterator[Event]:
    """The first signal only sets the event, since an exception that lands in an import can be swallowed."""
    signalled = Event()

    def note(number: int, _: object) -> None:
        signal.signal(number, signal.default_int_handler)
        signalled.set()

    for number in (signal.SIGINT, signal.SIGTERM):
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
    url = _url(listener)
    curl = 'curl -s -H "Authorization: Bearer $LEANSTEEL_API_KEY"' if settings.api_keys else "curl -s"
    return (
        f"leansteel is at {url} (the API's reference is at {url}/docs). Ctrl-C stops it. Try:\n\n"
        f'  {curl} {url}/examples/{examples.FIRST} | {curl} -H "Prefer: wait=30" -d @- {url}/jobs\n'
    )


def _listen(settings: Settings, listener: socket.socket, greeting: str, signalled: Event) -> None:
    from leansteel.app.server import run_api

    if not signalled.is_set():
        run_api(settings, listener, greeting, signalled)
