"""A large result is stored packed, and its response is made again on request."""

import json

import pytest

from benchmarks.structures import building
from leansteel.app import examples, intake
from leansteel.solver import InvalidProblem, prepare, solve
from leansteel.solver.present import checks, on_request
from leansteel.solver.run.respond import respond
from leansteel.store import records
from leansteel.store.records import StoredDesign


def numbers(value):
    if isinstance(value, dict | list):
        return [number for each in (value.values() if isinstance(value, dict) else value) for number in numbers(each)]
    return [value] if isinstance(value, float) else []


@pytest.mark.parametrize("name", ["uk-portal", "roof-truss-depth"])
def test_a_recipe_gives_the_response_that_the_run_had(name, monkeypatch):
    """With haunches, and with variable dimensions; for sizes on the curves and for real sections."""
    monkeypatch.setattr(checks, "_LARGE", 0)
    document = examples.documents()[name] | {"solver": {"time_limit": 2}}
    solution = solve(prepare(document))
    for design in (solution.continuous, solution.available):
        recipe = on_request.Recipe.model_validate_json(design.response.recipe().model_dump_json())
        again, first = json.loads(respond(prepare(document), recipe).json()), design.model_dump()["response"]
        assert list(again) == list(first)
        for state, own in first.items():
            for part in ("displacements", "reactions"):
                expected = numbers(own[part])
                assert numbers(again[state][part]) == pytest.approx(expected, abs=1e-6 * max(map(abs, expected)))


def test_a_packed_design_reads_as_it_was_written(monkeypatch):
    monkeypatch.setattr(records, "_PACKED_FROM", 5)
    stored = StoredDesign.of('{"name":"Träger"}', '{"G":{}}')
    assert stored.design.startswith("zlib:") and stored.recipe is None
    assert json.loads(stored.joined()) == {"name": "Träger", "response": {"G": {}}}


def test_a_large_job_answers_with_its_response(service):
    document = building(3, 3, 5, 1) | {"solver": {"effort": 0.1}}
    job = service.client.post("/jobs", json=document, headers={"Prefer": "wait=120"}, timeout=130).json()
    design = service.client.get(f"/jobs/{job['id']}/available?include=response", timeout=60).json()
    body = {"problem": document, "design": {name: group["section"] for name, group in design["groups"].items()}}
    checked = service.client.post("/checks", json=body, timeout=60).json()
    assert checked["passes"] and checked["utilization"] == pytest.approx(design["utilization"])
    assert list(checked["response"]) == list(design["response"])
    for state, own in checked["response"].items():
        assert numbers(design["response"][state]["reactions"]) == pytest.approx(numbers(own["reactions"]), abs=1e-6)
    assert "response" not in service.client.post("/checks?exclude=response", json=body, timeout=60).json()


@pytest.mark.parametrize(("megabytes", "place"), [(245, "/combinations"), (100, "/members")])
def test_a_job_that_cannot_fit_is_refused_with_what_to_reduce(megabytes, place):
    with pytest.raises(InvalidProblem) as refusal:
        intake.read_job(json.dumps(building(3, 3, 5, 1)).encode(), 3600, megabytes)
    (fault,) = refusal.value.faults
    assert fault.pointer == place and f"allows {megabytes}" in fault.detail
