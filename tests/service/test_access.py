"""Keys, caps, and the guards of a service without keys."""

import pytest

from tests.service.harness import Service, example, refusal

ALICE, BOB, CAROL = "alice-7f3a9c", "bob-51d0e2", "carol-c44b18"
STUDY = {"problem": example(), "variants": {"a": {}, "b": {}}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("keyed")


@pytest.fixture(scope="module")
def keyed(folder):
    """No workers, so every job stays queued."""
    settings = {"api_keys": f"{ALICE}, {BOB},{CAROL}", "max_queued": 4, "max_time_limit": 30, "log_level": "debug"}
    with Service(folder, "serve", "--workers", "0", **settings) as running:
        yield running.wait_until_up()


@pytest.mark.parametrize("key", ["", "wrong", ALICE[:-1], ALICE.upper()])
def test_only_the_probes_and_the_reference_need_no_key(keyed, key):
    client = keyed.client_with(key)
    for path, operations in client.get("/openapi.json").json()["paths"].items():
        for method in operations:
            response = client.request(method, path)
            if path in ("/health", "/ready"):
                assert response.status_code == 200
            else:
                refusal(response, 401, "unauthorized")
                assert response.headers["WWW-Authenticate"] == "Bearer"
    assert client.get("/docs").status_code == 200


def test_each_key_sees_only_its_own(keyed):
    job = f"/jobs/{keyed.submit()}"
    study = keyed.client.post("/studies", json=STUDY).headers["Location"]
    bob = keyed.client_with(BOB)
    for path, operations in keyed.get("/openapi.json")["paths"].items():
        target = path.replace("/jobs/{job_id}", job).replace("/studies/{study_id}", study)
        for method in operations if target != path else ():
            refusal(bob.request(method, target), 404, "not_found")
    assert bob.get("/jobs").json()["items"] == bob.get("/studies").json()["items"] == []
    assert keyed.get(job)["status"] == keyed.get(study)["status"] == "queued"


def test_a_key_has_a_cap_on_its_queued_jobs(keyed):
    carol = keyed.client_with(CAROL)
    jobs = [carol.post("/jobs", json=example(), headers={"Idempotency-Key": str(n)}) for n in range(3)]
    refusal(carol.post("/studies", json=STUDY), 429, "queue_full")
    assert carol.post("/jobs", json=example()).status_code == 202

    full = carol.post("/jobs", json=example())
    refusal(full, 429, "queue_full")
    assert int(full.headers["Retry-After"]) > 0
    assert carol.post("/jobs", json=example(), headers={"Idempotency-Key": "0"}).json()["id"] == jobs[0].json()["id"]
    carol.post(f"{jobs[0].headers['Location']}/cancel")
    assert carol.post("/jobs", json=example()).status_code == 202


def test_a_cap_below_the_default_time_limit_is_applied_and_stated(keyed):
    assert (
        "The time limit is 30 s, the most that this service allows." in keyed.get(f"/jobs/{keyed.submit()}")["warnings"]
    )


def test_keys_are_neither_stored_nor_logged(keyed, folder):
    keyed.client.post("/studies/unknown/cancel")
    keyed.client_with(BOB).delete(keyed.client_with(BOB).post("/jobs", json=example()).headers["Location"])
    written = b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())
    assert b"Brown and Ang" in written
    assert not any(key.encode() in written for key in (ALICE, BOB, CAROL))


def test_a_service_with_keys_answers_to_any_name(keyed):
    assert keyed.client.get("/jobs", headers={"Host": "steel.example"}).status_code == 200


def test_without_keys_it_listens_on_loopback(service):
    listening = [
        each.laddr.ip for process in service.family() for each in process.net_connections() if each.status == "LISTEN"
    ]
    assert listening == ["127.0.0.1"]


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example:80", "127.0.0.1.other.example", "[", ""])
def test_without_keys_a_foreign_host_is_refused(service, host):
    refusal(service.client.get("/jobs", headers={"Host": host}), 403, "unknown_host")


@pytest.mark.parametrize("host", ["LOCALHOST:8000", "[::1]:8000", "127.0.0.1"])
def test_without_keys_its_own_names_are_served(service, host):
    assert service.client.get("/jobs", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("origin", ["https://other.example", "null", "http://127.0.0.1:1"])
def test_without_keys_another_site_may_not_write(service, origin):
    refusal(service.client.post("/jobs", json=example(), headers={"Origin": origin}), 403, "cross_origin")
    assert service.client.post("/outlines", json=example(), headers={"Origin": service.url}).status_code == 200
