"""Room on the database's disk: refusing to grow without it, deleting when it has run out, and giving it back.

SQLite writes every change to its log first, so even deleting needs room. The service therefore stops adding before
the disk is quite full. In case another program fills it, a reserve file is kept beside the database, to be spent on
deleting. PostgreSQL's disk cannot be seen from here: it is known only by trying to write. Its reserve is a table,
since even a VACUUM needs a few new pages.
"""

import errno
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Connection, Delete, Select, delete, exc, select, tuple_

from leansteel.store.database import Database
from leansteel.store.records import DiskFull, Unavailable
from leansteel.store.schema import jobs, steps

T = TypeVar("T")
log = logging.getLogger(__name__)

MB = 2**20
RESERVE = 4 * MB  # the log at its usual largest, and one batch of deleting or moving pages
MARGIN = 6 * MB  # more than the reserve, so that new jobs never take what was freed for deleting
POSTGRESQL_RESERVE = MB
_RESERVE_ROW_BYTES = 36
PAGES_A_BATCH = 128
STEPS_A_BATCH = 100
WORTH_RETURNING = 64  # free pages; fewer are soon used again
PROBE_BYTES = 2**16
PROBE_SECONDS = 2  # between trial writes, since anyone may ask whether the service is ready
VACUUM_SECONDS = 10
_INCREMENTAL = 2  # a value of SQLite's `auto_vacuum`
_NO_PRIVILEGE = "42501"


def require_room(database: Database, size: int) -> None:
    """Raises `DiskFull` unless that many bytes fit twice: in the log, and then in the database."""
    if database.file is not None and (free := _free(database.file)) < 2 * size + MARGIN:
        database.note_full()
        raise DiskFull(f"the disk has {free / MB:.1f} MB free, and {(2 * size + MARGIN) / MB:.1f} MB are needed")


def require_writable(database: Database) -> None:
    """For the readiness probe. Raises `DiskFull`, or `Unavailable` for a database that can only be read."""
    if database.lately_full or (database.file is not None and _free(database.file) < MARGIN):
        raise DiskFull("the disk is full")
    with database.read() as connection:
        running = connection.scalars(select(jobs.c.progress).where(jobs.c.status == "running"))
        if any(progress.get("waiting") for progress in running.all()):
            raise DiskFull("the disk has no room for the result of a job")
    if time.monotonic() >= database.next_probe:
        _try_writing(database)
        database.next_probe = time.monotonic() + PROBE_SECONDS


def _try_writing(database: Database) -> None:
    if database.file is not None:
        try:
            with tempfile.TemporaryFile(dir=database.file.parent) as probe:
                probe.write(os.urandom(PROBE_BYTES))
        except OSError as error:  # a quota does not show as a lack of free space
            raise (DiskFull if error.errno in (errno.ENOSPC, errno.EDQUOT) else Unavailable)(str(error)) from None
    elif not database.sqlite:
        rows = f"SELECT repeat('x', 1024) FROM generate_series(1, {PROBE_BYTES // 1024})"
        try:
            with database.write() as connection:
                connection.exec_driver_sql("UPDATE jobs SET losses = losses WHERE false")  # refused if read-only
                connection.exec_driver_sql(f"CREATE TEMPORARY TABLE probe ON COMMIT DROP AS {rows}")
        except exc.ProgrammingError as error:
            if getattr(error.orig, "sqlstate", None) != _NO_PRIVILEGE:
                raise


def keep_reserve(database: Database) -> None:
    if database.file is None:
        return
    reserve = _reserve(database.file)
    with suppress(OSError):  # it is tried again at every sweep
        if (not reserve.exists() or reserve.stat().st_size < RESERVE) and _free(database.file) > RESERVE + MB:
            reserve.write_bytes(os.urandom(RESERVE))  # a disk that compresses would keep no room for zeros


def fill_reserve_table(database: Database) -> None:
    """For PostgreSQL. If the disk fills meanwhile, the table keeps the pages that it got."""
    rows = f"({POSTGRESQL_RESERVE} - pg_relation_size('reserve')) / {_RESERVE_ROW_BYTES}"
    with suppress(DiskFull), database.write() as connection:
        connection.exec_driver_sql(f"INSERT INTO reserve SELECT generate_series(1, {rows})")


def make_way(file: Path) -> None:
    """Frees the reserve if the disk is too full for the service to start, since it must start to delete."""
    with suppress(OSError, Unavailable):
        if _free(file) < MB:
            _reserve(file).unlink()


def using_reserve(database: Database, action: Callable[[], T]) -> T:
    """Does `action`, and if the disk is too full for that, frees the reserve and does it again."""
    try:
        return action()
    except DiskFull:
        if not database.sqlite:
            with database.write() as connection:
                connection.exec_driver_sql("TRUNCATE reserve")
        elif database.file is not None:
            with suppress(OSError):
                _reserve(database.file).unlink()
        return action()


def erase(database: Database, rows: Delete, their_jobs: Select[str], lock: str | None = None) -> int:
    """Deletes jobs or studies, even on a full disk, and returns how many. `give_back` then frees their room."""

    def at_once() -> int:
        with database.write(lock) as connection:
            return connection.execute(rows).rowcount

    try:
        return using_reserve(database, at_once)
    except DiskFull:
        if database.file is None:
            raise
    # Problems and designs are let go without being rewritten, but every page of a trace passes through the log.
    key = steps.c.job, steps.c.position
    batch = select(*key).where(steps.c.job.in_(their_jobs)).limit(STEPS_A_BATCH).correlate(None)
    while True:
        _empty_log(database)
        with database.write() as connection:
            if not connection.execute(delete(steps).where(tuple_(*key).in_(batch))).rowcount:
                break
    return at_once()


def give_back(database: Database) -> None:
    """Returns the room of what was deleted to the disk. Others may write meanwhile. A failure is only logged."""
    with database.turn_to_tidy:
        try:
            if database.sqlite:
                using_reserve(database, lambda: _shrink(database))
                keep_reserve(database)
            elif database.lately_full or time.monotonic() >= database.next_vacuum:
                database.next_vacuum = time.monotonic() + VACUUM_SECONDS  # what this leaves is for autovacuum
                using_reserve(database, lambda: _vacuum(database))
                fill_reserve_table(database)
            database.note_room()
        except Unavailable as error:
            log.warning("the room of deleted jobs could not be given back yet: %s", error)


def _vacuum(database: Database) -> None:
    with database.read() as connection:
        connection.exec_driver_sql("VACUUM (SKIP_LOCKED) designs, problems, steps")


def _shrink(database: Database) -> None:
    if database.file is None:
        return
    with database.read() as connection:
        free_pages = _pragma(connection, "freelist_count")
        if _pragma(connection, "auto_vacuum") != _INCREMENTAL:
            _rebuild(connection, database.file)
        elif free_pages < WORTH_RETURNING and _free(database.file) > MARGIN:
            return
    for _ in range(0, free_pages, PAGES_A_BATCH):
        with database.write() as connection:
            cursor = connection.connection.cursor()
            for _ in range(PAGES_A_BATCH):  # Python runs only the first step of this pragma, which moves one page
                cursor.execute("PRAGMA incremental_vacuum(1)")
            cursor.close()
        if _free(database.file) < MARGIN:
            _empty_log(database)
    _empty_log(database)


def _rebuild(connection: Connection, file: Path) -> None:
    """A file from an earlier release cannot shrink until it has been copied once, which takes room."""
    used = (_pragma(connection, "page_count") - _pragma(connection, "freelist_count")) * _pragma(
        connection, "page_size"
    )
    if _free(file) < used + MB:
        raise DiskFull(f"it needs {(used + MB) / MB:.0f} MB free, once, to rebuild the file")
    if used > 100 * MB:
        log.info("rebuilding the database's %d MB, once, so that it can shrink", used // MB)
    connection.exec_driver_sql(f"PRAGMA auto_vacuum = {_INCREMENTAL}")
    connection.exec_driver_sql("VACUUM")


def _empty_log(database: Database) -> None:
    with database.read() as connection:
        usual = _pragma(connection, "busy_timeout")
        _pragma(connection, "busy_timeout = 500")  # it holds writers off while it waits, perhaps for a long backup
        try:
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").all()
        finally:
            _pragma(connection, f"busy_timeout = {usual}")


def _pragma(connection: Connection, name: str) -> int:
    return connection.exec_driver_sql(f"PRAGMA {name}").scalar_one()


def _reserve(file: Path) -> Path:
    return file.with_name(f"{file.name}-reserve")


def _free(file: Path) -> int:
    try:
        return shutil.disk_usage(file.parent).free
    except OSError as error:
        raise Unavailable(f"the database's folder cannot be read: {error.strerror}") from None
