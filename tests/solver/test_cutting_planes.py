"""Moses's method. Weights are those recomputed from Brown and Ang's sizes, and the literature's."""

import json

import pytest

from benchmarks.rivals import REPORT, run
from leansteel.solver import prepare, solve
from tests.solver.documents import ROOT, published

TARGETS = json.loads((ROOT / "benchmarks" / "targets.json").read_text())["problems"]


def solved(document, **options):
    steps, solver = [], {"method": "cutting-planes", "selection": "descent"} | options
    return solve(prepare(document | {"solver": solver}), lambda step: bool(step and steps.append(step))), steps


@pytest.mark.parametrize("name", [*REPORT, "truss-72"])
def test_known_weights(name):
    weight, _, _ = run(prepare(published(name)), "cutting-planes")
    assert weight == pytest.approx(TARGETS[name]["continuous"], rel=3e-4)


def test_an_infeasible_start_and_dependent_constraints_are_survived():
    document = published("truss-25")
    solution, steps = solved(document, start=dict.fromkeys(document["groups"], 0.01))
    weights = [step.weight for step in steps if step.passes]
    assert steps[0].utilization > 100 and weights == sorted(weights, reverse=True)
    assert solution.continuous.passes and solution.continuous.weight == weights[-1]
    assert weights[-1] == pytest.approx(TARGETS["truss-25"]["continuous"], rel=2e-4)


def test_multipliers_foretell_the_saving_from_easing_a_limit():
    document = published("report-two-story-sway")
    before = solved(document, start={})[0]
    document["limits"]["displacement"][0]["max"] *= 1.01
    saved = before.continuous.weight - solved(document, start={})[0].continuous.weight
    driver = before.continuous.drivers[0]
    assert (driver.pointer, driver.saving) == ("/limits/displacement/0", pytest.approx(saved, rel=0.03))
    assert before.available.passes and before.continuous.active[0].node == "A2"
