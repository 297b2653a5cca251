"""The search for the lightest plastic design."""

from itertools import product

import numpy as np
import pytest

from benchmarks.plastic_frames import KINDS, plastic_frame
from leansteel.solver import Infeasible, Stopped, check, design_space, prepare, solve
from leansteel.solver.evaluate import Evaluator
from leansteel.solver.plastic.assessment import Assessment
from leansteel.solver.plastic.frame import Frame
from leansteel.solver.run.numerics import numerics
from tests.solver.documents import published
from tests.solver.plastic.frames import FY, beam, uniform

FEW = ["IPE240", "HEB200", "IPE400", "HEB300", "HEB500"]


def sections(design):
    return {name: group.section for name, group in design.groups.items()}


def two_story(**parts):
    return published("report-two-story") | {"analysis": {"plastic": True}, "solver": {}} | parts


def with_few(document, names=FEW):
    group = {"material": "steel", "sections": {"catalog": "en", "names": names}}
    return document | {"groups": {name: dict(group) for name in document["groups"]}}


def test_bigelows_design_of_the_two_story_frame():
    """Brown and Ang's Table 3, with the upper columns that make up its 6,080 lb."""
    steps, document = [], two_story()
    for group, section in zip(document["groups"].values(), ("16WF40", "21WF68", "18WF55", "16WF45"), strict=True):
        group["current"] = section
    solution = solve(prepare(document), lambda step: bool(step and steps.append(step)))
    design = solution.available
    assert (design.weight, design.optimality) == (pytest.approx(6080), "proven")
    assert sections(design) == {"roof": "16WF40", "floor": "21WF62", "upper": "16WF40", "lower": "16WF40"}
    assert not any("would fail" in warning for warning in design.warnings)  # by Part 1, which does not apply
    assert design.baseline.passes and design.baseline.saving == pytest.approx(690 / 6770)
    assert solution.continuous.passes and solution.continuous.utilization == pytest.approx(1, abs=1e-3)
    assert (steps[0].phase, steps[-1].phase, steps[-1].weight) == ("continuous", "available", design.weight)
    assert all(each.collapse_factor >= each.load_factor for each in design.mechanisms.values())


def test_the_continuous_beam_is_just_strong_enough():
    """Mp = 1.85 wL²/16, on the report's Eqs. 44 and 46 with a shape factor of 1.12."""
    document = beam("fixed", "fixed", uniform(0.11), 360)
    document["groups"]["all"]["sections"] = {"catalog": "aisc-1964-economy"}
    solution, S = solve(prepare(document)), 1.85 * 0.11 * 360**2 / 16 / FY / 1.12
    assert solution.continuous.groups["all"].size == pytest.approx(((S + 290) ** 2 - 84100) / 60.6, rel=1e-4)
    assert sections(solution.available) == {"all": "14WF30"}  # S = 41.8 in³, where 40.9 is needed


@numerics()
def assessed(model):
    frame, evaluator = Frame(model, 0.0), Evaluator(model)
    every = np.array(list(product(*map(range, model.groups.count))))
    return frame, every, [Assessment(frame, evaluator, model.groups.chosen(each[None])) for each in every]


@pytest.mark.parametrize(
    ("kind", "parts"),
    [
        ("pitched", {"max_utilization": 0.9}),
        ("two-bay", {"limits": {"drift": [{"members": "all", "ratio": 800}]}}),
        ("portal", {"materials": {"steel": {"grade": "S235", "cost": {"per_surface": 9}}}, "objective": "cost"}),
    ],
)
def test_a_proof_agrees_with_enumeration_and_no_work_equation_rules_out_a_passing_design(kind, parts):
    model = prepare(with_few(plastic_frame(kind, 1)) | parts | {"solver": {"prove": True}})
    design = solve(model).available
    with numerics():
        frame, every, found = assessed(model)
        passes = np.array([each.passes for each in found])
        equations = [equation for each in found for equation in each.equations(guides=False)]
        margins = np.array([each.margins(frame, model.groups.chosen(every)).sum(axis=1) for each in equations])
    assert design.optimality == "proven"
    assert design.objective.value == pytest.approx(min(each.cost for each in found if each.passes))
    assert margins[:, passes].min() > -1e-7 and (margins.min(axis=0) < 0).sum() >= 3


@pytest.mark.parametrize("kind", ["portal", "two-bay"])
def test_the_next_lighter_section_is_the_one_that_a_check_finds_nearest_to_passing(kind):
    model = prepare(with_few(plastic_frame(kind, 1)))
    design = solve(model).available
    assert any(group.next_lighter for group in design.groups.values())
    for name, group in design.groups.items():
        lighter = FEW[: FEW.index(group.section)]
        assert group.proven == (group.next_lighter is None) == (not lighter)
        if lighter:
            trials = {each: check(model, sections(design) | {name: each}) for each in lighter}
            own, found = trials[group.next_lighter.section], group.next_lighter
            assert not (own.passes or found.estimated) and found.governing.check == own.governing.check
            least = min(each.utilization for each in trials.values())
            assert (found.utilization, own.utilization) == pytest.approx((least, least))
    proven = sum(group.weight for group in design.groups.values() if group.proven)
    assert design.proven_share == pytest.approx(proven / design.weight)


def test_with_no_time_left_the_next_lighter_section_is_foretold_by_its_mechanism(monkeypatch):
    """A fixed beam collapses at 16 Mp/L²."""
    monkeypatch.setattr("leansteel.solver.plastic.lighter.Lighter.assess", lambda self: None)
    document = beam("fixed", "fixed", uniform(0.11), 360)
    document["groups"]["all"]["sections"] = {"catalog": "aisc", "names": ["W12X19", "W21X44"]}
    design = solve(prepare(document)).available
    found = design.groups["all"].next_lighter
    assert (found.section, found.estimated, design.proven_share) == ("W12X19", True, 1)
    assert found.utilization == pytest.approx(1.85 * 0.11 * 360**2 / 16 / (FY * 24.7), rel=1e-3)


@pytest.mark.parametrize("kind", KINDS[3:])
def test_a_design_passes_a_separate_check(kind):
    model = prepare(with_few(plastic_frame(kind, 2)) | {"solver": {"time_limit": 3}})
    design = solve(model).available
    again = check(model, sections(design))
    assert again.passes and again.utilization == pytest.approx(design.utilization)


def test_rules_between_groups_hold_and_sections_that_cannot_hinge_are_left_out():
    document = with_few(plastic_frame("portal", 0), [*FEW, "SHS300x300x10"])
    document["groups"]["columns1"]["no_deeper_than"] = ["beams1"]
    document["groups"]["beams1"]["sections"] = {"catalog": "en", "names": ["HEB200", "HEB300"]}
    design = solve(model := prepare(document)).available
    assert design.groups["columns1"].properties["d"] <= design.groups["beams1"].properties["d"]
    assert any("SHS300x300x10" in note for note in design.notes) and design_space(model) is None


def test_no_passing_design_is_an_error_that_names_the_obstacle():
    with pytest.raises(Infeasible, match="No combination of the candidates passes"):
        solve(prepare(with_few(plastic_frame("portal", 0), ["IPE100", "IPE120"])))


def test_a_run_can_be_stopped_or_cut_short():
    with pytest.raises(Stopped):
        solve(prepare(two_story()), lambda step: step is not None)
    design = solve(prepare(two_story(solver={"time_limit": 1e-3}))).available
    assert (design.passes, design.cut_short, design.optimality) == (True, True, "unproven")
