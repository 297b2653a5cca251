"""The broker that needs no server: kombu's SQLAlchemy transport, on a SQLite file."""

import sqlite3
from contextlib import closing
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import sqlalchemy as kombu

SCHEME = "sqla+"


class Channel(kombu.Channel):
    _lookout: sqlite3.Connection | None = None

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """Looks before it locks. kombu's own poll is a write through the ORM, which keeps an idle worker busy."""
        if not self._anything_waiting():
            raise Empty
        self.session.query(self.message_cls).filter_by(visible=False).delete()  # kombu keeps what was consumed
        self.session.commit()
        return super()._get(queue)

    def _anything_waiting(self) -> bool:
        try:
            if self._lookout is None:
                self._lookout = sqlite3.connect(self.session.bind.url.database, check_same_thread=False)
            return bool(
                self._lookout.execute(f"SELECT 1 FROM {self.message_tablename} WHERE visible LIMIT 1").fetchall()
            )
        except sqlite3.Error:
            return True  # so that kombu meets the error, and reconnects

    def close(self) -> None:
        super().close()
        for connection in (self._lookout, self._session):  # kombu leaves its session holding a connection
            if connection is not None:
                connection.close()
        self._lookout = None


class Transport(kombu.Transport):
    Channel = Channel
    polling_interval = 0.04


def create(path: Path) -> str:
    """Makes an empty SQLite file, and returns its URL as a broker. The sweeper publishes the queued jobs again."""
    for suffix in ("", "-wal", "-shm"):
        Path(f"{path}{suffix}").unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    return SCHEME + sqlite_url(path)


def sqlite_url(path: Path) -> str:
    """In a URL, % and ? have meanings of their own."""
    return "sqlite:///" + str(path.resolve()).replace("%", "%25").replace("?", "%3F")
