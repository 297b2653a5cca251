"""Brown and Ang's (1965) report, through HTTP and a real worker.

Continuous weights are those recomputed from the report's printed sizes; available ones are as printed.
"""

import pytest

from tests.service.harness import example

CONTINUOUS = {
    "report-portal": 2943.0,
    "report-two-story": 6536.3,
    "report-two-story-sway": 9899.2,
    "report-truss": 15725,
    "report-truss-no-middle": 15349.4,
    "report-truss-no-top": 15787,
}
# The report rounds its unit weights, so its trusses read about 1 lb lighter than the same sections do here.
AVAILABLE = {
    "report-portal": 3150,
    "report-two-story": 6770,
    "report-truss": 16172,
    "report-truss-no-middle": 15479 + 1.5,
    "report-truss-no-top": 16156 + 1.5,
}


def run(service, name, **options):
    job = service.solve(example(name, solver={"tolerance": 0.01} | options))
    assert job["status"] == "succeeded", job
    return f"/jobs/{job['id']}"


def path(service, name, start):
    """The sizes along Rosen's path as the report's x = I / 9000, with the constraints active at each."""
    job = run(service, name, method="rosen", start={group: 9000 * x for group, x in start.items()})
    steps = [step for step in service.pages(f"{job}/trace") if step["phase"] == "continuous"]
    return [([step["sizes"][group] / 9000 for group in start], step["active"]) for step in steps]


@pytest.mark.parametrize("method", ["projection", "rosen"])
@pytest.mark.parametrize("name", CONTINUOUS)
def test_continuous_weights(service, name, method):
    design = service.get(run(service, name, method=method, selection="descent") + "/continuous")
    assert design["weight"] == pytest.approx(CONTINUOUS[name], rel=3e-4)
    assert design["passes"] and design["active"]


@pytest.mark.parametrize("name", AVAILABLE)
def test_neighborhood_gives_the_printed_design_or_a_lighter_one(service, name):
    design = service.get(run(service, name, selection="neighborhood") + "/available")
    assert design["passes"] and design["weight"] <= AVAILABLE[name] + 1e-6


def test_the_portal_gets_the_printed_sections(service):
    design = service.get(run(service, "report-portal", selection="neighborhood") + "/available")
    assert [group["section"] for group in design["groups"].values()] == ["18WF55", "18WF50"]


def test_rosen_follows_the_portals_printed_path(service):
    places, active = zip(*path(service, "report-portal", {"columns": 0.165, "beam": 0.130}), strict=True)
    printed = [(0.165, 0.130), (0.1423, 0.1044), (0.1136, 0.1007)]
    assert list(places) == [pytest.approx(place, abs=1e-4) for place in printed]
    assert [{label.split(":")[0] for label in labels} for labels in active] == [set(), {"BC"}, {"AB", "BC", "DC"}]


def test_rosen_meets_the_sway_limit_then_the_roof_then_the_upper_columns(service):
    steps = path(service, "report-two-story-sway", dict.fromkeys(["roof", "floor", "upper", "lower"], 1))
    met = list(dict.fromkeys(label.split(":")[0].split("-")[0] for _, labels in steps for label in labels))
    assert met == ["A2 x", "roof", "upper"]
