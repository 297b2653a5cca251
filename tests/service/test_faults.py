"""Real processes on Redis and PostgreSQL, killed, paused and restarted. No job may be lost, stuck or finished twice.

To catch a job in mid-run, a test pauses the solver's process first. The worker then holds the job, and keeps
renewing its lease, for as long as the test needs.
"""

import re
from contextlib import ExitStack, contextmanager

import pytest

from leansteel.worker.broker import QUEUE, Broker
from tests.service.harness import FINAL, Process, Service, alive, eventually, example, refusal, run
from tests.service.servers import connect, sql

# The database itself notes every write that leaves a job in a final state.
AUDIT = """
CREATE TABLE endings (job text);
CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NULL; END';
CREATE TRIGGER ending AFTER UPDATE ON jobs FOR EACH ROW
    WHEN (NEW.finished_at IS NOT NULL OR OLD.finished_at IS NOT NULL) EXECUTE FUNCTION note_ending();
"""
# A deferred trigger runs within the commit, and this one waits there for a lock.
SLOW_COMMIT = """
CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN PERFORM pg_advisory_xact_lock(1, 1); RETURN NULL; END';
CREATE CONSTRAINT TRIGGER stall AFTER INSERT ON jobs INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION stall();
"""


class Cluster(ExitStack):
    """One API and one worker, with room for more."""

    def __init__(self, folder, **settings):
        super().__init__()
        self.folder, self.settings = folder, settings

    def start_api(self):
        self.api = self.enter_context(Service(self.folder, "api", checkers=1, **self.settings)).wait_until_up()

    def start_worker(self):
        self.worker = self.enter_context(Process(self.folder, "worker", **self.settings))
        self.worker.wait_for_log("worker started")
        return self.worker

    def sql(self, statement):
        return sql(self.settings["database_url"], statement)

    def held_job(self):
        """A job that is running, and the paused process that would finish it."""
        if not self.worker.solvers():
            self.api.solve()
        solver = self.worker.solver()
        solver.suspend()
        job_id = self.api.submit()
        self.api.wait_until_running(job_id)
        return job_id, solver

    def assert_succeeds(self, job_id, attempts=1):
        job = self.api.wait(job_id)
        assert (job["status"], job["attempts"]) == ("succeeded", attempts), job
        assert self.api.get(f"/jobs/{job_id}/available")["weight"] == pytest.approx(3030)  # by enumeration
        assert len(self.api.pages(f"/jobs/{job_id}/trace")) == job["progress"]["steps"]


@pytest.fixture(scope="module")
def started(tmp_path_factory, postgres, redis):
    urls = {"database_url": postgres.new_database(), "broker_url": redis.url}
    timing = {"lease_seconds": 3, "sweep_seconds": 0.25, "database_seconds": 2}
    assert run("migrate", **urls).returncode == 0
    with Cluster(tmp_path_factory.mktemp("cluster"), **urls, **timing) as cluster:
        cluster.sql(AUDIT)
        cluster.start_worker()
        cluster.start_api()
        yield cluster


@pytest.fixture
def cluster(started, postgres, redis):
    yield started
    for server in (postgres, redis):
        server.start()
        server.thaw()
    jobs = started.sql("SELECT status, (SELECT count(*) FROM endings WHERE job = id) FROM jobs")
    assert all(status in FINAL and endings == 1 for status, endings in jobs), jobs


def test_kill_of_a_worker(cluster):
    job_id, _ = cluster.held_job()
    cluster.worker.kill_all()
    cluster.start_worker()
    cluster.assert_succeeds(job_id, attempts=2)


def test_kill_of_a_pool_child(cluster):
    job_id, solver = cluster.held_job()
    cluster.worker.workers()[0].kill()
    solver.resume()
    cluster.assert_succeeds(job_id, attempts=2)
    assert not alive(solver)


def test_a_job_that_keeps_killing_its_solver_fails_at_the_third_attempt(cluster, long_problem):
    job_id = cluster.api.submit(long_problem)
    for attempt in (1, 2, 3):
        cluster.api.wait_until_running(job_id, attempt)
        cluster.worker.solver().kill()
    job = cluster.api.wait(job_id)
    assert (job["status"], job["error"]["code"], job["attempts"]) == ("failed", "worker_lost", 3)
    assert "signal 9" in job["error"]["message"]
    cluster.assert_succeeds(cluster.api.submit())


def test_kill_of_the_api(cluster):
    running, solver = cluster.held_job()
    queued = cluster.api.submit()
    family = cluster.api.family()
    cluster.api.process.kill()
    solver.resume()
    cluster.start_api()
    cluster.assert_succeeds(running)
    cluster.assert_succeeds(queued)
    assert not any(map(alive, family))


def test_a_worker_that_is_shut_down_hands_its_job_back(cluster):
    job_id, _ = cluster.held_job()
    family = cluster.worker.family()
    cluster.worker.process.terminate()
    assert cluster.worker.process.wait(60) == 0
    assert cluster.sql(f"SELECT status, losses FROM jobs WHERE id = '{job_id}'") == [("queued", 0)]
    cluster.start_worker()
    cluster.assert_succeeds(job_id, attempts=2)
    assert not any(map(alive, family))


def test_a_paused_worker_wakes_after_its_job_was_taken_over(cluster):
    job_id, solver = cluster.held_job()
    sleeper = cluster.worker
    (paused,) = sleeper.workers()
    paused.suspend()
    solver.resume()  # so a finished result awaits the worker when it wakes
    cluster.start_worker()
    cluster.assert_succeeds(job_id, attempts=2)
    finished = cluster.api.get(f"/jobs/{job_id}")

    paused.resume()
    sleeper.wait_for_log(f"job={job_id} (result dropped|stopped)")
    assert cluster.api.get(f"/jobs/{job_id}") == finished
    sleeper.kill_all()


def test_duplicate_messages(cluster):
    broker = Broker(cluster.settings["broker_url"])
    running, solver = cluster.held_job()
    queued = cluster.api.submit()
    broker.publish([running, queued, queued, "0" * 32])
    solver.resume()
    cluster.assert_succeeds(cluster.api.submit())  # behind all of them in the queue
    for job_id in (running, queued):
        cluster.assert_succeeds(job_id)
        assert len(re.findall(f"job={job_id} started", cluster.worker.log)) == 1


def test_a_redis_restart_that_empties_it(cluster, redis):
    running, solver = cluster.held_job()
    queued = [cluster.api.submit() for _ in range(3)]
    eventually(lambda: redis.connect().llen(QUEUE) >= 3, "the messages")
    redis.stop()
    redis.start()
    solver.resume()
    for job_id in (running, *queued):
        cluster.assert_succeeds(job_id)


@pytest.mark.parametrize(("fail", "mend"), [("stop", "start"), ("freeze", "thaw")])
def test_redis_away_at_submission(cluster, redis, fail, mend):
    getattr(redis, fail)()
    job_id = cluster.api.submit()
    refusal(cluster.api.client.get("/ready"), 503, "broker_unavailable")
    assert cluster.api.get(f"/jobs/{job_id}")["status"] == "queued"
    getattr(redis, mend)()
    cluster.assert_succeeds(job_id)


@pytest.mark.parametrize(("fail", "mend"), [("stop", "start"), ("freeze", "thaw")])
def test_postgresql_away_in_mid_job(cluster, postgres, fail, mend):
    running, solver = cluster.held_job()
    queued = cluster.api.submit()
    client = cluster.api.client
    getattr(postgres, fail)()
    solver.resume()
    for response in (client.get(f"/jobs/{running}"), client.get("/ready")):
        refusal(response, 503, "database_unavailable")
        assert "Retry-After" in response.headers
    assert client.get("/health").status_code == 200
    if fail == "stop":  # a frozen database might still take the job when it thaws
        refusal(client.post("/jobs", json=example()), 503, "database_unavailable")
        assert 'leansteel_up{dependency="database"} 0.0' in client.get("/metrics").text
    getattr(postgres, mend)()
    for job_id in (running, queued):
        cluster.assert_succeeds(job_id)


@contextmanager
def read_only(postgres):
    """As a primary that has been demoted, and keeps its connections."""

    def switch(state):
        with postgres.connect() as connection:
            connection.execute(f"ALTER SYSTEM SET default_transaction_read_only = {state}")
            connection.execute("SELECT pg_reload_conf()")
        eventually(lambda: sql(postgres.url, "SHOW transaction_read_only") == [(state,)], "the new setting")

    switch("on")
    try:
        yield
    finally:
        switch("off")


def test_a_read_only_postgresql_is_waited_for_and_costs_no_attempt(cluster, postgres):
    job_id, solver = cluster.held_job()
    client, job = cluster.api.client, f"/jobs/{job_id}"
    with read_only(postgres):
        for response in (client.post("/jobs", json=example()), client.post(f"{job}/cancel"), client.delete(job)):
            assert "failover" in refusal(response, 503, "database_unavailable")["detail"]
        eventually(lambda: client.get("/ready").status_code == 503, "readiness to fail")
        expired = f"SELECT 1 FROM jobs WHERE id = '{job_id}' AND lease_ends + 1 < extract(epoch FROM now())"
        eventually(lambda: cluster.sql(expired), "the lease to run out")
        assert cluster.api.get(job)["status"] == "running" and alive(solver)
        solver.resume()
        cluster.worker.wait_for_log(f"job={job_id} is waiting for the database")
    cluster.assert_succeeds(job_id)
    assert cluster.sql(f"SELECT losses FROM jobs WHERE id = '{job_id}'") == [(0,)]
    assert client.get("/ready").status_code == 200


def test_a_submission_that_was_refused_for_time_is_never_stored(cluster):
    with connect(cluster.settings["database_url"]) as blocker, blocker.transaction():
        blocker.execute("LOCK problems")
        refusal(cluster.api.client.post("/jobs", json=example(name="too late")), 503, "database_unavailable")
    cluster.assert_succeeds(cluster.api.submit())  # which waits for the same owner's earlier transaction
    assert cluster.sql("SELECT id FROM jobs WHERE name = 'too late'") == []


@pytest.mark.parametrize("key", [{}, {"Idempotency-Key": "slow"}], ids=["without a key", "with a key"])
def test_a_commit_that_outlasts_its_request_leaves_one_job_after_a_retry(cluster, key):
    name = f"slow {len(key)}"
    cluster.sql(SLOW_COMMIT)
    with connect(cluster.settings["database_url"]) as blocker:
        blocker.execute("SELECT pg_advisory_lock(1, 1)")
        response = cluster.api.client.post("/jobs", json=example(name=name), headers=key)
    assert "did not confirm" in refusal(response, 503, "database_unavailable")["detail"]
    cluster.sql("DROP FUNCTION stall CASCADE")
    job_id = cluster.api.client.post("/jobs", json=example(name=name), headers=key).json()["id"]
    cluster.assert_succeeds(job_id)
    eventually(lambda: cluster.sql(f"SELECT id FROM jobs WHERE name = '{name}'") == [(job_id,)], "one job")


def test_two_apis_and_two_workers_share_the_jobs(cluster):
    first_api, first_worker = cluster.api, cluster.worker
    cluster.start_api()
    cluster.start_worker()
    ids = [api.submit() for _ in range(8) for api in (first_api, cluster.api)]
    for job_id in ids:
        cluster.assert_succeeds(job_id)
    assert all(any(f"job={job_id} succeeded" in w.log for job_id in ids) for w in (first_worker, cluster.worker))
    first_api.kill_all()
    first_worker.kill_all()


def test_serve_uses_the_servers_when_their_urls_are_set(start_service, postgres, redis, tmp_path):
    service = start_service(database_url=postgres.new_database(), broker_url=redis.url.replace("/0", "/1"))
    assert service.solve()["status"] == "succeeded"
    assert not (tmp_path / "leansteel-data").exists()
