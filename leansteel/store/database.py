"""Connections and transactions, and all that differs between SQLite and PostgreSQL."""

import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from pydantic_core import to_json
from sqlalchemy import Connection, Double, create_engine, event, exc, func, literal_column, make_url, select

from leansteel.store.records import Unavailable

_SQLITE_NOW = "((julianday('now') - 2440587.5) * 86400.0)"
_POSTGRESQL_NOW = "CAST(EXTRACT(EPOCH FROM clock_timestamp()) AS DOUBLE PRECISION)"
_UNDEFINED_TABLE = "42P01"

_SQLITE_OPTIONS = {"isolation_level": None, "timeout": 30}  # `write` begins the transactions
_POSTGRESQL_OPTIONS = {
    "connect_timeout": 2,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    # A prepared statement's one plan suits the common status, and scans the whole table for a rare one.
    "prepare_threshold": None,
}


class Database:
    """`stall_seconds` is how long a paused process may sit on its locks in PostgreSQL."""

    def __init__(self, url: str, stall_seconds: float = 30) -> None:
        address = make_url(url)
        self.sqlite = address.get_backend_name() == "sqlite"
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
        event.listen(self.engine, "connect", self._configure)

    def _configure(self, connection: Any, _: Any) -> None:
        if self.sqlite:
            connection.execute("PRAGMA foreign_keys = ON")
        else:
            connection.execute(f"SET idle_in_transaction_session_timeout = {self._stall_milliseconds}")
            connection.commit()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with _outages(), self._reader.connect() as connection:
            yield connection

    @contextmanager
    def write(self, lock: str | None = None) -> Iterator[Connection]:
        """One transaction. Those that name the same `lock` run one at a time."""
        with self._turn_to_write, _outages(), self.engine.begin() as connection:
            if self.sqlite:
                # A plain BEGIN fails at once, without waiting, if another writer commits before its first write.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif lock is not None:
                connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(lock.encode()))))
            yield connection

    def close(self) -> None:
        self.engine.dispose()


@contextmanager
def _outages() -> Iterator[None]:
    """Turns the errors that waiting may cure into `Unavailable`."""
    try:
        yield
    except exc.TimeoutError as error:
        raise Unavailable("every connection to the database is busy") from error
    except exc.DBAPIError as error:
        reason = str(error.orig).partition("\n")[0]
        if getattr(error.orig, "sqlstate", None) == _UNDEFINED_TABLE or reason.startswith("no such table"):
            raise Unavailable("the database has no tables yet: run `leansteel migrate`") from error
        damaged_file = type(error) is exc.DatabaseError
        if error.connection_invalidated or damaged_file or isinstance(error, exc.OperationalError | exc.InterfaceError):
            raise Unavailable(reason) from error
        raise
