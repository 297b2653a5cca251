"""What is done only for large models, done for small ones: the results must be those of the plain methods."""

import copy
import json
import pickle
import re
from contextlib import contextmanager

import numpy as np
import pytest
from pytest import approx

from benchmarks.small_problems import small_problem
from benchmarks.structures import building, office
from leansteel.solver import Infeasible, check, prepare, solve
from leansteel.solver.analysis.element import Elements
from leansteel.solver.analysis.stiffness import all_definite, stacked
from leansteel.solver.evaluate import Evaluator
from leansteel.solver.present.on_request import OnRequest
from leansteel.solver.run.numerics import numerics
from tests.solver.documents import ROOT, published, random_frame
from tests.solver.test_haunches import portal

AS_IF_LARGE = {
    "analysis.stiffness._WORTH_SHARING": -1,
    "analysis.stiffness.KEPT_ENTRIES": 1,
    "analysis.lateral._MANY_PANELS": 1,
    "evaluate.blocks.PIECE": 20,
    "evaluate.audit._FEW_CASES": 0,
    "evaluate.audit._CASES_AT_ONCE": 1,
    "present.checks.PIECE": 40,
    "present.checks._LARGE": 0,
}
SECOND_ORDER = {"analysis": {"second_order": True}}


@contextmanager
def as_if_large(**more):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (AS_IF_LARGE | more).items():
            patch.setattr(f"leansteel.solver.{name}", value)
        yield


def differences(one, other, path=""):
    """Numbers are compared against the greatest of those beside them, since some are only round-off."""
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        one, other = dict(enumerate(one)), dict(enumerate(other))
    if not (isinstance(one, dict) and isinstance(other, dict)):
        if one != other:
            yield path, one, other
        return
    scale = max((abs(each) for each in one.values() if isinstance(each, float)), default=0.0)
    for key in one | other:
        a, b = one.get(key), other.get(key)
        if not (isinstance(a, float) and isinstance(b, float) and abs(a - b) <= 1e-4 * abs(a) + 1e-6 * (1 + scale)):
            yield from differences(a, b, f"{path}/{key}")


def essence(design):
    """Without the names of places, where symmetry leaves a tie for round-off to break."""
    whole = design.model_dump(exclude={"seconds", "analyses", "groups", "governing", "buckling_mode"})
    for name, member in whole["members"].items():
        member["checks"] = {c.check: c.utilization for c in design.members[name].checks if c.utilization > 1e-6}
    for response in whole["response"].values():  # round-off alone can make a peak, which gets a station
        for member in response["members"].values():
            if max(map(abs, member["M"])) < 1e-9:
                member |= dict.fromkeys(("stations", "V", "M", "deflection")) | {"N": member["N"][0]}
    for storey in whole["storeys"]:
        del storey["member"]
    for prose in ("warnings", "assumptions"):
        whole[prose] = [re.sub("'[^']*'", "", each) for each in whole[prose]]
    whole["limits"] = {each.pointer: each.utilization for each in design.limits}
    return whole | {"groups": {name: group.utilization for name, group in design.groups.items()}}


def assert_same(document, design=None):
    """`design` may be a share of the way up each group's candidates."""
    model = prepare(document)
    if isinstance(design, float):
        names = {group.name: group.offer.table.names for group in model.groups.each}
        design = {name: own[int(design * (len(own) - 1))] for name, own in names.items()}
    plain = check(model, design or {})
    with as_if_large():
        large = check(prepare(document), design or {})
        assert isinstance(large.response, OnRequest)
        assert large.passes == plain.passes
        if plain.governing.check == "unstable":  # how far is judged from where the analysis gave up
            assert (large.governing.check, large.governing.combination) == ("unstable", plain.governing.combination)
            assert large.governing.utilization == approx(plain.governing.utilization, rel=0.02)
            assert large.critical_load_factor == approx(plain.critical_load_factor, rel=1e-4)
        else:
            assert list(differences(essence(plain), essence(large))) == []
    return plain


@pytest.mark.parametrize("seed", range(4))
def test_a_skewed_frame_with_every_kind_of_load(seed):
    limits = {"deflection": [{"members": "all", "ratio": 300}], "slenderness": {}}
    assert_same(random_frame(seed, space=seed % 2, extras=seed > 1) | SECOND_ORDER | {"limits": limits})


def test_a_frame_with_offsets():
    document = random_frame(5, space=False) | SECOND_ORDER
    for member in document["members"].values():
        member |= {} if "type" in member else {"offsets": {"start": [0.0, 0.02], "end": [0.03, 0.0]}}
    for loads in document["load_cases"].values():
        loads |= {"point": [], "uniform": [], "linear": [], "self_weight": True}
    assert_same(document)


@pytest.mark.parametrize("share", [0.9, 0.995, 1.005, 2.0])
def test_a_frame_near_its_critical_load(share):
    def loaded(factor):
        document = building(1, 1, 2, 1) | {"code": {"name": "allowable-stress", "tension": 900, "compression": 900}}
        for group in document["groups"].values():
            group.pop("check", None)
        document["load_cases"]["dead"] = {"nodal": [{"nodes": list(document["nodes"]), "fz": -factor}]}
        document["load_cases"]["live"] = {"nodal": [{"node": "0-0-2", "fz": -0.01 * factor}]}
        for load in document["load_cases"]["wind x"]["nodal"] + document["load_cases"]["wind y"]["nodal"]:
            load |= {key: 1e-5 * factor for key in load if key != "node"}
        return document | SECOND_ORDER | {"limits": {}}

    critical = assert_same(loaded(1.0), 0.2).critical_load_factor
    assert assert_same(loaded(share * critical), 0.2).passes == (share < 1)


@pytest.mark.parametrize(
    ("seed", "share"), [(0, 0.7), (1, 0.0), (1, 0.7), (2, 0.7), (3, 0.0), (4, 0.0), (4, 0.7), (5, 0.7)]
)
def test_small_frames_and_trusses_under_each_code(seed, share):
    assert_same(small_problem(seed) | SECOND_ORDER, share)


@pytest.mark.parametrize("code", ["en-1993", "aisc-360"])
def test_a_haunched_portal(code):
    assert_same(portal(code), 0.7)


@pytest.mark.parametrize(
    "name", ["tube-joints", "soft-brace", "modelled-brace", "leaning-columns", "arch", "split-girder-deflection"]
)
def test_structures_that_imperfections_or_joints_govern(name):
    assert_same(json.loads((ROOT / f"tests/solver/traps/{name}.json").read_text()), 0.3)


def test_an_office_with_rigid_floors():
    document = office(2, 2, 1, 1) | {"limits": {"drift": [{"ratio": 400}]}}
    document["load_cases"] = {name: document["load_cases"][name] for name in ("dead", "wind x")}
    assert_same(document, 0.4)


@numerics()
@pytest.mark.parametrize("space", [False, True])
def test_matrices_are_called_definite_when_their_eigenvalues_are_positive(space):
    model, random = prepare(random_frame(1, space) | SECOND_ORDER), np.random.default_rng(0)
    assembly, sections = model.assembly, model.groups.chosen(np.zeros((1, 4), dtype=int))
    properties, loading = Evaluator(model).properties(sections), model.loading.take(np.zeros(24, dtype=int))
    thrust = (
        random.uniform(-0.3, 1, (1, 24, len(model.group))) * np.geomspace(10, 3000 if space else 40_000, 24)[:, None]
    )
    terms = stacked(Elements(model.structure, loading, properties, -thrust, None).terms)[0]
    # The matrix is linear in its terms, so it is the difference of two that are definite, and that can be inverted.
    unloaded = 1e3 * stacked(Elements(model.structure, loading, properties, 0 * thrust, None).terms)[0, 0]

    def dense(own):
        return np.linalg.inv(assembly.factor(own).solve(np.eye(len(assembly.free))))

    expected = np.array([np.linalg.eigvalsh(dense(own + unloaded) - dense(unloaded))[0] > 0 for own in terms])
    assert 2 < expected.sum() < 22
    for wanted in (np.ones(24, dtype=bool), random.random(24) < 0.4, np.zeros(24, dtype=bool)):
        assert (all_definite(assembly, terms, wanted) == (expected & wanted)).all()


def test_an_annealed_design_passes_a_plain_check_and_is_the_same_on_two_cores():
    document = small_problem(4) | SECOND_ORDER | {"solver": {"effort": 0.1, "time_limit": 600}}
    with as_if_large(**{"run.state._DEAR": 0.0, "evaluate.blocks.PIECE": 100}):
        one, two = (solve(prepare(document), cores=cores).available for cores in (1, 2))
        assert one.model_dump(exclude={"seconds"}) == two.model_dump(exclude={"seconds"})
    plain = check(prepare(document), {name: group.section for name, group in one.groups.items()})
    assert plain.passes and plain.utilization == approx(one.utilization, rel=1e-5)


@pytest.mark.parametrize(
    "duplicate",
    [
        lambda design: pickle.loads(pickle.dumps(design)),
        copy.deepcopy,
        lambda design: design.model_copy(deep=True),
        lambda design: type(design).model_validate_json(design.model_dump_json()),
    ],
    ids=["pickle", "deepcopy", "model_copy", "json"],
)
def test_a_response_that_is_yet_to_be_worked_out_can_be_copied(duplicate):
    model = prepare(published("report-portal"))
    names = {group.name: group.offer.table.names[-1] for group in model.groups.each}
    with as_if_large():
        design = check(model, names)
    assert isinstance(design.response, OnRequest)
    assert duplicate(design).model_dump_json() == design.model_dump_json()


def test_the_search_of_a_large_model_ends_when_nothing_passes(monkeypatch):
    """Every section is fixed, and far too small."""
    monkeypatch.setattr("leansteel.solver.run.state._DEAR", 0.0)
    document = building(1, 1, 2, 1)
    for group in document["groups"].values():
        group["sections"] = {"catalog": "aisc", "names": ["W6X9"]}
    with pytest.raises(Infeasible) as failure:
        solve(prepare(document))
    assert not failure.value.cut_short


def test_a_limit_too_short_for_one_audit_is_named(monkeypatch):
    monkeypatch.setattr("leansteel.solver.run.state._DEAR", 0.0)
    monkeypatch.setattr("leansteel.solver.evaluate.effort.writing_up", lambda rows: 1000.0)
    with pytest.raises(Infeasible, match="too short") as failure:
        solve(prepare(building(1, 1, 2, 1)))
    assert failure.value.cut_short and failure.value.obstacle.check == "time_limit"


def test_real_sections_stand_in_when_no_time_is_left_for_the_continuous_solution(monkeypatch):
    monkeypatch.setattr("leansteel.solver.run.state._DEAR", 0.0)
    monkeypatch.setattr("leansteel.solver.run.continuous._WORTH_STARTING", 1e9)
    found = solve(prepare(building(1, 1, 2, 1) | {"solver": {"effort": 0.1}}))
    assert found.available.passes and found.available.cut_short and found.continuous.weight == found.available.weight
    assert all(group.section is None for group in found.continuous.groups.values())
    assert any("no time for the continuous" in warning for warning in found.continuous.warnings)
