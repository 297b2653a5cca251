"""Connections and transactions, and what differs in them between SQLite and PostgreSQL."""

import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from pydantic_core import to_json
from sqlalchemy import Connection, Double, create_engine, event, exc, func, literal_column, make_url, select
from sqlalchemy.engine import ExceptionContext

from leansteel.store.records import DiskFull, ReadOnly, Unavailable

_SQLITE_NOW = "((julianday('now') - 2440587.5) * 86400.0)"
_POSTGRESQL_NOW = "CAST(EXTRACT(EPOCH FROM clock_timestamp()) AS DOUBLE PRECISION)"
_UNDEFINED_TABLE, _READ_ONLY = "42P01", "25006"
# PostgreSQL's code, and SQLite's. It reports a quota, and no room for the log's index, as errors of writing.
_FULL = ("53100", "SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")
FULL_SECONDS = 10  # for which a write that found no room counts against readiness

_SQLITE_OPTIONS = {"isolation_level": None, "timeout": 30}  # `write` begins the transactions
_SQLITE_PRAGMAS = (
    "foreign_keys = ON",
    "secure_delete = FAST",  # some builds overwrite what is deleted, which needs as much room again in the log
    "wal_autocheckpoint = 500",  # pages: 2 MB, which the reserve covers
    f"journal_size_limit = {4 * 2**20}",  # or the log stays as large as the largest result
)
_POSTGRESQL_OPTIONS = {
    "connect_timeout": 2,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    # A prepared statement's one plan suits the common status, and scans the whole table for a rare one.
    "prepare_threshold": None,
}


class Errand:
    """Work for a caller who may stop waiting. From then on, a transaction that has not begun to commit never will."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.given_up = self.committing = False

    def give_up(self) -> None:
        with self._lock:
            self.given_up = True

    def begin_commit(self) -> None:
        with self._lock:
            if self.given_up:
                raise Unavailable("the caller has stopped waiting")
            self.committing = True


errand: ContextVar[Errand | None] = ContextVar("errand", default=None)


class Database:
    """`stall_seconds` is how long a paused process may sit on its locks in PostgreSQL."""

    def __init__(self, url: str, stall_seconds: float = 30) -> None:
        address = make_url(url)
        self.sqlite = address.get_backend_name() == "sqlite"
        plain_file = self.sqlite and "uri" not in address.query
        self.file = Path(address.database).resolve() if plain_file and address.database else None
        self.engine = create_engine(
            address if self.sqlite else address.set(drivername="postgresql+psycopg"),
            connect_args=_SQLITE_OPTIONS if self.sqlite else _POSTGRESQL_OPTIONS,
            pool_size=10,
            max_overflow=5,
            pool_timeout=5,
            pool_pre_ping=not self.sqlite,
            hide_parameters=True,
            json_serializer=lambda value: to_json(value, inf_nan_mode="null").decode(),
        )
        # Machines disagree about the time, and a lease must mean the same to all of them.
        self.now = literal_column(_SQLITE_NOW if self.sqlite else _POSTGRESQL_NOW, Double)
        self._reader = self.engine if self.sqlite else self.engine.execution_options(isolation_level="AUTOCOMMIT")
        self._stall_milliseconds = round(1000 * stall_seconds)
        # SQLite has one writer at a time. Threads queue for that here, so that they do not use up the connections
        # that readers need.
        self._turn_to_write = threading.Lock() if self.sqlite else nullcontext()
        # What `space` remembers. The times are on the monotonic clock.
        self.turn_to_tidy = threading.Lock()
        self._full_until = self.next_probe = self.next_vacuum = 0.0
        event.listen(self.engine, "connect", self._configure)
        event.listen(self.engine, "handle_error", _leave_a_standby)

    def _configure(self, connection: Any, _: Any) -> None:
        if self.sqlite:
            for pragma in _SQLITE_PRAGMAS:
                connection.execute(f"PRAGMA {pragma}").fetchall()
        else:
            connection.execute(f"SET idle_in_transaction_session_timeout = {self._stall_milliseconds}")
            connection.commit()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self._outages(), self._reader.connect() as connection:
            yield connection

    @contextmanager
    def write(self, lock: str | None = None) -> Iterator[Connection]:
        """One transaction. Those that name the same `lock` run one at a time."""
        with self._turn_to_write, self._outages(), self.engine.begin() as connection:
            if self.sqlite:
                # A plain BEGIN fails at once, without waiting, if another writer commits before its first write.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif lock is not None:
                connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(lock.encode()))))
            yield connection
            if (current := errand.get()) is not None:
                current.begin_commit()

    @contextmanager
    def _outages(self) -> Iterator[None]:
        """Turns the errors that waiting may cure into `Unavailable`."""
        try:
            yield
        except exc.TimeoutError as error:
            raise Unavailable("every connection to the database is busy") from error
        except (exc.DBAPIError, sqlite3.Error) as error:
            outage = _outage(error)
            if outage is None:
                raise
            if isinstance(outage, DiskFull):
                self.note_full()
            raise outage from error

    @property
    def lately_full(self) -> bool:
        return time.monotonic() < self._full_until

    def note_full(self) -> None:
        self._full_until = time.monotonic() + FULL_SECONDS

    def note_room(self) -> None:
        self._full_until = self.next_probe = 0.0

    def close(self) -> None:
        self.engine.dispose()


def _code(error: BaseException | None) -> str | None:
    return getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorname", None)


def _leave_a_standby(context: ExceptionContext) -> None:
    """After a failover the pool's connections still lead to the old primary. New ones find the new."""
    if _code(context.original_exception) == _READ_ONLY:
        context.is_disconnect = True


def _outage(error: exc.DBAPIError | sqlite3.Error) -> Unavailable | None:
    cause = getattr(error, "orig", error)
    code, reason = _code(cause), str(cause).partition("\n")[0]
    if code == _UNDEFINED_TABLE or reason.startswith("no such table"):
        return Unavailable("the database lacks this release's tables: run `leansteel migrate`")
    if code in _FULL:
        return DiskFull(f"the disk is full, or cannot be written ({reason})")
    if code in (_READ_ONLY, "SQLITE_READONLY"):
        return ReadOnly(reason)
    damaged_file = type(error) is exc.DatabaseError
    passing = isinstance(error, exc.OperationalError | exc.InterfaceError | sqlite3.OperationalError)
    return Unavailable(reason) if passing or damaged_file or getattr(error, "connection_invalidated", False) else None
