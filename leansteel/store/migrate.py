"""Bringing a database up to this release's schema."""

from functools import cache
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from alembic.util import CommandError
from sqlalchemy import text

from leansteel.store import space
from leansteel.store.database import Database
from leansteel.store.records import Unavailable


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("leansteel.migrations")).replace("%", "%%"))
    return config


@cache
def revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def migrate(database: Database) -> None:
    """Safe to repeat, and to run from several machines at once."""
    space.using_reserve(database, lambda: _upgrade(database))
    if database.sqlite:
        space.give_back(database)  # which also makes a file from an earlier release able to shrink
    else:
        space.fill_reserve_table(database)


def _upgrade(database: Database) -> None:
    if database.sqlite:
        with database.read() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")  # readers then never wait for a writer
    with database.write(lock="migrate") as connection:
        config = _config()
        config.attributes["connection"] = connection
        try:
            command.upgrade(config, "head")
        except CommandError as error:
            raise Unavailable(f"a newer release of leansteel has written to the database ({error})") from error


def require_current(database: Database) -> None:
    with database.read() as connection:
        revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision != revisions()[0]:
        raise Unavailable(f"the database has schema {revision}, not {revisions()[0]}: run `leansteel migrate`")
