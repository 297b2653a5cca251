"""The migrations against the declared schema, and against a database that the first release wrote."""

import json
from contextlib import ExitStack, closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import inspect, select, text

from leansteel.solver.results import Design, Step
from leansteel.store import migrate
from leansteel.store.database import Database
from leansteel.store.records import Unavailable
from leansteel.store.schema import metadata
from tests.service.first_release import restore, restore_to
from tests.service.harness import Process, example


def check_constraints(database):
    inspector = inspect(database.engine)
    return {
        rule["name"]: rule["sqltext"] for table in metadata.tables for rule in inspector.get_check_constraints(table)
    }


def test_the_migrations_give_the_declared_schema(database):
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    migrated = check_constraints(database)  # which Alembic does not compare
    with database.write() as connection:
        metadata.drop_all(connection)
        metadata.create_all(connection)
    assert migrated == check_constraints(database)
    assert migrated


def test_several_may_migrate_at_once(database_url, tmp_path):
    with ExitStack() as stack:
        started = [stack.enter_context(Process(tmp_path, "migrate", database_url=database_url)) for _ in range(3)]
        assert [each.process.wait() for each in started] == [0, 0, 0]
    with closing(Database(database_url)) as database:
        migrate.require_current(database)


def test_a_database_without_tables_says_what_to_run(database_url):
    with closing(Database(database_url)) as database, pytest.raises(Unavailable, match="leansteel migrate"):
        migrate.require_current(database)


def test_a_database_from_a_later_release_is_refused(database):
    with database.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Unavailable, match="newer release"):
        migrate.migrate(database)


def rows_of(url):
    with closing(Database(url)) as database, database.read() as connection:
        tables = [metadata.tables[name] for name in ("studies", "jobs", "problems", "steps", "designs")]
        return {table.name: connection.execute(select(table).order_by(*table.primary_key)).all() for table in tables}


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_what_the_first_release_stored_is_still_served(start_service, tmp_path, request, kind):
    if kind == "sqlite":
        restore(tmp_path)
        url = f"sqlite:///{tmp_path / 'leansteel.db'}"
    else:
        url = restore_to(request.getfixturevalue("postgres"))
    stored = rows_of(url)
    with closing(Database(url)) as database:
        migrate.migrate(database)
    assert rows_of(url) == stored
    service = start_service(database_url=url)

    for row in stored["problems"]:
        assert service.client.get(f"/jobs/{row.job}/problem").text == row.document
    for row in stored["designs"]:
        design = json.loads(row.design) | {"response": json.loads(row.response)}
        assert service.get(f"/jobs/{row.job}/{row.kind}?include=response") == design
    for row in filter(lambda row: row.finished_at, stored["jobs"]):
        job = service.get(f"/jobs/{row.id}")
        assert all(job[field] == getattr(row, field) for field in ("status", "result", "error", "progress", "warnings"))
        assert len(service.pages(f"/jobs/{row.id}/trace")) == job["progress"]["steps"]

    (study,) = service.pages("/studies")
    assert study["best"] == "as drawn"
    errors = {name: variant["error"]["code"] for name, variant in study["variants"].items() if variant["error"]}
    assert errors == {"too weak": "infeasible", "on rollers": "mechanism"}
    path = f"/jobs/{study['variants']['as drawn']['job']}"
    design = Design.model_validate(service.get(f"{path}/available?include=response"))
    weight = {"sqlite": 3150, "postgresql": 3030}[kind]  # Brown and Ang, section 4.2; by enumeration of their table
    assert (design.version, design.weight) == ("0.1.0", pytest.approx(weight))
    assert list(design.response) == ["gravity"]
    assert {Step.model_validate(step).phase for step in service.pages(f"{path}/trace")} == {"continuous", "available"}

    (left_queued,) = [row.id for row in stored["jobs"] if row.status == "queued"]
    assert service.wait(left_queued)["status"] == service.solve(example())["status"] == "succeeded"
