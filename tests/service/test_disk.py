"""A disk that fills up: it is named, nothing is lost, and deleting makes room."""

import random
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from leansteel.store import jobs, leases, migrate, space
from leansteel.store.database import Database
from leansteel.store.records import Draft, Progress, StoredDesign, Submission, Success
from leansteel.store.submissions import Sender
from tests.service.disks import MB, small_disk
from tests.service.first_release import restore
from tests.service.harness import LEANSTEEL, ROOT, Service, environment, eventually, example, refusal
from tests.service.servers import sql
from tests.service.test_store import SUCCESS

# A job with a large design and a long trace, as a worker would leave it.
LARGE_JOB = """
import sys
from leansteel.store.database import Database
from tests.service.test_disk import store_large_job
print(store_large_job(Database(sys.argv[1]), 24, trace_megabytes=8), end="")
"""


def store_large_job(database, megabytes, trace_megabytes=0):
    job = jobs.submit(database, Sender("", 10), Submission("large", "", [Draft("{}")]))
    claim = leases.claim(database, job.id, 600)
    steps = ["0" * 1024] * 1024 * trace_megabytes
    outcome = Success(SUCCESS.summary, {"continuous": StoredDesign("{}", "0" * megabytes * MB)})
    assert leases.finish(database, claim, outcome, Progress(steps=len(steps)), steps)
    return job.id


def becomes_unready(service):
    eventually(lambda: service.client.get("/ready").status_code == 503, "readiness to fail")
    assert "disk is full" in refusal(service.client.get("/ready"), 503, "disk_full")["detail"]


def becomes_ready(service):
    eventually(lambda: service.client.get("/ready").is_success, "readiness")


@pytest.fixture
def disk(tmp_path):
    with small_disk(tmp_path, 90) as made:
        yield made


def serve_on(disk, **settings):
    arguments = ("serve", "--workers", "1", "--data", disk.folder)
    return Service(disk.folder.parent, *arguments, program=(*disk.enter, *LEANSTEEL), **settings)


def test_on_a_full_disk_the_service_restarts_and_deleting_gives_the_room_back(disk):
    url = f"sqlite:///{disk.folder}/leansteel.db"
    subprocess.run([*disk.enter, *LEANSTEEL, "migrate"], env=environment(database_url=url), check=True)
    when_empty = disk.free
    stored = [*disk.enter, sys.executable, "-c", LARGE_JOB, url]
    large = subprocess.check_output(stored, env=environment() | {"PYTHONPATH": str(ROOT)}, text=True)
    with serve_on(disk) as service:
        small = service.wait_until_up().solve()  # behind the large one in the file, so its pages have to move
        design = service.get(f"/jobs/{small['id']}/available")
        disk.fill()
        refusal(service.client.post("/jobs", json=example()), 503, "disk_full")
        becomes_unready(service)
        assert 'leansteel_up{dependency="disk"} 0.0' in service.client.get("/metrics").text
    disk.fill()
    with serve_on(disk) as service:
        becomes_unready(service.wait_until_up())
        assert service.client.delete(f"/jobs/{large}").status_code == 204
        eventually(lambda: disk.free > 25 * MB, "the room to come back")
        becomes_ready(service)
        assert service.get(f"/jobs/{small['id']}/available") == design
        assert service.solve()["status"] == "succeeded"
        disk.empty()
        assert disk.free > when_empty - 3 * MB


def test_a_result_that_finds_no_room_waits_and_keeps_its_lease(disk):
    with serve_on(disk, lease_seconds=2, sweep_seconds=0.25) as service:
        earlier = service.wait_until_up().solve()["id"]
        solver = service.solver()
        solver.suspend()
        job_id = service.submit()
        service.wait_until_running(job_id)
        disk.fill(leaving=3 * MB)
        solver.resume()
        service.wait(job_id, lambda job: job["progress"].get("waiting") == "disk_full")
        disk.fill()
        becomes_unready(service)
        assert service.client.delete(f"/jobs/{earlier}").status_code == 204
        disk.empty()
        job = service.wait(job_id)
        assert (job["status"], job["attempts"], "waiting" in job["progress"]) == ("succeeded", 1, False)
        assert len(service.pages(f"/jobs/{job_id}/trace")) == job["progress"]["steps"]
        becomes_ready(service)


def test_postgresql_with_a_full_disk(postgres, start_service):
    with small_disk(postgres.folder, 16, **postgres.account) as disk:
        sql(postgres.url, f"CREATE TABLESPACE small LOCATION '{disk.path}'")
        sql(postgres.url, "CREATE DATABASE small TABLESPACE small")
        try:
            service = start_service(workers=0, database_url=postgres.url.removesuffix("postgres") + "small")
            ids = [service.submit(wordy()) for _ in range(4)]
            disk.fill()
            becomes_unready(service)
            refusal(service.client.post("/jobs", json=wordy()), 503, "disk_full")
            assert [service.client.delete(f"/jobs/{job_id}").status_code for job_id in ids] == [204] * 4
            becomes_ready(service)
            service.submit(wordy())
            service.kill_all()
        finally:
            disk.empty()
            sql(postgres.url, "DROP DATABASE small WITH (FORCE)")
            sql(postgres.url, "DROP TABLESPACE small")


def wordy():
    """A problem of some 200 kB that does not compress."""
    chance = random.Random(1965)
    names = (chance.randbytes(40).hex() for _ in range(1990))
    problem = example()
    return problem | {"materials": problem["materials"] | dict.fromkeys(names, problem["materials"]["steel"])}


def test_a_file_from_the_first_release_shrinks_too(tmp_path):
    restore(tmp_path)
    file = tmp_path / "leansteel.db"
    with closing(Database(f"sqlite:///{file}")) as database:
        migrate.migrate(database)
        large = store_large_job(database, 50)
        jobs.remove(database, "", large)
        space.give_back(database)
        assert sum(path.stat().st_size for path in tmp_path.iterdir() if "reserve" not in path.name) < MB
    with closing(sqlite3.connect(file)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert connection.execute("SELECT count(*) FROM jobs").fetchall() == [(4,)]
