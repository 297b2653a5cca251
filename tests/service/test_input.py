"""What the API makes of untidy and of wrong requests."""

import http.client
import json
from urllib.parse import urlsplit

import pytest

from leansteel.solver.problem.text import MAX_BYTES
from tests.service.harness import example, pointers, refusal

NAME = "Portique à 20 °C"
TEXT = json.dumps(example(name=NAME), ensure_ascii=False, indent=1)
ROUTES = ["/jobs", "/outlines", "/checks", "/studies"]


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (TEXT.encode("utf-8-sig"), "application/json"),
        (TEXT.encode("utf-16"), "application/json"),
        (TEXT.encode("cp1252"), "text/plain"),
        (TEXT.encode(), "application/x-www-form-urlencoded"),
        (TEXT.replace('"fixed"', '"FIXED"').replace("allowable-stress", "Allowable-Stress").encode(), ""),
    ],
    ids=["bom", "utf-16", "windows-1252", "curl -d", "letter case"],
)
def test_the_form_of_the_text_makes_no_difference(service, body, content_type):
    job = service.client.post("/jobs", content=body, headers={"Content-Type": content_type, "Prefer": "wait=90"}).json()
    assert (job["name"], job["result"]["weight"]) == (NAME, pytest.approx(3030))  # by enumeration of the 1964 table


@pytest.mark.parametrize(
    ("old", "new", "place", "says"),
    [
        ("29000", "NaN", "/materials/steel/E", "finite"),
        ("29000", "1e999", "/materials/steel/E", "finite"),
        ("29000", "-1", "/materials/steel/E", "greater than zero"),
        ("29000", '"29000 kg"', "/materials/steel/E", "stress"),
        ('"density"', '"E": 1, "density"', "/materials/steel/E", "Duplicate"),
        ('"supports"', '"suports"', "/suports", "'supports'"),
        ('"group": "beam"', '"group": "bean"', "/members/BC/group", "'beam'"),
        ('"at": 90', '"at": 900', "/load_cases/gravity/point/0/at", "360"),
        (NAME, "\\ud800", "/name", "surrogate"),
        (NAME, "\\u0000", "/name", "NUL"),
        ('"tolerance"', '"time_limit": 99999, "tolerance"', "/solver/time_limit", "at most 3600"),
    ],
)
def test_a_fault_is_named_by_its_place(service, old, new, place, says):
    document = refusal(service.client.post("/jobs", content=TEXT.replace(old, new)), 422, "invalid_problem")
    assert pointers(document) == [place]
    assert says in document["errors"][0]["detail"]


@pytest.mark.parametrize("sent", [{"content": "examples/portal.json"}, {"files": {"file": TEXT}}], ids=["name", "form"])
def test_a_file_sent_the_wrong_way_gets_the_right_way(service, sent):
    assert "--data-binary @" in refusal(service.client.post("/jobs", **sent), 400, "unreadable")["detail"]


def test_a_mechanism_is_rejected_on_submission(service):
    response = service.client.post("/jobs", json=example(supports={"A": ["y"], "D": ["y"]}))
    assert refusal(response, 422, "mechanism")["errors"]


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_reads_its_body_the_same_way(service, route):
    def post(body):
        return service.client.post(route, content=body)

    assert "line 2, column 6" in refusal(post('{\n "a" 1}'), 400, "unreadable")["detail"]
    for body in (b"", b"\x81\x8d", b"[" * 100_000):
        assert pointers(refusal(post(body), 400, "unreadable"))
    for body in (b"null", b"[]", b'"text"'):
        assert pointers(refusal(post(body), 422, "invalid_problem")) == [""]


def test_a_body_declared_too_large_is_refused_unread(service):
    connection = http.client.HTTPConnection(urlsplit(service.url).netloc, timeout=60)
    connection.request("POST", "/jobs", headers={"Content-Length": str(MAX_BYTES + 1)})
    assert connection.getresponse().status == 413
    connection.close()


def test_a_body_that_turns_out_too_large_is_refused(service):
    chunks = (b" " * 2**20 for _ in range(MAX_BYTES // 2**20 + 1))
    assert pointers(refusal(service.client.post("/jobs", content=chunks), 413, "too_large")) == [""]


@pytest.mark.parametrize(
    ("changes", "places"),
    [
        ({"design": {"columns": "18WF55", "beam": "18WF51"}}, ["/design/beam"]),
        ({"design": {"columns": "18WF55", "beam": ["18WF50"]}}, ["/design/beam"]),
        ({"desing": {}}, ["/desing"]),
        ({"problem": example(objective="beauty")}, ["/problem/objective"]),
    ],
)
def test_the_faults_of_a_check_point_into_its_body(service, changes, places):
    body = {"problem": example(), "design": {"columns": "18WF55", "beam": "18WF50"}} | changes
    assert pointers(refusal(service.client.post("/checks", json=body), 422, "invalid_problem")) == places


@pytest.mark.parametrize(
    ("path", "parameter"),
    [
        ("/jobs?limit=0", "limit"),
        ("/jobs?status=done", "status"),
        ("/jobs?cursor=abc", "cursor"),
        (f"/studies?cursor={10**30}", "cursor"),
        (f"/jobs/{'0' * 32}/available?include=all", "include"),
    ],
)
def test_a_bad_parameter_is_named(service, path, parameter):
    assert refusal(service.client.get(path), 422, "invalid_parameter")["errors"][0]["parameter"] == parameter


def test_a_bad_idempotency_key_is_named(service):
    response = service.client.post("/jobs", json=example(), headers={"Idempotency-Key": "k" * 256})
    assert "Idempotency-Key" in refusal(response, 422, "invalid_parameter")["detail"]


@pytest.mark.parametrize("path", ["/nothing", "/jobs/%00", "/jobs/1/trace", "/studies/x", "/examples/..%2Fpyproject"])
def test_what_is_not_there_is_a_404(service, path):
    refusal(service.client.get(path), 404, "not_found")


def test_a_wrong_method_lists_the_right_ones(service):
    response = service.client.put("/jobs")
    refusal(response, 405, "method_not_allowed")
    assert response.headers["Allow"] == "GET, POST"
