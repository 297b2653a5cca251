"""The heavy processes: started when needed, ended when idle, shared fairly, and stopped for a client that has gone.

A paused checker stands for one that is busy with a heavy request.
"""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest

from tests.service.harness import Service, alive, eventually, example

ALICE, BOB = "alice-7f3a9c", "bob-51d0e2"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    settings = {"api_keys": f"{ALICE},{BOB}", "checkers": 1}
    with Service(tmp_path_factory.mktemp("checkers"), "serve", "--workers", "0", **settings) as running:
        yield running.wait_until_up()


def pause_checkers(service):
    assert service.client.post("/outlines", json=example()).is_success
    checkers = service.checkers()
    for checker in checkers:
        checker.suspend()
    return checkers


def send(service, name):
    """Submits a job, and leaves the connection open and the answer unread."""
    address, body = urlsplit(service.url), json.dumps(example(name=name)).encode()
    connection = socket.create_connection((address.hostname, address.port))
    head = f"POST /jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {ALICE}\r\nContent-Length: {len(body)}"
    connection.sendall(f"{head}\r\n\r\n".encode() + body)
    service.get("/jobs")  # by which time the service has read it
    return connection


def test_work_for_a_client_that_has_gone_is_stopped_and_queues_nothing(shared):
    (checker,) = pause_checkers(shared)
    with send(shared, "at work"), send(shared, "waiting"):
        pass
    eventually(lambda: not alive(checker), "the checker to be stopped")
    shared.submit(example(name="wanted"))
    assert [job["name"] for job in shared.pages("/jobs")] == ["wanted"]
    assert "Traceback" not in shared.log


def test_one_keys_heavy_requests_do_not_hold_up_anothers(shared):
    (checker,) = pause_checkers(shared)
    with send(shared, "heavy"), ThreadPoolExecutor() as pool:
        queued = [pool.submit(shared.client_with(ALICE).post, "/outlines", json=example()) for _ in range(3)]
        assert shared.client_with(BOB).post("/outlines", json=example(), timeout=60).is_success
        assert not any(each.done() for each in queued) and len(shared.checkers()) == 2
        checker.resume()
        assert all(each.result().is_success for each in queued)


def test_the_heavy_processes_run_only_while_they_are_needed(start_service):
    service = start_service(idle_seconds=3)
    service.wait_for_log("worker started")
    assert service.client.get("/ready").is_success and service.checkers() + service.solvers() == []
    for _ in range(2):
        assert service.solve()["status"] == "succeeded" and service.solvers()
        eventually(lambda: not service.checkers() + service.solvers(), "the idle processes to end")
