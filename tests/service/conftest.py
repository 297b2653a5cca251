import json
import shutil

import pytest

from leansteel.store.database import Database
from leansteel.store.migrate import migrate
from tests.service.harness import ROOT
from tests.service.servers import Postgres, Redis, postgres_programs


@pytest.fixture(scope="session")
def postgres():
    if postgres_programs() is None:
        pytest.skip("PostgreSQL's server is not installed (no initdb)")
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    if shutil.which("redis-server") is None:
        pytest.skip("Redis is not installed (no redis-server)")
    with Redis() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'test.db'}"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def database(database_url):
    opened = Database(database_url)
    migrate(opened)
    yield opened
    opened.close()


@pytest.fixture
def long_problem():
    """Far too many designs to prove one the lightest, so it runs until it is stopped."""
    problem = json.loads((ROOT / "benchmarks/problems/truss-200-list.json").read_bytes())
    return problem | {"solver": {"prove": True, "time_limit": 600}}
