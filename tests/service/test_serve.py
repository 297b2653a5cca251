"""`leansteel serve`: starting, stopping and being killed, with no server installed."""

import socket
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.service.harness import ROOT, WINDOWS, Process, Service, alive, eventually, example, refusal, run

ODD_NAME = "odd name;%20#é" if WINDOWS else "odd name;%20?#é"


def assert_gone(family):
    assert len(family) >= 4  # the API, a checker, a worker and its solver
    eventually(lambda: not any(map(alive, family)), "every process to end")


def test_ctrl_c_ends_everything_and_a_restart_loses_nothing(start_service, long_problem, tmp_path):
    service = start_service("--data", ODD_NAME)
    done = service.solve()
    design = service.get(f"/jobs/{done['id']}/available")
    running = service.submit(long_problem)
    service.wait_until_running(running)
    family = service.family()
    service.interrupt()
    assert service.process.wait(60) == 0
    assert_gone(family)
    assert f"job={running} handed back" in service.log
    assert "Traceback" not in service.log
    assert [path.name for path in tmp_path.iterdir() if path.suffix != ".log"] == [ODD_NAME]

    service = start_service("--data", ODD_NAME)
    assert service.get(f"/jobs/{done['id']}") == done
    assert service.get(f"/jobs/{done['id']}/available") == design
    service.wait_until_running(running, attempt=2)


def test_ctrl_c_during_start_up_is_not_lost(tmp_path):
    with Service(tmp_path, "serve") as service:
        eventually((tmp_path / "leansteel-data" / "serve.lock").exists, "the start-up to begin")
        service.interrupt()
        assert service.process.wait(60) == 0
        assert "leansteel is at" not in service.log


def test_kill_of_the_whole_service_and_then_of_its_launcher_alone(start_service):
    service = start_service(lease_seconds=600)  # a restart must not have to wait for the old leases
    service.solve()
    service.solver().suspend()
    ids = [service.submit() for _ in range(3)]
    service.wait_until_running(ids[0])
    service.kill_all()

    service = start_service()
    jobs = [service.wait(job_id) for job_id in ids]
    assert [(job["status"], job["attempts"]) for job in jobs] == [("succeeded", 2), ("succeeded", 1), ("succeeded", 1)]
    service.solve()
    family = service.family()
    service.process.kill()
    assert_gone(family)


def test_a_hung_job_is_stopped_and_a_killed_worker_replaced(start_service):
    service = start_service(overrun_seconds=2, lease_seconds=2, sweep_seconds=0.25)
    assert service.solve()["status"] == "succeeded"
    service.solver().suspend()
    assert service.solve(example(solver={"time_limit": 0.1}))["error"]["code"] == "timed_out"

    service.solve()
    solver = service.solver()
    solver.suspend()
    job_id = service.submit()
    service.wait_until_running(job_id)
    service.workers()[0].kill()
    solver.resume()
    job = service.wait(job_id)
    assert (job["status"], job["attempts"]) == ("succeeded", 2)


def test_a_job_over_its_memory_cap_is_stopped(start_service, long_problem, tmp_path):
    service = start_service(workers=0)
    job_id = service.submit(long_problem)
    data = tmp_path / "leansteel-data"
    urls = {"database_url": f"sqlite:///{data}/leansteel.db", "broker_url": f"sqla+sqlite:///{data}/broker.db"}
    with Process(tmp_path, "worker", max_memory_mb=30, **urls):
        error = service.wait(job_id)["error"]
    assert error["code"] == "out_of_memory" and "30 MB" in error["message"]


def test_a_stuck_check_stalls_no_polling_and_is_cut_off(start_service):
    service = start_service(workers=0, checkers=1, check_seconds=3)
    job_id = service.submit()
    service.checkers()[0].suspend()
    with ThreadPoolExecutor() as pool:
        stuck = pool.submit(service.client_with("").post, "/outlines", json=example())
        for _ in range(5):
            assert service.get(f"/jobs/{job_id}")["status"] == "queued"
        assert not stuck.done()
        refusal(stuck.result(), 422, "too_heavy")
    assert service.client.post("/outlines", json=example()).is_success
    service.checkers()[0].kill()
    eventually(lambda: service.client.post("/outlines", json=example()).is_success, "a new checker")


def test_a_data_folder_serves_one_service_at_a_time(service):
    second = run("serve", "--port", "0", "--data", f"{service.process.cwd()}/leansteel-data")
    assert (second.returncode, "Another `leansteel serve`" in second.stderr) == (1, True)
    assert service.solve()["status"] == "succeeded"


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run("serve", "--port", port, "--data", tmp_path)
    assert (result.returncode, result.stderr) == (1, f"Port {port} is already in use. Choose another with --port.\n")


def test_a_damaged_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "leansteel.db").write_text("not a database " * 100)
    result = run("serve", "--port", "0", "--data", tmp_path)
    assert (result.returncode, result.stderr) == (1, "Cannot use the database: file is not a database\n")
    assert (tmp_path / "leansteel.db").read_text() == "not a database " * 100


@pytest.mark.parametrize(
    ("command", "settings", "says"),
    [
        ("worker", {}, "Set LEANSTEEL_DATABASE_URL and LEANSTEEL_BROKER_URL"),
        ("api", {"max_queued": "lots"}, "LEANSTEEL_MAX_QUEUED"),
        ("api", {"api_keys": " , "}, "LEANSTEEL_API_KEYS"),
        ("api", {"root_path": "/a b"}, "LEANSTEEL_ROOT_PATH"),
        ("api", {"webhook_hosts": "127.0.0.1", "webhook_secret": "secret"}, "LEANSTEEL_WEBHOOK_SECRET"),
        ("migrate", {"database_url": "mysql://me:secret@127.0.0.1/x"}, "LEANSTEEL_DATABASE_URL: must start with"),
        ("migrate", {"database_url": "postgresql://me:secret@127.0.0.1:port/x"}, "LEANSTEEL_DATABASE_URL"),
    ],
)
def test_a_wrong_setting_is_named(command, settings, says):
    result = run(command, **settings)
    assert result.returncode == 2
    assert says in result.stderr and "secret" not in result.stderr


def test_the_wheel_runs_a_job_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    # `python -m` looks in the current folder first, so this copy is the one that runs.
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    where = [sys.executable, "-c", "from leansteel.app import examples; print(examples.FOLDER, end='')"]
    assert subprocess.check_output(where, cwd=tmp_path, text=True) == str(tmp_path / "leansteel" / "examples")
    with Service(tmp_path, "serve", "--workers", "1") as service:
        service.wait_until_up()
        assert service.solve(service.get("/examples/report-portal"))["status"] == "succeeded"
