"""A job's life over HTTP, with real workers."""

import json

import pytest

from leansteel import __version__
from tests.service.harness import eventually, example, refusal, too_weak


@pytest.fixture(scope="module")
def portal(service):
    return service.solve(example(solver={"tolerance": 0.01, "selection": "neighborhood"}))


def test_a_job_is_accepted_then_gives_both_designs(service):
    response = service.client.post("/jobs", json=example())
    job = response.json()
    assert (response.status_code, job["status"]) == (202, "queued")
    assert response.headers["Location"] == f"/jobs/{job['id']}"

    job = service.wait(job["id"])
    continuous, available = (service.get(f"/jobs/{job['id']}/{kind}") for kind in ("continuous", "available"))
    assert (job["status"], job["error"], job["attempts"]) == ("succeeded", None, 1)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert continuous["groups"]["beam"]["section"] is None
    assert available["weight"] == job["result"]["weight"] == pytest.approx(3030)  # by enumeration of the 1964 table
    assert available["version"] == job["result"]["version"] == __version__


def test_the_response_comes_only_when_asked_for(service, portal):
    bare = service.get(f"/jobs/{portal['id']}/available")
    whole = service.get(f"/jobs/{portal['id']}/available?include=response")
    reactions = whole.pop("response")["gravity"]["reactions"]
    assert whole == bare
    assert reactions["A"]["fy"] + reactions["D"]["fy"] == pytest.approx(60)  # statics: two loads of 30 kip


def test_the_trace_comes_in_pages(service, portal):
    path = f"/jobs/{portal['id']}/trace"
    steps = service.pages(path)
    assert len(steps) == portal["progress"]["steps"] > 3
    assert service.pages(f"{path}?limit=3") == steps
    assert service.get(f"{path}?cursor={len(steps)}") == {"items": [], "next": None}
    assert (steps[0]["phase"], steps[-1]["phase"]) == ("continuous", "available")


def test_the_problem_comes_back_as_submitted(service):
    problem = example(name="Ständer <b>", nodes={"D": ["30 ft", 0], "A": [0, 0], "B": [0, "15 FT"], "C": [360, 180]})
    job_id = service.submit(problem)
    assert json.dumps(service.get(f"/jobs/{job_id}/problem")) == json.dumps(problem)


def test_prefer_wait_answers_with_the_finished_job(service):
    response = service.client.post("/jobs", json=example(), headers={"Prefer": "respond-async, wait=100"})
    assert (response.status_code, response.json()["status"]) == (202, "succeeded")
    assert response.headers["Preference-Applied"] == "wait=100"


def test_an_infeasible_job_names_what_stands_in_the_way(service):
    job = service.solve(too_weak())
    error = job["error"]
    assert (job["status"], error["code"], error["combination"]) == ("failed", "infeasible", "gravity")
    assert error["member"] in ("AB", "BC", "DC") and error["check"] and error["utilization"] > 1
    assert error["message"] in refusal(service.client.get(f"/jobs/{job['id']}/available"), 409, "no_design")["detail"]


def test_bars_of_any_area_have_no_available_design(service):
    problem = example("report-truss", code={"name": "allowable-stress", "tension": 20, "compression": 20})
    for group in problem["groups"].values():
        group["sections"] = {"area_range": [1, 200]}
    job = service.solve(problem)
    assert job["result"]["solution"] == "continuous"
    refusal(service.client.get(f"/jobs/{job['id']}/available"), 404, "no_available_design")
    refusal(service.client.get(f"/jobs/{job['id']}/design-space"), 404, "no_design_space")


def test_two_free_groups_have_a_design_space(service, portal):
    assert service.get(f"/jobs/{portal['id']}/design-space")["groups"] == ["columns", "beam"]


def test_a_repeated_request_gives_the_same_job(service):
    def post(body):
        return service.client.post("/jobs", content=body, headers={"Idempotency-Key": "portal 1"})

    first, again = post(json.dumps(example())), post(json.dumps(example(), indent=4).encode("utf-16"))
    assert (again.status_code, again.headers["Location"]) == (202, first.headers["Location"])
    refusal(post(json.dumps(example(name="another"))), 422, "idempotency_key_reused")


def test_a_deleted_job_is_gone(service):
    path = f"/jobs/{service.solve()['id']}"
    refusal(service.client.post(f"{path}/cancel"), 409, "conflict")
    assert service.client.delete(path).status_code == 204
    for part in ("", "/problem", "/available", "/trace"):
        refusal(service.client.get(path + part), 404, "not_found")
    refusal(service.client.delete(path), 404, "not_found")


def test_jobs_that_wait_for_a_worker(start_service):
    service = start_service(workers=0)
    ids = [service.submit() for _ in range(5)]
    refusal(service.client.get(f"/jobs/{ids[0]}/continuous"), 409, "not_finished")
    assert service.client.get(f"/jobs/{ids[0]}", headers={"Prefer": "wait=1"}).json()["status"] == "queued"
    assert [service.client.post(f"/jobs/{ids[1]}/cancel").json()["status"] for _ in range(2)] == ["cancelled"] * 2

    def listed(path):
        return [job["id"] for job in service.pages(path)]

    assert listed("/jobs?limit=2") == ids[::-1]
    assert listed("/jobs?limit=1&status=queued") == [ids[4], ids[3], ids[2], ids[0]]
    first_page = service.get("/jobs?limit=2")
    service.submit()  # a new job does not shift the pages that follow
    assert listed(first_page["next"]) == ids[2::-1]
    assert service.client.get("/jobs", params={"cursor": first_page["next"]}).json()["items"][0]["id"] == ids[2]


@pytest.mark.parametrize("how", ["cancel", "delete"])
def test_stopping_a_running_job_frees_its_worker(service, long_problem, how):
    job_id = service.submit(long_problem)
    seen = service.wait(job_id, lambda job: job["progress"]["steps"] > 0)
    steps = service.pages(f"/jobs/{job_id}/trace")
    assert seen["status"] == "running" and steps

    if how == "cancel":
        assert service.client.post(f"/jobs/{job_id}/cancel").json()["status"] == "cancelled"
    else:
        assert service.client.delete(f"/jobs/{job_id}").status_code == 204
    service.wait_for_log(f"job={job_id} stopped")
    if how == "cancel":
        assert service.pages(f"/jobs/{job_id}/trace")[: len(steps)] == steps
        refusal(service.client.get(f"/jobs/{job_id}/available"), 409, "no_design")


def test_retention_deletes_finished_jobs(start_service):
    service = start_service(workers=0, retention_days=1e-6, sweep_seconds=0.1)
    waiting, cancelled = service.submit(), service.submit()
    service.client.post(f"/jobs/{cancelled}/cancel")
    eventually(lambda: service.client.get(f"/jobs/{cancelled}").status_code == 404, "the job to be deleted")
    assert service.get(f"/jobs/{waiting}")["status"] == "queued"


def test_a_design_can_be_checked(service, portal):
    design = service.get(f"/jobs/{portal['id']}/available")
    sections = {name: group["section"] for name, group in design["groups"].items()}
    body = {"problem": example(), "design": sections, "dimensions": design["dimensions"]}
    checked = service.client.post("/checks", json=body).json()
    assert (checked["passes"], checked["utilization"]) == (True, pytest.approx(design["utilization"]))
    assert list(checked["response"]) == ["gravity"]

    failing = service.client.post("/checks", json=body | {"design": sections | {"beam": "10wf25"}})
    assert (failing.status_code, failing.json()["passes"]) == (200, False)


def test_every_example_is_a_valid_problem(service):
    listed = service.get("/examples")["items"]
    assert "report-portal" in [entry["name"] for entry in listed]
    for entry in listed:
        problem = service.get(entry["url"])
        assert service.client.post("/outlines", json=problem).json()["members"].keys() == problem["members"].keys()


def test_the_catalogues_are_served(service):
    names = [catalog["name"] for catalog in service.get("/catalogs")["items"]]
    assert set(names) >= {"aisc-1964-economy", "aisc-1964-14wf", "aisc", "en"}
    assert "W14X90" in service.client.get("/catalogs/AISC").text
    assert "'aisc'" in refusal(service.client.get("/catalogs/asic"), 404, "not_found")["detail"]


def test_probes_and_metrics(service, portal):
    assert (service.get("/health")["status"], service.get("/ready")["status"]) == ("ok", "ready")
    assert service.client.head("/health").status_code == 200
    metrics = service.client.get("/metrics").text
    assert 'leansteel_http_requests_total{method="GET",route="/jobs/{job_id}",status="200"}' in metrics
    assert 'leansteel_up{dependency="broker"} 1.0' in metrics
    assert 'leansteel_jobs{status="succeeded"} 0.0' not in metrics
    assert portal["id"] not in metrics
    service.wait_for_log(f"(?s)job={portal['id']} started.*job={portal['id']} succeeded")
