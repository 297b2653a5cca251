"""Databases that release 0.1.0 wrote. They stand for users' data, so they are never regenerated."""

import sqlite3
from contextlib import closing
from pathlib import Path
from uuid import uuid4

from tests.service.servers import sql

STORED = Path(__file__).parent / "stored-0.1.0.sql"
JOB, STUDY = "52fe8681b7024afe8d163ff959d7d0d2", "54d4c2130d3949c983392ce72a6e3f73"


def restore(folder):
    """Returns the arguments with which `serve` opens it."""
    with closing(sqlite3.connect(folder / "leansteel.db")) as connection:
        connection.executescript(STORED.read_text(encoding="utf-8"))
    return "--data", str(folder)


def restore_to(postgres):
    """Returns the URL of a new database that holds the dump from PostgreSQL."""
    name = f"old_{uuid4().hex}"
    sql(postgres.url, f"CREATE DATABASE {name}")
    url = postgres.url.removesuffix("postgres") + name
    sql(url, STORED.with_name("stored-0.1.0-postgresql.sql").read_text(encoding="utf-8"))
    return url


def stored(query):
    """The first value that a query finds in the dump itself."""
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(STORED.read_text(encoding="utf-8"))
        return connection.execute(query, [JOB]).fetchone()[0]
